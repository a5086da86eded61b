"""The base of the screens that review and train: their stylesheet, and pasted games."""

import contextlib
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

from textual import events

from tui2048.db.support.errors import InputError
from tui2048.formats.files import read_game
from tui2048.formats.games import parse_game
from tui2048.game.record import Record
from tui2048.storage.saved_games import among_saved_games
from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.navigation import OpenReplay


class StudyScreen(BaseScreen):
    # Not CSS_PATH, which Textual ignores on an app's first screen.
    DEFAULT_CSS = files("tui2048.assets").joinpath("review.tcss").read_text(encoding="utf-8")
    SCOPED_CSS = False
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (76, "-normal"), (120, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (22, "-medium"), (36, "-tall")]  # noqa: RUF012

    asked_goal: int | None = None
    """A game opened from here is judged by this goal, and without one by its own."""

    def on_paste(self, event: events.Paste) -> None:
        self.open_text(event.text)

    def open_text(self, text: str) -> None:
        """Replay a pasted game, or the file that the text names, as when one is dropped here."""
        if path := existing_path(text, Path.is_file):
            self.open_file(path)
        else:
            self._replay(lambda: parse_game(text), "pasted")

    def open_file(self, path: Path) -> None:
        self._replay(lambda: read_game(str(path)), path.name, among_saved_games(path))

    def _replay(self, read: Callable[[], Record], name: str, saved_as: Path | None = None) -> None:
        try:
            record = read()
        except InputError as error:
            self.warn(str(error))
        else:
            self.navigate(OpenReplay(record, self.asked_goal, name, saved_as))


def existing_path(text: str, is_wanted: Callable[[Path], bool]) -> Path | None:
    # Terminals quote the name of a dropped file, or escape its spaces.
    name = text.strip().strip("'\"")
    for spelling in (name, name.replace("\\", "")):
        with contextlib.suppress(OSError, ValueError, RuntimeError):
            if spelling and is_wanted(path := Path(spelling).expanduser().absolute()):
                return path
    return None
