"""Paints the parts of a board on a canvas."""

from textual.geometry import Offset, Region

from tui2048.solver.rules.board import Move
from tui2048.ui.palette import Palette
from tui2048.ui.widgets.board_geometry import BoardGeometry
from tui2048.ui.widgets.canvas import Canvas
from tui2048.ui.widgets.digits import lettering

BEST_MARKS = dict(zip(Move, "◀▶▲▼", strict=True))
PLAYED_MARKS = dict(zip(Move, "◁▷△▽", strict=True))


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
        self.canvas.fill(*geometry.frame.translate(self.shift), self.palette.frame)
        for cell in range(geometry.columns * geometry.rows):
            place = geometry.tile(cell).translate(self.shift)
            self.canvas.fill(*place, self.palette.empty)
            if not self.palette.tiles:
                self._centre(place, ("·",), "none")

    def tile(self, place: Region, tile: int, swell: int = 0) -> None:
        """`swell` is in pixels on each side; a shrunken tile is too young to bear its number."""
        place = place.translate(self.shift)
        room = (place.width, (place.height + 1) // 2)
        if self.palette.tiles:
            face, ink = self.palette.tile(tile)
            self.canvas.fill(*place.grow((swell,) * 4), face)
        else:
            ink = "none"
            room = (place.width - 2, min(room[1], 2 * _odd_lines(place) - 5))
            self._outline(place, "╭─╮│╰╯" if tile < 128 else "╔═╗║╚╝")
        if swell >= 0:
            lines = lettering(tile, *room) if self.large_digits else (str(tile),)
            # Bold black turns grey on many 16-colour terminals.
            self._centre(place, lines, ink if ink in ("black", "none") else f"bold {ink}")

    def cursor(self, cell: int, tile: int) -> None:
        place = self.geometry.tile(cell).translate(self.shift)
        ink = self.palette.tile(tile).ink if tile and self.palette.tiles else self.palette.accent
        ink = ink if self.palette.tiles else "reverse"
        if (reach := (place.height // 2 - 1) // 2) > 0:
            for line, ends in ((-1, "┏┓"), (1, "┗┛")):
                self._ends(place, _middle_line(place) + line * reach, ends, ink)
        else:
            self._ends(place.grow((0, 1, 0, 1)), _middle_line(place), "[]", self.palette.accent)

    def mark(self, move: Move, letter: str, colour: str, lit: bool) -> None:
        """Arrows beside the wall that a move goes to, and if `lit`, the wall itself."""
        frame, gap = self.geometry.frame.translate(self.shift), self.geometry.gap
        walls = {
            Move.LEFT: (frame.x, frame.y, gap, frame.height),
            Move.RIGHT: (frame.right - gap, frame.y, gap, frame.height),
            Move.UP: (frame.x, frame.y, frame.width, gap),
            Move.DOWN: (frame.x, frame.bottom - gap, frame.width, gap),
        }
        if lit and self.palette.tiles and self.geometry.lines > 1:
            self.canvas.fill(*walls[move], colour)
        if move in (Move.LEFT, Move.RIGHT):
            x = frame.x - 1 if move is Move.LEFT else frame.right
            for row in range(self.geometry.rows):
                place = self.geometry.tile(row * self.geometry.columns).translate(self.shift)
                self.canvas.write(x, _middle_line(place), letter, colour)
        else:
            line = frame.y // 2 - 1 if move is Move.UP else (frame.bottom + 1) // 2
            for column in range(self.geometry.columns):
                place = self.geometry.tile(column).translate(self.shift)
                self.canvas.write(place.x + place.width // 2, line, letter, colour)

    def _outline(self, place: Region, strokes: str) -> None:
        top_left, across, top_right, side, bottom_left, bottom_right = list(strokes)
        inside, lines = place.width - 2, _odd_lines(place)
        box = [" " * place.width]
        if lines >= 3 and inside >= 4:
            box = [
                top_left + across * inside + top_right,
                *[side + " " * inside + side] * (lines - 2),
                bottom_left + across * inside + bottom_right,
            ]
        self._centre(place, tuple(box), "none")

    def _centre(self, place: Region, lines: tuple[str, ...], style: str) -> None:
        x = place.x + (place.width - len(lines[0]) + 1) // 2
        for line, text in enumerate(lines, _middle_line(place) - len(lines) // 2):
            self.canvas.write(x, line, text, style)

    def _ends(self, place: Region, line: int, ends: str, style: str) -> None:
        self.canvas.write(place.x, line, ends[0], style)
        self.canvas.write(place.right - 1, line, ends[1], style)


def _middle_line(place: Region) -> int:
    return (2 * place.y + place.height - 1) // 4


def _odd_lines(place: Region) -> int:
    """The most lines that can be centred in a tile."""
    lines = (place.height + 1) // 2
    return lines if lines % 2 else lines - 1
