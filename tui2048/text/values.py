"""Values as text. Each formatter takes a Value, so an inexact number always gets its mark."""

from tui2048.solver.advice.value import Value
from tui2048.solver.tables.source import Source

SOURCE_MARKS = {Source.EXACT: "", Source.BOUND: "≥", Source.ESTIMATE: "≈"}
NO_VALUE = "–"


def format_value(value: Value | None, goal: int | None) -> str:
    """Points to one decimal, or a goal's chance in percent."""
    if value is None:
        return NO_VALUE
    return SOURCE_MARKS[value.source] + _digits(value.number, goal, decimals=1)


def format_gap(gap: Value, goal: int | None, *, signed: bool = False, decimals: int = 1) -> str:
    """A difference of values. One that rounds to zero gets no sign."""
    digits = _digits(abs(gap.number), goal, decimals)
    sign = ""
    if signed and digits.strip("0.%"):
        sign = "−" if gap.number < 0 else "+"
    return SOURCE_MARKS[gap.source] + sign + digits


def format_regret(regret: Value, goal: int | None) -> str:
    return format_gap(regret, goal, decimals=_decimals(regret))


def format_regret_per_move(regret: Value, goal: int | None) -> str:
    return format_gap(regret, goal, decimals=2)


def format_luck(luck: Value, goal: int | None) -> str:
    return format_gap(luck, goal, signed=True, decimals=_decimals(luck))


def _digits(number: float, goal: int | None, decimals: int) -> str:
    return f"{number:,.{decimals}f}" if goal is None else f"{number:.3%}"


def _decimals(gap: Value) -> int:
    # Most of a good player's regrets are under a point.
    return 2 if 0 < abs(gap.number) < 1 else 1
