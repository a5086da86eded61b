"""What every screen has: help, options, a way back, and the key that builds a table."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import ClassVar, TypeVarTuple

from textual.binding import BindingType
from textual.screen import Screen

from tui2048.ui.base.advisor_line import AdvisorLine
from tui2048.ui.help_page import HelpPage
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.navigation import Navigation, OpenHelp, OpenSettings
from tui2048.ui.palette import PALETTES, Palette
from tui2048.ui.widgets.text_block import TextBlock
from tui2048.ui.widgets.toast import show_warning

_COMMON_ACTIONS = ("back", "build", "settings", "quit")

Arguments = TypeVarTuple("Arguments")


class BaseScreen(Screen[None]):
    KEY_SCOPE: ClassVar[str]
    """How the ids of this screen's bindings begin. Keymaps store them, so it never changes."""
    HELP_PAGE: ClassVar[HelpPage] = HelpPage("Help")
    AUTO_FOCUS = ""
    BINDINGS: ClassVar[list[BindingType]] = [
        bind("help", "question_mark,f1", "help", "help", shown_as="?"),
        bind("back", "escape", "back", "back", "Go back", shown_as="esc"),
        bind("build", "B", "build", tooltip="Start or stop an offered table build"),
        bind("settings", "o", "settings", tooltip="Options: theme, keyboard"),
        bind("quit", "q", "quit", "quit", "Quit"),
    ]

    @property
    def palette(self) -> Palette:
        return PALETTES[self.app.theme]

    def navigate(self, request: Navigation) -> None:
        self.app.post_message(request)

    def close(self) -> bool:
        """Close this screen. False if it is not on top, as when a key typed ahead closed it."""
        is_on_top = self.app.screen is self
        if is_on_top:
            self.app.pop_screen()
        return is_on_top

    def warn(self, message: str) -> None:
        show_warning(self.app, message)

    def redraw_text(self) -> None:
        for block in self.query(TextBlock):
            block.redraw()

    def run_work(
        self,
        work: Callable[[*Arguments], Awaitable[None]],
        *arguments: *Arguments,
        group: str = "default",
    ) -> None:
        """Start a worker from a function: a coroutine cancelled at once would go unawaited."""
        call: Callable[[], Awaitable[None]] = partial(work, *arguments)
        self.run_worker(call, group=group)

    def run_exclusive(
        self,
        work: Callable[[*Arguments], Awaitable[None]],
        *arguments: *Arguments,
        group: str = "default",
    ) -> None:
        """Like `run_work`, but cancels the group's earlier work."""
        self.workers.cancel_group(self, group)
        self.run_work(work, *arguments, group=group)

    def action_help(self) -> None:
        """Open the help, in which the keys that every screen has come last."""
        active = sorted(
            self.active_bindings.values(),
            key=lambda one: (one.node is not self, one.binding.action in _COMMON_ACTIONS),
        )
        self.navigate(OpenHelp(self.HELP_PAGE, [one.binding for one in active]))

    def action_settings(self) -> None:
        self.navigate(OpenSettings())

    def action_back(self) -> None:
        """Go to the screen below, or from the first screen out of the app."""
        if len(self.app.screen_stack) > 1:
            self.close()
        else:
            self.app.exit()

    def action_quit(self) -> None:
        self.app.exit()

    def action_build(self) -> None:
        for line in self.query(AdvisorLine):
            line.toggle_build()
