"""The why screen's row of boards: the position, then what each of two moves makes of it."""

from collections.abc import Callable, Sequence
from functools import partial

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from tui2048.game.record import Step
from tui2048.review.why.explanation import Explanation, Outlook
from tui2048.solver.rules.board import Position
from tui2048.ui.screens.why.heat import HeatBoard
from tui2048.ui.screens.why.layout import HEADING_LINES, WhyLayout
from tui2048.ui.widgets.board import BoardOptions, BoardView
from tui2048.ui.widgets.text_block import TextBlock


class Boards(Horizontal):
    def __init__(
        self, position: Position, options: BoardOptions, heading: Callable[[int, int], list[Text]]
    ) -> None:
        """`heading` takes 0 for the best move or 1 for the other, and the width."""
        super().__init__()
        self._before = BoardView(position, options)
        self._best, self._other = HeatBoard(position, options), HeatBoard(position, options)
        self._columns = (
            Vertical(TextBlock(lambda _: [Text("Position", "bold")], id="before"), self._before),
            Vertical(TextBlock(partial(heading, 0), id="best"), self._best),
            Vertical(TextBlock(partial(heading, 1), id="other"), self._other),
        )
        self.visible = False

    def compose(self) -> ComposeResult:
        yield from self._columns

    def arrange_for(self, layout: WhyLayout) -> None:
        first, *others = self._columns
        self.styles.height = HEADING_LINES + layout.board.height
        first.display = layout.before is not None
        if layout.before:
            first.styles.width, self._before.styles.height = layout.before
        for column in others:
            column.styles.width = layout.board.width

    def show(self, explanation: Explanation, outlooks: Sequence[Outlook]) -> None:
        """The best move's outlook, and the other's if there is one."""
        best, *others = (outlook.move for outlook in outlooks)
        self._before.show(explanation.position, [best], others[0] if others else None)
        for board, outlook in zip((self._best, self._other), outlooks, strict=False):
            board.show_outlook(outlook, explanation.advice.value, explanation.goal)
        self._columns[-1].display = bool(others)

    def show_line(self, steps: Sequence[Step], shown: int) -> None:
        """On the last board. It marks the new tile, and points to the move that comes next."""
        following = [step.turn.move for step in steps[shown : shown + 1]]
        self._other.hide_outlook()
        if shown:
            last = steps[shown - 1]
            self._other.show(last.after, following, cursor=last.turn.spawn.cell)
        else:
            self._other.show(steps[0].before, played=following[0])
