"""The board: a position, marks for moves, and the animation of a step."""

import time
from collections import Counter
from collections.abc import Collection

from textual import events
from textual.geometry import Offset
from textual.message import Message
from textual.strip import Strip
from textual.timer import Timer

from tui2048.game.record import Step
from tui2048.game.rules import slide
from tui2048.solver.rules.board import Move, Position
from tui2048.ui.widgets.board_geometry import BoardGeometry, fit_board
from tui2048.ui.widgets.board_painter import BEST_MARKS, PLAYED_MARKS, BoardPainter
from tui2048.ui.widgets.canvas import Canvas
from tui2048.ui.widgets.drawn import Drawn, MoveChosen

_FRAME_SECONDS = 1 / 60
_SLIDE_SECONDS = 0.08
_POP_SECONDS = 0.07


class BoardView(Drawn):
    """Grows to fill its space. A click beside a wall posts MoveChosen."""

    DEFAULT_CSS = "BoardView { width: 1fr; height: 1fr; }"

    class CellClicked(Message):
        def __init__(self, cell: int) -> None:
            super().__init__()
            self.cell = cell

    def __init__(self, position: Position, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.position = position
        self.best: Collection[Move] = ()
        self.played: Move | None = None
        self.cursor: int | None = None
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
        self._rest()
        self.position, self.cursor = position, cursor
        self.mark(best, played)

    def show_step(self, step: Step) -> None:
        """Show the position after a step, animated if the settings allow. Never waits."""
        self.show(step.after)
        if self.app.settings.animation:
            # The first frame has already moved: a key must show at once.
            self._step, self._step_began = step, time.monotonic() - _FRAME_SECONDS
            self._frames = self.set_interval(_FRAME_SECONDS, self._next_frame)

    def mark(self, best: Collection[Move] = (), played: Move | None = None) -> None:
        if (best, played) != (self.best, self.played):
            self.best, self.played = best, played
            self.redraw()

    def _next_frame(self) -> None:
        if time.monotonic() - self._step_began >= _SLIDE_SECONDS + _POP_SECONDS:
            self._rest()
        self.redraw()

    def _rest(self) -> None:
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
        canvas, palette = Canvas(width, height), self.palette
        large_digits = self.app.settings.large_digits and self.app.has_blocks
        painter = BoardPainter(canvas, *self._placement(), palette, large_digits)
        painter.empty_board()
        if self.played is not None and self.played not in self.best:
            painter.mark(self.played, PLAYED_MARKS[self.played], palette.warning, lit=False)
        for move in self.best:
            painter.mark(move, BEST_MARKS[move], palette.good, lit=True)
        if self._step is None:
            self._paint_tiles(painter, {})
        else:
            self._paint_step(painter, self._step, time.monotonic() - self._step_began)
        if self.cursor is not None:
            painter.cursor(self.cursor, self.position.tiles[self.cursor])
        return canvas.strips()

    def _paint_tiles(self, painter: BoardPainter, swells: dict[int, int]) -> None:
        for cell, tile in enumerate(self.position.tiles):
            if tile:
                painter.tile(painter.geometry.tile(cell), tile, swells.get(cell, 0))

    def _paint_step(self, painter: BoardPainter, step: Step, seconds: float) -> None:
        geometry, slid = painter.geometry, slide(step.before, step.turn.move)
        journeys = slid.journeys if slid else ()
        if seconds < _SLIDE_SECONDS:
            eased = 1 - (1 - seconds / _SLIDE_SECONDS) ** 2
            for source, target in journeys:
                start, end = geometry.tile(source), geometry.tile(target)
                # Whole lines, so that the number keeps its place on the tile.
                down = 2 * round((end.y - start.y) * eased / 2)
                way = Offset(round((end.x - start.x) * eased), down)
                painter.tile(start.translate(way), step.before.tiles[source])
            return
        arrivals = Counter(target for _, target in journeys)
        swells = {cell: 1 for cell, count in arrivals.items() if count > 1 and geometry.lines > 2}
        youth = max(1 - (seconds - _SLIDE_SECONDS) / _POP_SECONDS, 0)
        swells[step.turn.spawn.cell] = -round(youth * (geometry.lines - 1) / 2)
        self._paint_tiles(painter, swells)

    def on_click(self, event: events.Click) -> None:
        geometry, origin = self._placement()
        x, line = (event.get_content_offset(self) or event.offset) - origin
        for cell in range(len(self.position.tiles)):
            place = geometry.tile(cell)
            if place.contains(x, 2 * line) or place.contains(x, 2 * line + 1):
                self.post_message(self.CellClicked(cell))
                return
        first, last = geometry.tile(0), geometry.tile(len(self.position.tiles) - 1)
        beyond = (x < first.x, x >= last.right, 2 * line < first.y, 2 * line >= last.bottom)
        if sum(beyond) == 1 and geometry.size.contains(x, line):
            self.post_message(MoveChosen(list(Move)[beyond.index(True)]))
