"""Charts as text: columns of blocks, and lines of Braille dots."""

from collections.abc import Sequence
from itertools import pairwise

_EIGHTHS = " ▁▂▃▄▅▆▇█"


def chart_columns(count: int, width: int) -> list[range]:
    """Which of `count` points each column shows. With few points, columns repeat them."""
    edges = (column * count // width for column in range(width + 1))
    return [range(start, max(end, start + 1)) for start, end in pairwise(edges)]


def block_rows(eighths: Sequence[int], height: int) -> list[str]:
    """Draw columns whose heights are given in eighths of a row. The top row comes first."""
    return [
        "".join(_EIGHTHS[min(max(level - 8 * row, 0), 8)] for level in eighths)
        for row in reversed(range(height))
    ]


_BLANK = 0x2800
_DOTS = ((0x40, 0x04, 0x02, 0x01), (0x80, 0x20, 0x10, 0x08))  # By side, from the bottom.


def line_rows(
    numbers: Sequence[float | None], low: float, high: float, width: int, height: int
) -> list[str]:
    """Draw a line in Braille dots, of which a character has two across and four down.

    The top row comes first. None leaves a gap, and no peak between columns is lost.
    """
    cells = [[0] * width for _ in range(height)]
    scale = (4 * height - 1) / (high - low or 1)
    previous: list[float] = []  # The last number of the column before, which joins the line up.
    for column, points in enumerate(chart_columns(len(numbers), 2 * width)):
        known = [number for number in numbers[points.start : points.stop] if number is not None]
        spanned, previous = previous + known, known[-1:]
        if not known:
            continue
        bottom, top = (round((number - low) * scale) for number in (min(spanned), max(spanned)))
        for level in range(bottom, top + 1):
            cells[level // 4][column // 2] |= _DOTS[column % 2][level % 4]
    return ["".join(chr(_BLANK + dots) if dots else " " for dots in row) for row in reversed(cells)]
