"""The menu of boards for a new game."""

from typing import ClassVar

from textual.binding import Binding, BindingType

from tui2048.solver.rules.board import BOARDS, Board
from tui2048.ui.base.menu import Menu
from tui2048.ui.navigation import OpenNewGame, StartGame
from tui2048.ui.services.advisors import Advisors


class NewGameMenu(Menu):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("n", "choose", show=False)]

    def __init__(self, request: OpenNewGame, advisors: Advisors) -> None:
        self._boards = (request.current,) if advisors.has_one_table else BOARDS
        super().__init__("New game", self._boards.index(request.current))
        self._scores = request.scores

    def rows(self) -> list[tuple[str, str]]:
        return [(str(board), self._best_scores(board)) for board in self._boards]

    def choose(self, row: int) -> None:
        self.navigate(StartGame(self._boards[row]))

    def _best_scores(self, board: Board) -> str:
        scores = {
            "best": self._scores.get(board, aided=False),
            "aided": self._scores.get(board, aided=True),
        }
        return "   ".join(f"{label} {score:,}" for label, score in scores.items() if score)
