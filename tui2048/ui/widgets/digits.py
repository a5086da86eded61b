"""A tile's number, as large as fits, in quarter-cell blocks."""

import functools
from typing import NamedTuple

_FONT = (
    "### ##. ### ### #.# ### ### ### ### ###",
    "#.# .#. ..# ..# #.# #.. #.. ..# #.# #.#",
    "#.# .#. ### ### ### ### ### ..# ### ###",
    "#.# .#. #.. ..# ..# ..# #.# ..# #.# ..#",
    "### ### ### ### ..# ### ### ..# ### ###",
)
_QUARTERS = " ▗▖▄▝▐▞▟▘▚▌▙▀▜▛█"
"""Indexed by four bits: top left, top right, bottom left, bottom right."""


class _Cut(NamedTuple):
    """One size of the font. Heights are in half lines, widths in half columns."""

    row_heights: tuple[int, ...]
    stem: int
    hole: int
    spacing: int


_LARGE, _MEDIUM, _SMALL = (2, 2, 2, 2, 2), (1, 2, 1, 2, 1), (1, 1, 1, 1, 1)
_CUTS = (
    _Cut(_LARGE, 4, 4, 4),
    _Cut(_LARGE, 4, 2, 2),
    _Cut(_MEDIUM, 2, 4, 2),
    _Cut(_MEDIUM, 2, 2, 2),
    _Cut(_SMALL, 2, 2, 2),
    _Cut(_SMALL, 2, 1, 1),
    _Cut(_SMALL, 1, 1, 1),
)
_NARROWEST = 9


@functools.cache
def lettering(number: int, width: int, half_lines: int) -> tuple[str, ...]:
    """An odd number of lines, centred in `width`; or plain text if there is too little room."""
    if width >= _NARROWEST:
        for cut in _CUTS:
            rows = _spell(str(number), cut)
            if len(rows) <= half_lines and len(rows[0]) + 2 * cut.spacing <= 2 * width:
                spare = (2 - len(rows)) % 4
                rows = [""] * ((spare + 1) // 2) + rows + [""] * (spare // 2)
                return _in_quarters([row.center(2 * width, ".") for row in rows])
    return (str(number),)


def _spell(digits: str, cut: _Cut) -> list[str]:
    return [
        ("." * cut.spacing).join(_stretch(row.split()[int(digit)], digit, cut) for digit in digits)
        for row, height in zip(_FONT, cut.row_heights, strict=True)
        for _ in range(height)
    ]


def _stretch(pixels: str, digit: str, cut: _Cut) -> str:
    serif = min(cut.hole, cut.stem)
    widths = (serif, cut.stem, serif) if digit == "1" else (cut.stem, cut.hole, cut.stem)
    return "".join(pixel * width for pixel, width in zip(pixels, widths, strict=True))


def _in_quarters(rows: list[str]) -> tuple[str, ...]:
    bits = [row.replace("#", "1").replace(".", "0") for row in rows]
    return tuple(
        "".join(
            _QUARTERS[int(above[x : x + 2] + below[x : x + 2], 2)] for x in range(0, len(above), 2)
        )
        for above, below in zip(bits[::2], bits[1::2], strict=True)
    )
