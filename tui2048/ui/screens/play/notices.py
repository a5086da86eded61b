"""What the play screen says in passing: a warning, a game left, a goal made, a failed save."""

from collections.abc import Iterable

from textual.screen import Screen

from tui2048.game.aid import Aid
from tui2048.solver.rules.goals import goal_name
from tui2048.storage.autosave import AutosavedGame
from tui2048.ui.keyboard.keymap import key_prompt
from tui2048.ui.widgets.toast import show_warning


class Notices:
    def __init__(self, screen: Screen[None], warnings: Iterable[str]) -> None:
        self._screen = screen
        self._waiting = list(warnings)
        self._is_open = False
        self._was_saving = True

    def warn(self, message: str) -> None:
        """Before the screen is mounted, the warning waits for `show_waiting`."""
        if self._is_open and self._screen.is_attached:
            show_warning(self._screen.app, message)
        else:
            self._waiting.append(message)

    def show_waiting(self) -> None:
        self._is_open = True
        while self._waiting:
            show_warning(self._screen.app, self._waiting.pop(0))

    def check_saving(self, autosave: AutosavedGame) -> None:
        """Warns once each time that saving stops."""
        file = autosave.file
        if file.problem and self._was_saving:
            self.warn(f"This game is not being saved: {file.problem} ({file.path.parent})")
        self._was_saving = not file.problem

    def game_left(self) -> None:
        self._screen.notify("The game that you left is among your saved games, where it can go on.")

    def check_daily(self, autosave: AutosavedGame) -> None:
        """Call when a game is taken up."""
        if autosave.day and not autosave.game.steps and Aid.UNDO in autosave.aids:
            self._screen.notify("You have seen today's tiles, so this try counts as undo.")

    def goal_made(self, goal: int, next_goal: int | None) -> None:
        news = [f"★ You made {goal_name(goal)}!"]
        if next_goal:
            offer = key_prompt("switch_aim", "c", f"go for {goal_name(next_goal)} instead")
            news += ["The game goes on for points.", offer]
        self._screen.notify(" ".join(news), markup=False)

    def no_move_beyond_goal(self) -> None:
        self.warn("The goal is made, and this table knows no best move beyond it.")
