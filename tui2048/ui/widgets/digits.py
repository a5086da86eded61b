"""A tile's number, as large as fits, in quarter-cell blocks."""

import functools
from typing import NamedTuple

from tui2048.text.tile_looks import FONT

_QUARTERS = " ▗▖▄▝▐▞▟▘▚▌▙▀▜▛█"
"""Indexed by four bits: top left, top right, bottom left, bottom right."""


class _FontSize(NamedTuple):
    """One size of the font. Heights are in half lines, widths in half columns."""

    row_heights: tuple[int, ...]
    stroke: int
    hole: int
    spacing: int


_LARGE, _MEDIUM, _SMALL = (2, 2, 2, 2, 2), (1, 2, 1, 2, 1), (1, 1, 1, 1, 1)
_FONT_SIZES = (
    _FontSize(_LARGE, 4, 4, 4),
    _FontSize(_LARGE, 4, 2, 2),
    _FontSize(_MEDIUM, 2, 4, 2),
    _FontSize(_MEDIUM, 2, 2, 2),
    _FontSize(_SMALL, 2, 2, 2),
    _FontSize(_SMALL, 2, 1, 1),
    _FontSize(_SMALL, 1, 1, 1),
)
_NARROWEST_TILE = 9


@functools.cache
def render_number(number: int, width: int, half_lines: int) -> tuple[str, ...]:
    """An odd number of lines, centred in `width`; or plain text if there is too little room."""
    if width >= _NARROWEST_TILE:
        for size in _FONT_SIZES:
            rows = _pixel_rows(str(number), size)
            if len(rows) <= half_lines and len(rows[0]) + 2 * size.spacing <= 2 * width:
                spare = (2 - len(rows)) % 4
                rows = [""] * ((spare + 1) // 2) + rows + [""] * (spare // 2)
                return _in_quarters([row.center(2 * width, ".") for row in rows])
    return (str(number),)


def _pixel_rows(digits: str, size: _FontSize) -> list[str]:
    return [
        ("." * size.spacing).join(
            _stretch(row.split()[int(digit)], digit, size) for digit in digits
        )
        for row, height in zip(FONT, size.row_heights, strict=True)
        for _ in range(height)
    ]


def _stretch(pixels: str, digit: str, size: _FontSize) -> str:
    serif = min(size.hole, size.stroke)
    widths = (serif, size.stroke, serif) if digit == "1" else (size.stroke, size.hole, size.stroke)
    return "".join(pixel * width for pixel, width in zip(pixels, widths, strict=True))


def _in_quarters(rows: list[str]) -> tuple[str, ...]:
    bits = [row.replace("#", "1").replace(".", "0") for row in rows]
    return tuple(
        "".join(
            _QUARTERS[int(above[x : x + 2] + below[x : x + 2], 2)] for x in range(0, len(above), 2)
        )
        for above, below in zip(bits[::2], bits[1::2], strict=True)
    )
