"""The menu for a new game: its board, its goal, and whether it is the day's or played along."""

from typing import ClassVar

from rich.text import Text
from textual.binding import BindingType

from tui2048.game.daily import today
from tui2048.game.game import usual_goals
from tui2048.solver.rules.board import BOARDS, Board
from tui2048.solver.rules.goals import goal_name
from tui2048.text.phrases import format_count
from tui2048.ui.base.menu import Menu
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.navigation import OpenNewGame, OpenStartingTiles, StartDaily, StartGame
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.widgets.key_bar import button


class NewGameMenu(Menu):
    KEY_SCOPE = "new_game"
    BINDINGS: ClassVar[list[BindingType]] = [
        bind("choose", "n", "choose"),
        bind("change_goal.left", "left,a,h", "change_goal(-1)"),
        bind("change_goal.right", "right,d,l", "change_goal(1)"),
        bind("switch_along", "p", "switch_along"),
        bind("switch_daily", "t", "switch_daily"),
    ]

    def __init__(self, request: OpenNewGame, advisors: Advisors) -> None:
        self._has_one_table = advisors.has_one_table
        self._boards = (request.current,) if self._has_one_table else BOARDS
        super().__init__("New game", self._boards.index(request.current))
        self._request = request
        self._wanted_goal, self._is_along = request.goal, request.is_along
        self._is_daily = False

    @property
    def _goal(self) -> int | None:
        """A board that is too small for the wanted goal is played for points."""
        goal = self._wanted_goal
        return goal if goal and self._boards[self.selected].allows_goal(goal) else None

    def rows(self) -> list[tuple[str, str]]:
        describe = self._daily_score if self._is_daily else self._best_scores
        return [(str(board), describe(board)) for board in self._boards]

    def notes(self) -> list[Text]:
        palette = self.palette
        goal = Text(goal_name(self._goal) if self._goal else "points", "bold")
        if not self._has_one_table:
            easier = button(palette, "←", "", "change_goal(-1)")
            goal = Text.assemble(easier, goal, " ", button(palette, "→", "", "change_goal(1)"))
        along = button(palette, "p", "Play along    ", "switch_along")
        along.append("on: you enter each new tile" if self._is_along else "off")
        daily = button(palette, "t", "Today's game  ", "switch_daily")
        daily.append("on" if self._is_daily else "off")
        if streak := self._request.scores.streak(today()):
            daily.append(f"   streak: {format_count(streak, 'day')}", palette.muted)
        return [Text(), Text.assemble(("  Play for      ", palette.muted), goal), daily, along]

    def choose(self, row: int) -> None:
        request = (
            OpenStartingTiles if self._is_along else StartDaily if self._is_daily else StartGame
        )
        self.navigate(request(self._boards[row], self._goal))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "change_goal" or not self._has_one_table

    def action_change_goal(self, direction: int) -> None:
        board = self._boards[self.selected]
        own = [
            goal for goal in (self._goal, self._request.goal) if goal and board.allows_goal(goal)
        ]
        goals = [None, *sorted({*usual_goals(board), *own})]
        self._wanted_goal = goals[(goals.index(self._goal) + direction) % len(goals)]
        self.redraw()

    def action_switch_along(self) -> None:
        self._is_along, self._is_daily = not self._is_along, False
        self.redraw()

    def action_switch_daily(self) -> None:
        self._is_along, self._is_daily = False, not self._is_daily
        self.redraw()

    def _daily_score(self, board: Board) -> str:
        score = self._request.scores.daily_score(board, today())
        return "the same tiles for everyone" if score is None else f"done today: {score:,}"

    def _best_scores(self, board: Board) -> str:
        scores = {
            "best": self._request.scores.get(board, aided=False),
            "aided": self._request.scores.get(board, aided=True),
        }
        return "   ".join(f"{label} {score:,}" for label, score in scores.items() if score)
