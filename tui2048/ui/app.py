"""The one app. It starts on any screen, and holds what the screens share."""

import asyncio
import codecs
import dataclasses
import gc
import os
import signal
import sys
from pathlib import Path
from typing import Any, ClassVar

from textual.app import App
from textual.binding import Binding, BindingType
from textual.screen import Screen

import tui2048.assets
from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.game.record import Record
from tui2048.solver.rules.board import Board, Position
from tui2048.storage.settings import Settings, load_settings, store_setting
from tui2048.text import printable
from tui2048.ui.palette import PALETTES, Palette, choose_palette
from tui2048.ui.services.advisor_supply import AdvisorSupply, InstalledTables
from tui2048.ui.services.background import abandon_background


class Tui2048App(App[None]):
    TITLE = "tui2048"
    CSS_PATH = Path(tui2048.assets.__file__).with_name("app.tcss")
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+c", "interrupt", show=False, priority=True)
    ]

    def __init__(self, first_screen: Screen[Any], tables: InstalledTables | None = None) -> None:
        # Otherwise Textual answers NO_COLOR with shades of grey.
        super().__init__(ansi_color=True if "NO_COLOR" in os.environ else None)
        self.tables = tables or InstalledTables()
        self.has_blocks = True
        """Whether the terminal's encoding has the letters that large digits are drawn with."""
        self._first_screen = first_screen
        self._supplies: dict[tuple[Board, int | None], AdvisorSupply] = {}
        self._settings_problem: str | None = None
        try:
            self.settings = load_settings()
        except Tui2048Error as error:
            self.settings = Settings()
            self._settings_problem = f"{error}. Using the default settings."
        for palette in PALETTES.values():
            self.register_theme(palette.theme)
        self.theme = self.palette.theme.name

    @property
    def palette(self) -> Palette:
        return choose_palette(self.settings.theme, self.console.color_system, self.no_color)

    def get_default_screen(self) -> Screen[Any]:
        return self._first_screen

    def on_mount(self) -> None:
        if sys.platform != "win32" and not self.is_headless:
            # Leave as on a key, so that the terminal is put back and a build is stopped.
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, self.action_interrupt)
        if self._settings_problem:
            self.warn(self._settings_problem)

    async def on_unmount(self) -> None:
        for supply in self._supplies.values():
            await supply.close()

    def warn(self, message: str) -> None:
        """Show a passing warning. Any text is safe."""
        self.notify(printable(message), severity="warning", markup=False, timeout=8)

    def change_setting(self, name: str, value: Any) -> None:
        self.settings = dataclasses.replace(self.settings, **{name: value})
        self.theme = self.palette.theme.name
        for screen in self.screen_stack:
            for widget in screen.query("*"):
                widget.refresh()
        try:
            store_setting(name, value)
        except (Tui2048Error, OSError) as error:
            if not self._settings_problem:
                self._settings_problem = f"Settings are not being saved: {error}"
                self.warn(self._settings_problem)

    def advisor_supply(self, board: Board, goal: int | None) -> AdvisorSupply:
        if (board, goal) not in self._supplies:
            self._supplies[board, goal] = AdvisorSupply(self, self.tables, board, goal)
        return self._supplies[board, goal]

    def play_from(self, position: Position, goal: int | None = None) -> None:
        """Go to the play screen, with a new game that starts at this position."""
        from tui2048.storage.kept_game import KeptGame
        from tui2048.ui.screens.play.screen import PlayScreen

        playing = next((one for one in self.screen_stack if isinstance(one, PlayScreen)), None)
        if playing is None:
            self.push_screen(PlayScreen(KeptGame.new(position), goal))
            return
        while self.screen is not playing:
            self.pop_screen()
        playing.start(position, goal or playing.state.goal)

    def review(self, record: Record, goal: int | None) -> None:
        from tui2048.ui.screens.review.replay import ReplayScreen

        self.push_screen(ReplayScreen(record, goal))

    def browse(self, goal: int | None) -> None:
        from tui2048.ui.screens.review.browser import BrowserScreen

        self.push_screen(BrowserScreen(goal))

    def action_interrupt(self) -> None:
        self.exit(return_code=130)


def require_terminal() -> None:
    if not all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr)):
        raise InputError(
            "this command needs a terminal for its input and output; "
            "`eval`, `analyze` and `simulate` work without one"
        )


def _favour_keys() -> None:
    # While a thread loads or compiles kernels, keys get the interpreter back sooner.
    sys.setswitchinterval(0.001)
    # Drawing makes many objects and few cycles. By default a full collection, which takes as long
    # as a key may, would come every second or two.
    gc.freeze()
    gc.set_threshold(700, 5, 2000)


def run_app(first_screen: Screen[Any], table: str | None = None) -> int:
    """Run the app until the player leaves, and return the exit status."""
    require_terminal()
    _favour_keys()
    app = Tui2048App(first_screen, InstalledTables(table))
    app.has_blocks = codecs.lookup(sys.stderr.encoding).name.startswith("utf")
    app.run()
    status = app.return_code or 0
    abandon_background(status)
    return status
