"""The app: creates the services, and opens screens with the services that they need."""

import codecs
import functools
import gc
import importlib
import os
import pkgutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from textual.message import Message
from textual.screen import Screen

import tui2048.assets
from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.solver.rules.board import Position
from tui2048.storage.autosave import AutosavedGame, open_game
from tui2048.storage.settings import settings_path
from tui2048.text.log import showing_warnings
from tui2048.ui import navigation, screens
from tui2048.ui.keyboard.terminal_app import TerminalApp
from tui2048.ui.keyboard.textual_internals import CAN_REBIND
from tui2048.ui.palette import PALETTES, choose_palette
from tui2048.ui.services.advice_feed import HintGuard
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.services.background import abandon_background, in_background
from tui2048.ui.services.installed_tables import InstalledTables
from tui2048.ui.services.preferences import Preferences
from tui2048.ui.widgets.toast import show_warning

if TYPE_CHECKING:
    from tui2048.ui.screens.play.screen import PlayScreen
    from tui2048.ui.services.training import Training


class Tui2048App(TerminalApp):
    TITLE = "tui2048"
    CSS_PATH = Path(tui2048.assets.__file__).with_name("app.tcss")
    ENABLE_COMMAND_PALETTE = False

    def __init__(
        self,
        first: navigation.Navigation,
        tables: InstalledTables | None = None,
        has_unicode: bool = True,
    ) -> None:
        # Without ansi_color, Textual answers NO_COLOR with shades of grey.
        super().__init__(ansi_color=True if "NO_COLOR" in os.environ else None)
        self.preferences = Preferences(self._warn, self._apply_settings, has_unicode)
        self.keymap = self.preferences.keymap
        self.advisors = Advisors(tables or InstalledTables(), self.run_worker, self._warn)
        self.shared_text = ""
        """What the player last asked to share. Not every terminal lets an app copy."""
        self._first_screen = self.with_keymap(self._create_screen(first))
        for palette in PALETTES.values():
            self.register_theme(palette.theme)
        self._choose_theme()

    @functools.cached_property
    def training(self) -> "Training":
        """Created on first use, because a game's launch does not need it."""
        from tui2048.ui.services.training import Training

        return Training(self._warn)

    def get_default_screen(self) -> Screen[None]:
        return self._first_screen

    def on_mount(self) -> None:
        if self.keymap.chosen or (self.keymap.layout != "qwerty" and not CAN_REBIND):
            self.run_worker(self._check_keymap())
        if self.preferences.problem:
            self._warn(self.preferences.problem)

    async def on_unmount(self) -> None:
        if "training" in vars(self):  # Only if it was ever used.
            self.training.save()
        await self.advisors.close()

    async def _check_keymap(self) -> None:
        if problems := self.keymap.problems(await in_background(screen_types)):
            self._warn(f"In the keymap of {settings_path()}: {'; '.join(problems)}.")

    def post_message(self, message: Message) -> bool:
        if isinstance(message, navigation.Navigation):
            # It skips the queue, because the keys that wait there are meant for the new screen.
            self.call_next(self._navigate, message)
            return True
        return super().post_message(message)

    async def _navigate(self, request: navigation.Navigation) -> None:
        if isinstance(request, navigation.StartGame):
            await self._start_game(request)
        elif isinstance(request, navigation.StartDaily):
            self._start_daily(request)
        elif isinstance(request, navigation.Share):
            self._share(request.text)
        elif isinstance(request, navigation.ResumeGame):
            await self._resume_game(request.path)
        elif isinstance(request, navigation.AddToDrill):
            self._add_to_drill(request)
        else:
            await self._open_screen(request)

    async def _open_screen(self, request: navigation.Navigation) -> None:
        try:
            screen = self._create_screen(request)
        except Tui2048Error as error:
            self._warn(str(error))
        else:
            # Keys wait meanwhile, since their actions need the screen's widgets.
            await self.push_screen(self.with_keymap(screen))

    async def _start_game(self, request: navigation.StartGame) -> None:
        if playing := self._play_screen():
            self._return_to(playing)
            playing.start(request)
        else:
            autosave = AutosavedGame.new(request.start, None, request.goal, request.is_along)
            await self._open_screen(navigation.OpenPlay(autosave))

    def _start_daily(self, request: navigation.StartDaily) -> None:
        if playing := self._play_screen():
            self._return_to(playing)
            playing.start_daily(request)

    def _share(self, text: str) -> None:
        self.shared_text = text
        self.copy_to_clipboard(text)
        note = "Copied, if your terminal allows it. It is also printed when you quit."
        self.notify(f"{text}\n\n{note}", timeout=10, markup=False)

    async def _resume_game(self, path: Path) -> None:
        playing = self._play_screen()
        try:
            autosave = (playing and playing.state.held_game(path)) or self._open_game(path)
        except (Tui2048Error, OSError) as error:
            self._warn(f"Cannot resume this game: {error}.")
            return
        autosave.resume()
        if playing:
            self._return_to(playing)
            playing.resume(autosave)
        else:
            await self._open_screen(navigation.OpenPlay(autosave))

    def _add_to_drill(self, request: navigation.AddToDrill) -> None:
        try:
            is_saved = self.training.add_position(request.position, request.goal)
        except InputError as error:
            self._warn(f"Not added to the drill: {error}.")
        else:
            news = "Added to the drill." if is_saved else "Added to the drill, but not saved."
            self.notify(news, timeout=2)

    def _open_game(self, path: Path) -> AutosavedGame:
        """A table that the player named fixes the board and the goal."""
        spec = self.advisors.named_table()
        return open_game(path, spec.board, spec.goal) if spec else open_game(path)

    def _play_screen(self) -> "PlayScreen | None":
        from tui2048.ui.screens.play.screen import PlayScreen

        return next((one for one in self.screen_stack if isinstance(one, PlayScreen)), None)

    def _hint_guard(self, unfinished: Position | None = None) -> HintGuard:
        # The first screen is created before there is a stack of screens.
        playing = self._play_screen() if self.is_running else None
        return HintGuard(playing.state.autosave if playing else None, unfinished)

    def _return_to(self, screen: Screen[None]) -> None:
        while self.screen is not screen:
            self.pop_screen()

    def _create_screen(self, request: navigation.Navigation) -> Screen[None]:
        """Each screen is imported on first use, so that a launch loads only one."""
        match request:
            case navigation.OpenPlay():
                from tui2048.ui.screens.play.screen import PlayScreen

                return PlayScreen(request, self.advisors, self.preferences)
            case navigation.OpenNewGame():
                from tui2048.ui.screens.new_game import NewGameMenu

                self.clear_notifications()  # A shared result would cover the menu.
                return NewGameMenu(request, self.advisors)
            case navigation.OpenStartingTiles():
                from tui2048.ui.screens.starting_tiles import StartingTilesScreen

                guard = self._hint_guard()
                return StartingTilesScreen(request, self.advisors, self.preferences, guard)
            case navigation.OpenEditor():
                from tui2048.ui.screens.editor import EditorScreen

                return EditorScreen(request, self.advisors, self.preferences, self._hint_guard())
            case navigation.OpenReplay():
                from tui2048.ui.screens.replay.screen import ReplayScreen

                return ReplayScreen(request, self.advisors, self.preferences)
            case navigation.OpenBrowser():
                from tui2048.ui.screens.browser.screen import BrowserScreen

                return BrowserScreen(request, self.advisors)
            case navigation.OpenFoundGames():
                from tui2048.ui.screens.found_games import FoundGamesScreen

                return FoundGamesScreen(request)
            case navigation.OpenTraining():
                from tui2048.ui.screens.training import TrainingScreen

                return TrainingScreen(request, self.advisors, self.training)
            case navigation.OpenPlayout():
                from tui2048.ui.screens.playout import PlayoutScreen

                guard = self._hint_guard()
                return PlayoutScreen(request, self.advisors, self.preferences, self.training, guard)
            case navigation.OpenDrill() | navigation.OpenPuzzles():
                from tui2048.ui.screens.drill.screen import DrillScreen

                guard = self._hint_guard()
                return DrillScreen(request, self.advisors, self.preferences, self.training, guard)
            case navigation.OpenSideLine():
                from tui2048.ui.screens.side_line.screen import SideLineScreen

                guard = self._hint_guard(request.unfinished)
                return SideLineScreen(request, self.advisors, self.preferences, guard)
            case navigation.OpenWhy():
                from tui2048.ui.screens.why.screen import WhyScreen

                guard = self._hint_guard(request.unfinished)
                return WhyScreen(request, self.advisors, self.preferences, guard)
            case navigation.OpenPrompt():
                from tui2048.ui.screens.prompt import PromptScreen

                return PromptScreen(request)
            case navigation.OpenConfirm():
                from tui2048.ui.screens.confirm import ConfirmScreen

                return ConfirmScreen(request)
            case navigation.OpenHelp():
                from tui2048.ui.screens.help import HelpScreen

                return HelpScreen(request)
            case navigation.OpenSettings():
                from tui2048.ui.screens.settings import SettingsMenu

                return SettingsMenu(self.preferences)
        raise TypeError(f"no screen answers {type(request).__name__}")

    def _warn(self, message: str) -> None:
        show_warning(self, message)

    def _choose_theme(self) -> None:
        wanted = self.preferences.settings.theme
        self.theme = choose_palette(wanted, self.console.color_system, self.no_color).theme.name

    def _apply_settings(self) -> None:
        self.change_keymap(self.preferences.keymap)
        self._choose_theme()
        for screen in self.screen_stack:
            for widget in screen.query("*"):
                widget.refresh()


def screen_types() -> list[type[Screen[Any]]]:
    """Imports every screen, which a launch otherwise avoids."""
    found: list[type[Screen[Any]]] = []
    for module in pkgutil.walk_packages(screens.__path__, f"{screens.__name__}."):
        for item in vars(importlib.import_module(module.name)).values():
            if isinstance(item, type) and item.__module__ == module.name and Screen in item.__mro__:
                found.append(item)
    return found


def require_terminal() -> None:
    if not all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr)):
        raise InputError(
            "this command needs a terminal for its input and output; "
            "`eval`, `analyze` and `simulate` work without one"
        )


def _reduce_key_latency() -> None:
    # While a thread loads or compiles kernels, a key gets the interpreter back sooner.
    sys.setswitchinterval(0.001)
    # Drawing makes many objects and few cycles. By default a full collection would run every
    # second or two, and each one delays a key noticeably.
    gc.freeze()
    gc.set_threshold(700, 5, 2000)


def run_app(first: navigation.Navigation, table: str | None = None) -> int:
    """Run the app until the player leaves, and return the exit status."""
    require_terminal()
    has_unicode = codecs.lookup(sys.stderr.encoding).name.startswith("utf")
    app = Tui2048App(first, InstalledTables(table), has_unicode)
    _reduce_key_latency()
    with showing_warnings(functools.partial(show_warning, app)):
        app.run()
    status = app.exit_status
    if app.shared_text and status == 0:
        print(app.shared_text, flush=True)
    abandon_background(status)
    return status
