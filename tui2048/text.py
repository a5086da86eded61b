"""Numbers and other people's text, made fit to show."""

import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from tui2048.solver.rules.board import Move
from tui2048.solver.tables.source import Source

ARROWS = {Move.LEFT: "←", Move.RIGHT: "→", Move.UP: "↑", Move.DOWN: "↓"}
SOURCE_MARKS = {Source.EXACT: "", Source.BOUND: "≥", Source.ESTIMATE: "≈"}
_EIGHTHS = " ▁▂▃▄▅▆▇█"


def printable(text: str) -> str:
    """Spell out control characters, so that a file's name or content cannot drive the terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def display_width(text: str) -> int:
    """In terminal cells: a Chinese letter takes two, and an accent none."""
    letters = (letter for letter in text if not unicodedata.combining(letter))
    return sum(1 + (unicodedata.east_asian_width(letter) in ("W", "F")) for letter in letters)


def format_value(value: float, goal: int | None, source: Source = Source.EXACT) -> str:
    """Points to one decimal or a chance in percent, marked unless exact."""
    return SOURCE_MARKS[source] + (f"{value:,.1f}" if goal is None else f"{value:.3%}")


def format_move(move: Move) -> str:
    return f"{ARROWS[move]} {move}"


def format_gap(
    gap: float, goal: int | None, source: Source, signed: bool = False, decimals: int = 1
) -> str:
    """A difference of values. That of two bounds is no bound, so it is marked as an estimate."""
    digits = f"{abs(gap):,.{decimals}f}" if goal is None else format_value(abs(gap), goal)
    sign = ("−" if gap < 0 else "+") if signed and digits.strip("0.%") else ""
    return ("" if source is Source.EXACT else "≈") + sign + digits


def format_duration(seconds: float) -> str:
    for unit, scale in (("days", 86400), ("h", 3600)):
        if seconds >= 2 * scale:
            return f"{seconds / scale:.1f} {unit}"
    return f"{seconds / 60:.0f} min" if seconds >= 120 else f"{seconds:.0f} s"


def chart_columns(count: int, width: int) -> list[range]:
    """Which of `count` points each column shows. With few points, columns repeat them."""
    edges = (column * count // width for column in range(width + 1))
    return [range(start, max(end, start + 1)) for start, end in pairwise(edges)]


def block_rows(eighths: Sequence[int], height: int) -> list[str]:
    """Columns that rise by so many eighths of a row, the top row first."""
    return [
        "".join(_EIGHTHS[min(max(level - 8 * row, 0), 8)] for level in eighths)
        for row in reversed(range(height))
    ]
