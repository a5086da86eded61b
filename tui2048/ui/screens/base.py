"""What every screen has: help, a way back, and the key that builds a table."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, cast

from textual.binding import Binding, BindingType
from textual.screen import Screen

from tui2048.ui.widgets.advisor_line import AdvisorLine

if TYPE_CHECKING:
    from tui2048.ui.app import Tui2048App


@dataclass(frozen=True, slots=True)
class HelpPage:
    """A screen's help. Its keys are listed too: every binding that has a tooltip."""

    title: str
    summary: str = ""
    terms: tuple[tuple[str, str], ...] = ()
    """Words on the screen, and what they mean."""


VALUE_TERMS = (
    (
        "value",
        "The points that a move will still bring on average, if every later move is the best "
        "one. With a goal, the chance of making that tile.",
    ),
    ("regret", "What a move cost you: the best move's value minus its own. 0 is perfect play."),
    (
        "luck",
        "What the new tiles gave or took, compared with an average tile. Your final score is "
        "the score expected at the start, plus luck, minus regret.",
    ),
    (
        "grades",
        "By the share of the best value that a move keeps: best; good from 99.9%; inaccuracy "
        "from 99%; mistake from 90%; blunder below that.",
    ),
    ("exact", "The number comes from a complete solution of the board."),
    ("≥ bound", "From a partial table: the truth is at least this."),
    ("≈ estimate", "An educated guess, where no table holds the position. It can be wrong."),
)


class BaseScreen(Screen[None]):
    HELP_PAGE: ClassVar[HelpPage] = HelpPage("Help")
    AUTO_FOCUS = ""
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("question_mark,f1", "help", "help", key_display="?"),
        Binding("escape", "back", "back", key_display="esc", tooltip="Go back"),
        Binding("B", "build", "build", show=False, tooltip="Start or stop an offered table build"),
        Binding("o", "settings", "options", show=False, tooltip="Options: theme, animation"),
        Binding("q", "quit", "quit", tooltip="Quit"),
    ]

    @property
    def app(self) -> "Tui2048App":  # type: ignore[override]
        return cast("Tui2048App", super().app)

    def action_help(self) -> None:
        from tui2048.ui.screens.help import HelpScreen

        bindings = [active.binding for active in self.active_bindings.values()]
        self.app.push_screen(HelpScreen(self.HELP_PAGE, bindings))

    def action_settings(self) -> None:
        from tui2048.ui.screens.settings import SettingsScreen

        self.app.push_screen(SettingsScreen())

    def action_back(self) -> None:
        """To the screen below; from the first screen, out of the app."""
        if len(self.app.screen_stack) > 1:
            self.app.pop_screen()
        else:
            self.app.exit()

    def action_quit(self) -> None:
        self.app.exit()

    def action_build(self) -> None:
        for line in self.query(AdvisorLine):
            if line.supply and line.supply.progress:
                line.supply.stop_build()
            elif line.supply:
                line.supply.build()
