"""The menu of boards for a new game."""

from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from tui2048.solver.rules.board import BOARDS, Board
from tui2048.solver.rules.goals import goal_name
from tui2048.ui.base.menu import Menu
from tui2048.ui.navigation import OpenNewGame, OpenStartingTiles, StartGame
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.widgets.key_bar import button


class NewGameMenu(Menu):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("n", "choose", show=False),
        Binding("p", "switch_along", show=False),
    ]

    def __init__(self, request: OpenNewGame, advisors: Advisors) -> None:
        boards, goal = (request.current,) if advisors.has_one_table else BOARDS, request.goal
        self._choices = [(one, goal if goal and one.allows_goal(goal) else None) for one in boards]
        if goal and not advisors.has_one_table:
            self._choices.append((request.current, None))
        super().__init__("New game", boards.index(request.current))
        self._scores, self._is_along = request.scores, request.is_along

    def rows(self) -> list[tuple[str, str]]:
        return [
            (f"{board} goal {goal_name(goal)}" if goal else str(board), self._best_scores(board))
            for board, goal in self._choices
        ]

    def notes(self) -> list[Text]:
        along = button(self.palette, "p", "Play along: ", "switch_along")
        along.append("on, you enter each new tile" if self._is_along else "off")
        return [Text(), Text.assemble("  ", along)]

    def choose(self, row: int) -> None:
        request = OpenStartingTiles if self._is_along else StartGame
        self.navigate(request(*self._choices[row]))

    def action_switch_along(self) -> None:
        self._is_along = not self._is_along
        self.redraw()

    def _best_scores(self, board: Board) -> str:
        scores = {
            "best": self._scores.get(board, aided=False),
            "aided": self._scores.get(board, aided=True),
        }
        return "   ".join(f"{label} {score:,}" for label, score in scores.items() if score)
