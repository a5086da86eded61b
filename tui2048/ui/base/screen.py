"""What every screen has: help, options, a way back, a table's build, and pasting."""

import os
from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path
from typing import ClassVar, TypeVarTuple

from textual import events
from textual.binding import BindingType
from textual.screen import Screen

from tui2048.db.support.errors import InputError
from tui2048.formats.files import FoundGame, games_in, games_in_file
from tui2048.formats.paths import paths_in
from tui2048.game.record import Record
from tui2048.solver.rules.board import Position
from tui2048.storage.saved_games import among_saved_games
from tui2048.ui.base.advisor_line import AdvisorLine
from tui2048.ui.help_page import HelpPage
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.navigation import (
    Navigation,
    OpenEditor,
    OpenFoundGames,
    OpenHelp,
    OpenReplay,
    OpenSettings,
)
from tui2048.ui.palette import PALETTES, Palette
from tui2048.ui.widgets.text_block import TextBlock
from tui2048.ui.widgets.toast import show_warning

_COMMON_ACTIONS = ("back", "build", "settings", "quit")
_PASTED = "pasted"
"""The name of a pasted game, with which its errors begin."""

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

    asked_goal: int | None = None
    """A game opened from here is judged by this goal, and without one by its own."""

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

    def on_paste(self, event: events.Paste) -> None:
        self.open_text(event.text)

    def open_text(self, text: str) -> None:
        """Open what was pasted, or the files that it names, as it does when they are dropped."""
        names = paths_in(text)
        if len(names) > 1 or any(map(_is_slow_to_read, names)):
            self.navigate(OpenFoundGames(names, goal=self.asked_goal))
        elif names:
            self.open_file(names[0])
        else:
            try:
                self._open_games(games_in(_PASTED, text))
            except InputError as error:
                self.warn(f"Cannot use what was {error}")

    def open_file(self, name: str) -> None:
        try:
            self._open_games(games_in_file(name))
        except InputError as error:
            self.warn(str(error))

    def _open_games(self, games: list[FoundGame]) -> None:
        if len(games) > 1:
            self.navigate(OpenFoundGames(games=games, goal=self.asked_goal))
        else:
            (game,) = games
            self.open_game(game.read(), game.short_title, among_saved_games(Path(game.name)))

    def open_game(self, record: Record, name: str, saved_as: Path | None) -> None:
        if record.turns or saved_as:
            self.navigate(OpenReplay(record, self.asked_goal, name, saved_as))
        else:
            self.open_position(record.start)

    def open_position(self, position: Position) -> None:
        self.navigate(OpenEditor(position, self.asked_goal))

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


def _is_slow_to_read(name: str) -> bool:
    """Whether it is a folder, a pipe or a device, for which no key should wait."""
    return os.path.exists(name) and not os.path.isfile(name)  # noqa: PTH110, PTH113
