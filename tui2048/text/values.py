"""Values as text. Each formatter takes a Value, so an inexact number always gets its mark."""

import math
from collections.abc import Callable

from tui2048.solver.advice.value import Value
from tui2048.solver.tables.source import Source

SOURCE_MARKS = {Source.EXACT: "", Source.BOUND: "≥", Source.ESTIMATE: "≈"}
NO_VALUE = "–"
AT_MOST = "≤"

_ESTIMATE_DIGITS = 3
"""Estimates are off by some tenths of a percent, so further digits would be noise."""
_LEAST_SLIM_CHANCE, _MOST_SLIM_CHANCE = 5e-8, 5e-6
"""These need two more decimals not to show as none, as a new 3x3 game's of 1024+512+256 does."""


def format_value(value: Value | None, goal: int | None) -> str:
    """Points to one decimal, or a goal's chance in percent. An estimate has fewer digits."""
    if value is None:
        return NO_VALUE
    if goal is not None and _LEAST_SLIM_CHANCE < value.number < _MOST_SLIM_CHANCE:
        return f"{SOURCE_MARKS[value.source]}{value.number:.5%}"
    return SOURCE_MARKS[value.source] + _digits(value, goal, decimals=1)


def format_at_most(ceiling: Value, goal: int | None) -> str:
    return AT_MOST + format_value(ceiling, goal)


def format_regret(regret: Value, goal: int | None) -> str:
    return _format_gap(regret, goal, _decimals(regret))


def spell_regret(regret: Value, goal: int | None) -> str:
    """A regret for a sentence, in which a bound is "at least" so much."""
    return format_regret(regret, goal).replace(SOURCE_MARKS[Source.BOUND], "at least ")


def spell_cost(regret: Value, goal: int | None) -> str:
    """The same with its unit, which a chance has already."""
    return spell_regret(regret, goal) + ("" if goal else " points")


def format_loss(regret: Value, goal: int | None) -> str:
    """A regret with a minus sign, to stand beside values or luck."""
    if regret.source is Source.BOUND:
        return AT_MOST + format_luck(Value.exact(-regret.number), goal)
    return format_luck(-regret, goal)


def format_margin(figure: Value, margin: float, goal: int | None) -> str:
    """The " ± 15.0" after a figure, widened to cover its rounding. Empty for no margin."""
    if not margin:
        return ""
    if figure.source is Source.ESTIMATE:
        margin += abs(figure.number - round_estimate(figure.number))
    return f" ± {_digits(Value(margin, Source.ESTIMATE), goal, decimals=1)}"


def format_range(ends: tuple[Value, Value]) -> str:
    """A range of estimated points, rounded outwards so that no part of it is lost."""
    low, high = _rounded(ends[0], math.floor), _rounded(ends[1], math.ceil)
    return f"{_digits(low, None, decimals=0)} to {_digits(high, None, decimals=0)}"


def format_regret_per_move(regret: Value, goal: int | None) -> str:
    return _format_gap(regret, goal, decimals=2)


def format_luck(luck: Value | None, goal: int | None) -> str:
    if luck is None:
        return NO_VALUE
    return _format_gap(luck, goal, _decimals(luck), signed=True)


def round_estimate(number: float) -> float:
    return float(f"{number:.{_ESTIMATE_DIGITS}g}")


def _format_gap(gap: Value, goal: int | None, decimals: int, signed: bool = False) -> str:
    """A difference of values. One that rounds to zero gets no sign."""
    digits = _digits(Value(abs(gap.number), gap.source), goal, decimals)
    sign = ""
    if signed and digits.strip("0.%"):
        sign = "−" if gap.number < 0 else "+"
    return SOURCE_MARKS[gap.source] + sign + digits


def _rounded(points: Value, to_whole: Callable[[float], int]) -> Value:
    step = 10 ** max(len(f"{points.number:.0f}") - _ESTIMATE_DIGITS, 0)
    return Value(step * to_whole(points.number / step), points.source)


def _digits(value: Value, goal: int | None, decimals: int) -> str:
    number, unit = value.number, ""
    if goal is not None:
        number, unit, decimals = 100 * number, "%", 3
    if value.source is Source.ESTIMATE:
        # The exponent after rounding, so that 99.96 becomes 100 and not 100.0.
        exponent = int(f"{number:.{_ESTIMATE_DIGITS - 1}e}".partition("e")[2])
        decimals = min(decimals, _ESTIMATE_DIGITS - 1 - exponent)
        number = round(number, decimals)
    return f"{number:,.{max(decimals, 0)}f}{unit}"


def _decimals(gap: Value) -> int:
    # Most of a good player's regrets are under a point.
    return 2 if 0 < abs(gap.number) < 1 else 1
