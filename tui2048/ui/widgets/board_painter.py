"""Paints the parts of a board on a canvas."""

from collections.abc import Sequence
from typing import NamedTuple

from textual.geometry import Offset, Region

from tui2048.solver.rules.board import Move
from tui2048.ui.palette import Palette
from tui2048.ui.widgets.board_geometry import BoardGeometry
from tui2048.ui.widgets.canvas import Canvas
from tui2048.ui.widgets.digits import render_number

_SOLID_ARROWS = dict(zip(Move, "◀▶▲▼", strict=True))
HOLLOW_ARROWS = dict(zip(Move, "◁▷△▽", strict=True))


class Band(NamedTuple):
    """One line of a note in an empty cell, and the colour of its share of the cell."""

    text: str
    style: str
    background: str | None = None


class BoardPainter:
    def __init__(
        self,
        canvas: Canvas,
        geometry: BoardGeometry,
        origin: Offset,
        palette: Palette,
        large_digits: bool,
    ) -> None:
        self.canvas, self.geometry, self.palette = canvas, geometry, palette
        self.shift = Offset(origin.x, 2 * origin.y)
        self.large_digits = large_digits

    def empty_board(self) -> None:
        geometry = self.geometry
        self.canvas.fill(geometry.frame.translate(self.shift), self.palette.frame)
        for cell in range(geometry.columns * geometry.rows):
            region = geometry.tile(cell).translate(self.shift)
            self.canvas.fill(region, self.palette.empty)
            if not self.palette.tiles:
                self._centre(region, ("·",), "none")

    def tile(self, region: Region, tile: int, growth: int = 0) -> None:
        """`growth` is in pixels on each side. A tile that is shrunk shows no number."""
        region = region.translate(self.shift)
        width, half_lines = region.width, (region.height + 1) // 2
        if self.palette.tiles:
            background, foreground = self.palette.tile(tile)
            self.canvas.fill(region.grow((growth, growth, growth, growth)), background)
        else:
            foreground = "none"
            width, half_lines = width - 2, min(half_lines, 2 * _odd_lines(region) - 5)
            self._outline(region, "╭─╮│╰╯" if tile < 128 else "╔═╗║╚╝")
        if growth >= 0:
            lines = render_number(tile, width, half_lines) if self.large_digits else (str(tile),)
            # Bold black turns grey on many 16-colour terminals.
            self._centre(
                region,
                lines,
                foreground if foreground in ("black", "none") else f"bold {foreground}",
            )

    def note(self, cell: int, bands: Sequence[Band]) -> None:
        """The bands share the cell from top to bottom. Each needs a whole line of it."""
        region = self.geometry.tile(cell).translate(self.shift)
        even_share = region.height / len(bands)
        inner = [2 * round((region.y + even_share * index) / 2) for index in range(1, len(bands))]
        edges = [region.y, *inner, region.bottom]
        for band, top, bottom in zip(bands, edges, edges[1:], strict=False):
            share = Region(region.x, top, region.width, bottom - top)
            self.canvas.fill(share, band.background or self.palette.empty)
            self._centre(share, (band.text[: region.width],), band.style)

    def cursor(self, cell: int, tile: int) -> None:
        region = self.geometry.tile(cell).translate(self.shift)
        if self.palette.tiles:
            style = self.palette.tile(tile).foreground if tile else self.palette.accent
        else:
            style = "reverse"
        if (reach := (region.height // 2 - 1) // 2) > 0:
            for line, ends in ((-1, "┏┓"), (1, "┗┛")):
                self._write_at_edges(region, _middle_line(region) + line * reach, ends, style)
        else:
            self.brackets(cell)

    def brackets(self, cell: int) -> None:
        """A mark beside a cell, which covers nothing in it."""
        region = self.geometry.tile(cell).translate(self.shift)
        wider = region.grow((0, 1, 0, 1))
        self._write_at_edges(wider, _middle_line(region), "[]", self.palette.accent)

    def best_move(self, move: Move) -> None:
        """Solid arrows, and the wall that the move goes to in their colour."""
        if self.palette.tiles and self.geometry.lines > 1:
            self.canvas.fill(self._wall(move), self.palette.good)
        self._arrows(move, _SOLID_ARROWS[move], self.palette.good)

    def played_move(self, move: Move) -> None:
        self._arrows(move, HOLLOW_ARROWS[move], self.palette.warning)

    def _wall(self, move: Move) -> Region:
        frame, gap = self.geometry.frame.translate(self.shift), self.geometry.gap
        walls = {
            Move.LEFT: Region(frame.x, frame.y, gap, frame.height),
            Move.RIGHT: Region(frame.right - gap, frame.y, gap, frame.height),
            Move.UP: Region(frame.x, frame.y, frame.width, gap),
            Move.DOWN: Region(frame.x, frame.bottom - gap, frame.width, gap),
        }
        return walls[move]

    def _arrows(self, move: Move, arrow: str, colour: str) -> None:
        frame = self.geometry.frame.translate(self.shift)
        if move in (Move.LEFT, Move.RIGHT):
            x = frame.x - 1 if move is Move.LEFT else frame.right
            for row in range(self.geometry.rows):
                region = self.geometry.tile(row * self.geometry.columns).translate(self.shift)
                self.canvas.write(x, _middle_line(region), arrow, colour)
        else:
            line = frame.y // 2 - 1 if move is Move.UP else (frame.bottom + 1) // 2
            for column in range(self.geometry.columns):
                region = self.geometry.tile(column).translate(self.shift)
                self.canvas.write(region.x + region.width // 2, line, arrow, colour)

    def _outline(self, region: Region, strokes: str) -> None:
        top_left, across, top_right, side, bottom_left, bottom_right = list(strokes)
        inside, lines = region.width - 2, _odd_lines(region)
        box = [" " * region.width]
        if lines >= 3 and inside >= 4:
            box = [top_left + across * inside + top_right]
            box += [side + " " * inside + side] * (lines - 2)
            box.append(bottom_left + across * inside + bottom_right)
        self._centre(region, tuple(box), "none")

    def _centre(self, region: Region, lines: tuple[str, ...], style: str) -> None:
        x = region.x + (region.width - len(lines[0]) + 1) // 2
        for line, text in enumerate(lines, _middle_line(region) - len(lines) // 2):
            self.canvas.write(x, line, text, style)

    def _write_at_edges(self, region: Region, line: int, ends: str, style: str) -> None:
        self.canvas.write(region.x, line, ends[0], style)
        self.canvas.write(region.right - 1, line, ends[1], style)


def _middle_line(region: Region) -> int:
    return (2 * region.y + region.height - 1) // 4


def _odd_lines(region: Region) -> int:
    """The most lines that can be centred in a tile."""
    lines = (region.height + 1) // 2
    return lines if lines % 2 else lines - 1
