"""The menu of boards for a new game."""

from collections.abc import Callable
from typing import ClassVar

from textual.binding import Binding, BindingType

from tui2048.solver.rules.board import BOARDS, Board
from tui2048.storage.scores import BestScores
from tui2048.ui.screens.menu import Menu


class NewGameMenu(Menu):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("n", "choose", show=False)]

    def __init__(
        self, current: Board, only: bool, scores: BestScores, start: Callable[[Board], None]
    ) -> None:
        self._boards = (current,) if only else BOARDS
        super().__init__("New game", self._boards.index(current))
        self._scores, self._start = scores, start

    def rows(self) -> list[tuple[str, str]]:
        return [(str(board), self._best(board)) for board in self._boards]

    def choose(self, row: int) -> None:
        self.app.pop_screen()
        self._start(self._boards[row])

    def _best(self, board: Board) -> str:
        unaided, aided = (self._scores.get(board, aided) for aided in (False, True))
        return "   ".join(
            f"{label} {score:,}" for label, score in (("best", unaided), ("aided", aided)) if score
        )
