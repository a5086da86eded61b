"""Chances, losses and new tiles as the sentences put them."""

import math
from collections.abc import Collection
from decimal import Decimal

from tui2048.game.rules import Spawn
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Position
from tui2048.solver.tables.source import Source
from tui2048.text.places import a_tile, cell_name
from tui2048.text.values import SOURCE_MARKS, format_regret


def format_chance(chance: Value) -> str:
    """A chance to two significant digits, and never 0% or 100% for what is not."""
    percent = round(100 * chance.number, 10)
    if 0 < percent < 0.01:
        return "<0.01%" if chance.source is Source.EXACT else SOURCE_MARKS[chance.source] + "0%"
    if 99.99 < percent < 100:
        return ">99.99%" if chance.source is not Source.ESTIMATE else "≈100%"
    digits = f"{percent:.2f}".rstrip("0") if 99.5 <= percent < 100 else f"{_rounded(percent, 2):g}"
    return f"{SOURCE_MARKS[chance.source]}{digits}%"


def format_two_chances(one: Value, other: Value) -> tuple[str, str]:
    """Two chances, with more digits where two that differ would look the same."""
    texts = format_chance(one), format_chance(other)
    for digits in range(2, 10):
        if texts[0] == texts[1] and one.number != other.number:
            texts = _in_full(one, digits), _in_full(other, digits)
    return texts


def _in_full(chance: Value, digits: int) -> str:
    return f"{SOURCE_MARKS[chance.source]}{Decimal(f'{100 * chance.number:.{digits}g}'):f}%"


def regret_with_unit(regret: Value, goal: int | None) -> str:
    """A regret as it is written everywhere, in points or percentage points of a goal's chance."""
    figure = format_regret(regret, goal).removesuffix("%")
    if set(figure).isdisjoint("123456789"):  # A sentence must not say that a move loses 0.00.
        return format_threshold(regret, goal)
    return _with_unit(figure, goal)


def format_threshold(threshold: Value, goal: int | None) -> str:
    """A figure from `rounded_down` or `rounded_up`. Rounding it again would make a claim false."""
    number = _rounded(threshold.number * (100 if goal else 1), 2)
    digits = f"{number:,.10f}".rstrip("0").rstrip(".")
    return SOURCE_MARKS[threshold.source] + _with_unit(digits, goal)


def _with_unit(figure: str, goal: int | None) -> str:
    unit = "percentage point" if goal else "point"
    return f"{figure} {unit}{'' if figure == '1' else 's'}"


def format_gain(gain: Value, goal: int | None) -> str:
    """A gain or a loss with its sign, in at most six columns."""
    size = abs(gain.number) * (100 if goal else 1)
    unit = "%" if goal else ""
    if round(size) >= 1000:
        size, unit = size / 1000, "k"
    digits = f"{size:.1f}" if round(size, 1) < 10 else f"{size:.0f}"
    signed = "0" if digits == "0.0" else f"{'−' if gain.number < 0 else '+'}{digits}"
    return f"{SOURCE_MARKS[gain.source]}{signed}{unit}"


def rounded_down(amount: Value) -> Value:
    """A positive amount to two significant digits, for "at least"."""
    return Value(math.floor(amount.number / _unit(amount)) * _unit(amount), amount.source)


def rounded_up(amount: Value) -> Value:
    return Value(math.ceil(amount.number / _unit(amount)) * _unit(amount), amount.source)


def _unit(amount: Value) -> float:
    return 10.0 ** (math.floor(math.log10(amount.number)) - 1)


def _rounded(number: float, digits: int) -> float:
    return float(f"{number:.{digits}g}")


def name_spawns(afterstate: Position, spawns: Collection[Spawn]) -> str | None:
    """A short name for exactly these new tiles, or None if there is none."""
    empty = [cell for cell, tile in enumerate(afterstate.tiles) if not tile]
    cells, tiles = sorted({cell for cell, _ in spawns}), {tile for _, tile in spawns}
    if len(spawns) != len(cells) * len(tiles):
        return None
    which = a_tile(min(tiles)) if len(tiles) == 1 else "any tile"
    if cells == empty and (len(empty) > 1 or len(tiles) > 1):
        return f"{which} anywhere" if len(tiles) == 1 else "any new tile"
    if len(cells) > 2:
        return None
    return f"{which} {' or '.join(cell_name(afterstate, cell) for cell in cells)}"
