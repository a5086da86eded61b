"""A picture whose pixels are half a character cell, and so about square, with text on top."""

import functools
import itertools

from rich.segment import Segment
from rich.style import Style
from textual.strip import Strip

Colour = str | None
"""None lets the background through."""


class Canvas:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._pixels: list[list[Colour]] = [[None] * width for _ in range(2 * height)]
        self._letters: list[list[tuple[str, str] | None]] = [[None] * width for _ in range(height)]

    def fill(self, x: int, y: int, width: int, height: int, colour: Colour) -> None:
        """Paint a rectangle of pixels over whatever is there."""
        left, right = max(x, 0), min(x + width, self.width)
        if left < right:
            for row in range(max(y, 0), min(y + height, 2 * self.height)):
                self._pixels[row][left:right] = [colour] * (right - left)
                self._letters[row // 2][left:right] = [None] * (right - left)

    def write(self, x: int, line: int, text: str, style: str) -> None:
        if 0 <= line < self.height:
            for column, letter in enumerate(text, x):
                if 0 <= column < self.width:
                    self._letters[line][column] = (letter, style)

    def strips(self) -> list[Strip]:
        lines = zip(self._pixels[::2], self._pixels[1::2], self._letters, strict=True)
        return [_strip(tuple(upper), tuple(lower), tuple(text)) for upper, lower, text in lines]


@functools.lru_cache(maxsize=256)
def _strip(
    upper: tuple[Colour, ...],
    lower: tuple[Colour, ...],
    letters: tuple[tuple[str, str] | None, ...],
) -> Strip:
    cells = map(_cell, upper, lower, letters)
    runs = itertools.groupby(cells, key=lambda cell: cell[1])
    segments = [
        Segment("".join(letter for letter, _ in run), Style.parse(style)) for style, run in runs
    ]
    return Strip(segments, len(upper))


@functools.cache
def _cell(upper: Colour, lower: Colour, letter: tuple[str, str] | None) -> tuple[str, str]:
    if letter:
        return letter[0], f"{letter[1]} on {upper}" if upper else letter[1]
    if upper == lower:
        return " ", f"on {upper}" if upper else "none"
    if lower is None:
        return "▀", str(upper)
    return "▄", f"{lower} on {upper}" if upper else lower
