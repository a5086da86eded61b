"""How large a board's tiles are in a given space, and where. Lengths are canvas pixels."""

import functools
from dataclasses import dataclass

from textual.geometry import Region, Size

_MOST_LINES = 14
_NARROWEST_TILE = 4


@dataclass(frozen=True, slots=True)
class BoardGeometry:
    columns: int
    rows: int
    lines: int
    """Lines of text from one row of tiles to the next."""
    tile_width: int

    @property
    def gap(self) -> int:
        return 2 if self.lines >= 10 else 1

    @property
    def _vertical_gap(self) -> int:
        return self.gap if self.lines > 1 else 0

    @property
    def _top(self) -> int:
        """The top of the first tile, placed so that a line of text runs through its middle."""
        if self.lines == 1:
            return 2
        return 2 + self.gap + (self.gap + self.lines) % 2

    @property
    def frame(self) -> Region:
        return Region(
            2,
            self._top - self._vertical_gap,
            self.columns * (self.tile_width + self.gap) + self.gap,
            self.rows * 2 * self.lines + self._vertical_gap,
        )

    @property
    def size(self) -> Size:
        """The board's size in characters, with a margin all round for the arrows."""
        return Size(self.frame.right + 2, (self.frame.bottom + 1) // 2 + 1)

    def tile(self, cell: int) -> Region:
        row, column = divmod(cell, self.columns)
        return Region(
            2 + self.gap + column * (self.tile_width + self.gap),
            self._top + row * 2 * self.lines,
            self.tile_width,
            2 * self.lines - self._vertical_gap,
        )


@functools.lru_cache(maxsize=64)
def fit_board(columns: int, rows: int, width: int, height: int) -> BoardGeometry:
    """The largest board with nearly square tiles that fits, or else the smallest."""
    for lines in range(_MOST_LINES, 0, -1):
        widest, narrowest = max(2 * lines + 1, 6), max(2 * lines - 2, _NARROWEST_TILE)
        for tile_width in range(widest, narrowest - 1, -1):
            geometry = BoardGeometry(columns, rows, lines, tile_width)
            if geometry.size.width <= width and geometry.size.height <= height:
                return geometry
    return BoardGeometry(columns, rows, 1, _NARROWEST_TILE)
