"""The board: a position, arrows for moves, and the animation of a step."""

import time
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Protocol

from textual import events
from textual.geometry import Offset
from textual.message import Message
from textual.strip import Strip
from textual.timer import Timer

from tui2048.game.record import Step
from tui2048.game.rules import slide
from tui2048.solver.rules.board import Move, Position
from tui2048.ui.widgets.board_geometry import BoardGeometry, fit_board
from tui2048.ui.widgets.board_painter import Band, BoardPainter
from tui2048.ui.widgets.canvas import Canvas
from tui2048.ui.widgets.drawn import DrawnWidget, MoveChosen

_FRAME_SECONDS = 1 / 60
_SLIDE_SECONDS = 0.08
_POP_SECONDS = 0.07
_RIGHT_BUTTON = 3


class BoardOptions(Protocol):
    """Read at each use, so that a change of settings applies at once."""

    @property
    def animation(self) -> bool: ...

    @property
    def large_digits(self) -> bool: ...


class BoardView(DrawnWidget):
    """Grows to fill its space. A click beside a wall posts MoveChosen."""

    DEFAULT_CSS = "BoardView { width: 1fr; height: 1fr; }"

    class CellClicked(Message):
        def __init__(self, cell: int, is_right_click: bool) -> None:
            super().__init__()
            self.cell, self.is_right_click = cell, is_right_click

    def __init__(self, position: Position, options: BoardOptions) -> None:
        super().__init__()
        self.position = position
        self.best: Collection[Move] = ()
        self.played: Move | None = None
        self.cursor: int | None = None
        self.marked: Collection[int] = ()
        """Cells that are pointed at, as the cursor's is."""
        self.notes: Mapping[int, Sequence[Band]] = {}
        self._options = options
        self._step: Step | None = None
        self._step_began = 0.0
        self._frames: Timer | None = None

    @property
    def is_moving(self) -> bool:
        return self._step is not None

    def show(
        self,
        position: Position,
        best: Collection[Move] = (),
        played: Move | None = None,
        cursor: int | None = None,
    ) -> None:
        """Show a position at once, with solid arrows for `best` and hollow ones for `played`."""
        self._stop_animation()
        self.position, self.cursor, self.marked, self.notes = position, cursor, (), {}
        self.show_arrows(best, played)

    def show_step(self, step: Step) -> None:
        """Show the position after a step, animated if the options allow. Never waits."""
        self.show(step.after)
        if self._options.animation:
            # Start one frame in, so that the first paint after a key already shows movement.
            self._step, self._step_began = step, time.monotonic() - _FRAME_SECONDS
            self._frames = self.set_interval(_FRAME_SECONDS, self._next_frame)

    def show_arrows(self, best: Collection[Move] = (), played: Move | None = None) -> None:
        if best != self.best or played != self.played:
            self.best, self.played = best, played
            self.redraw()

    def show_notes(self, notes: Mapping[int, Sequence[Band]]) -> None:
        """Text in empty cells, until the next position is shown."""
        self.notes = notes
        self.redraw()

    def _next_frame(self) -> None:
        if time.monotonic() - self._step_began >= _SLIDE_SECONDS + _POP_SECONDS:
            self._stop_animation()
        self.redraw()

    def _stop_animation(self) -> None:
        if self._frames:
            self._frames.stop()
        self._step = self._frames = None
        self.redraw()

    def _placement(self) -> tuple[BoardGeometry, Offset]:
        geometry = fit_board(self.position.width, self.position.height, *self.size)
        spare_width = self.size.width - geometry.size.width
        spare_height = self.size.height - geometry.size.height
        return geometry, Offset(spare_width // 2, spare_height // 2)

    def draw_strips(self, width: int, height: int) -> list[Strip]:
        canvas = Canvas(width, height)
        geometry, origin = self._placement()
        painter = BoardPainter(canvas, geometry, origin, self.palette, self._options.large_digits)
        painter.empty_board()
        if self.played is not None and self.played not in self.best:
            painter.played_move(self.played)
        for move in self.best:
            painter.best_move(move)
        if self._step is None:
            self._paint_tiles(painter, {})
        else:
            self._paint_step(painter, self._step, time.monotonic() - self._step_began)
        for cell, bands in self.notes.items():
            painter.note(cell, bands)
        for cell in self.marked if self.cursor is None else [self.cursor]:
            if cell in self.notes:
                painter.brackets(cell)
            else:
                painter.cursor(cell, self.position.tiles[cell])
        return canvas.strips()

    def _paint_tiles(self, painter: BoardPainter, growth: dict[int, int]) -> None:
        for cell, tile in enumerate(self.position.tiles):
            if tile:
                painter.tile(painter.geometry.tile(cell), tile, growth.get(cell, 0))

    def _paint_step(self, painter: BoardPainter, step: Step, seconds: float) -> None:
        geometry, slid = painter.geometry, slide(step.before, step.turn.move)
        paths = slid.paths if slid else ()
        if seconds < _SLIDE_SECONDS:
            eased = 1 - (1 - seconds / _SLIDE_SECONDS) ** 2
            for from_cell, to_cell in paths:
                start, end = geometry.tile(from_cell), geometry.tile(to_cell)
                # Move by whole lines, so that the number keeps its region on the tile.
                down = 2 * round((end.y - start.y) * eased / 2)
                shift = Offset(round((end.x - start.x) * eased), down)
                painter.tile(start.translate(shift), step.before.tiles[from_cell])
            return
        arrivals = Counter(to_cell for _, to_cell in paths)
        growth = {cell: 1 for cell, count in arrivals.items() if count > 1 and geometry.lines > 2}
        pop_left = max(1 - (seconds - _SLIDE_SECONDS) / _POP_SECONDS, 0)
        growth[step.turn.spawn.cell] = -round(pop_left * (geometry.lines - 1) / 2)
        self._paint_tiles(painter, growth)

    def on_click(self, event: events.Click) -> None:
        geometry, origin = self._placement()
        x, line = (event.get_content_offset(self) or event.offset) - origin
        for cell in range(len(self.position.tiles)):
            region = geometry.tile(cell)
            if region.contains(x, 2 * line) or region.contains(x, 2 * line + 1):
                self.post_message(self.CellClicked(cell, event.button == _RIGHT_BUTTON))
                return
        first, last = geometry.tile(0), geometry.tile(len(self.position.tiles) - 1)
        is_beyond = {
            Move.LEFT: x < first.x,
            Move.RIGHT: x >= last.right,
            Move.UP: 2 * line < first.y,
            Move.DOWN: 2 * line >= last.bottom,
        }
        moves = [move for move in Move if is_beyond[move]]
        if len(moves) == 1 and geometry.size.contains(x, line):
            self.post_message(MoveChosen(moves[0]))
