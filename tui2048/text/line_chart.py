"""A line drawn with Braille dots, of which a character has two across and four down."""

from collections.abc import Sequence

from tui2048.text.block_chart import chart_columns

_BLANK = 0x2800
_DOTS = ((0x40, 0x04, 0x02, 0x01), (0x80, 0x20, 0x10, 0x08))  # By side, from the bottom.


def line_rows(
    numbers: Sequence[float | None], low: float, high: float, width: int, height: int
) -> list[str]:
    """The top row comes first. None leaves a gap, and no peak between columns is lost."""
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
