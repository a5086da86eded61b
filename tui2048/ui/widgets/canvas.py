"""A picture whose pixels are half a character cell, and so about square, with text on top."""

import functools
import itertools

from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.strip import Strip

Colour = str | None
"""A colour as Rich names it, or None for transparent."""
Glyph = tuple[str, str] | None
"""A character and its style, or None where a cell has no text."""


class Canvas:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._pixels: list[list[Colour]] = [[None] * width for _ in range(2 * height)]
        self._glyphs: list[list[Glyph]] = [[None] * width for _ in range(height)]

    def fill(self, region: Region, colour: Colour) -> None:
        """Paint a rectangle of pixels over whatever is there."""
        left, right = max(region.x, 0), min(region.right, self.width)
        if left < right:
            for row in range(max(region.y, 0), min(region.bottom, 2 * self.height)):
                self._pixels[row][left:right] = [colour] * (right - left)
                self._glyphs[row // 2][left:right] = [None] * (right - left)

    def write(self, x: int, line: int, text: str, style: str) -> None:
        if 0 <= line < self.height:
            for column, character in enumerate(text, x):
                if 0 <= column < self.width:
                    self._glyphs[line][column] = (character, style)

    def strips(self) -> list[Strip]:
        lines = zip(self._pixels[::2], self._pixels[1::2], self._glyphs, strict=True)
        return [_strip(tuple(upper), tuple(lower), tuple(text)) for upper, lower, text in lines]


@functools.lru_cache(maxsize=256)
def _strip(
    upper: tuple[Colour, ...],
    lower: tuple[Colour, ...],
    glyphs: tuple[Glyph, ...],
) -> Strip:
    cells = map(_cell, upper, lower, glyphs)
    runs = itertools.groupby(cells, key=lambda cell: cell[1])
    segments = [
        Segment("".join(character for character, _ in run), Style.parse(style))
        for style, run in runs
    ]
    return Strip(segments, len(upper))


@functools.cache
def _cell(upper: Colour, lower: Colour, glyph: Glyph) -> tuple[str, str]:
    """The character and the style that draw a cell."""
    if glyph:
        character, style = glyph
        return character, f"{style} on {upper}" if upper else style
    if upper == lower:
        return " ", f"on {upper}" if upper else "none"
    if lower is None:
        return "▀", str(upper)
    return "▄", f"{lower} on {upper}" if upper else lower
