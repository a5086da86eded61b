"""What the review screens share: their stylesheet, slow work off the screen's thread, pasting."""

import asyncio
import contextlib
import threading
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import TypeAlias, TypeVar

from textual import events

from tui2048.db.support.errors import InputError
from tui2048.formats.files import read_game
from tui2048.formats.games import parse_game
from tui2048.game.record import Record
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.rules.board import Board
from tui2048.ui.screens.base import BaseScreen
from tui2048.ui.widgets.advisor_line import AdvisorLine

Result = TypeVar("Result")
Progress: TypeAlias = Callable[[float], None]


class _AbandonedError(Exception):
    """Ends work that nobody waits for."""


async def in_thread(work: Callable[[Progress], Result], show: Progress | None = None) -> Result:
    """Run work that reports its share done. Cancelling stops it at its next report."""
    is_abandoned = threading.Event()
    share_done = 0.0

    def report(share: float) -> None:
        nonlocal share_done
        share_done = share
        if is_abandoned.is_set():
            raise _AbandonedError

    running = asyncio.ensure_future(asyncio.to_thread(work, report))
    try:
        while not (await asyncio.wait([running], timeout=0.1))[0]:
            if show:
                show(share_done)
        return running.result()
    finally:
        is_abandoned.set()
        running.cancel()


class ReviewScreen(BaseScreen):
    """Needs an AdvisorLine among its widgets."""

    # Not CSS_PATH, which Textual ignores on an app's first screen.
    DEFAULT_CSS = files("tui2048.assets").joinpath("review.tcss").read_text(encoding="utf-8")
    SCOPED_CSS = False
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (76, "-normal"), (120, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (22, "-medium"), (36, "-tall")]  # noqa: RUF012

    def __init__(self, goal: int | None) -> None:
        super().__init__()
        self.goal = goal

    async def advisor_for(self, board: Board) -> Advisor | None:
        """Wait for an advisor. If none comes, the advisor line says why."""
        line = self.query_one(AdvisorLine)
        line.use(board, self.goal)
        supply, changed = self.app.advisor_supply(board, self.goal), asyncio.Event()
        supply.listeners.append(changed.set)
        try:
            while not (supply.advisor or supply.problem):
                await changed.wait()
                changed.clear()
        finally:
            supply.listeners.remove(changed.set)
        return supply.advisor

    def on_paste(self, event: events.Paste) -> None:
        self.open_text(event.text)

    def open_text(self, text: str) -> None:
        """Replay a pasted game, or the file that the text names, as when one is dropped here."""
        if path := _existing_file(text):
            self.open_file(path)
        else:
            self._replay(lambda: parse_game(text), "pasted")

    def open_file(self, path: Path) -> None:
        self._replay(lambda: read_game(str(path)), path.name)

    def _replay(self, read: Callable[[], Record], name: str) -> None:
        from tui2048.ui.screens.review.replay import ReplayScreen

        try:
            record = read()
            if self.goal is not None:
                record.start.board.check_goal(self.goal)
        except InputError as error:
            self.app.warn(str(error))
        else:
            self.app.push_screen(ReplayScreen(record, self.goal, name))


def _existing_file(text: str) -> Path | None:
    # Terminals quote the name of a dropped file, or escape its spaces.
    name = text.strip().strip("'\"")
    for spelling in (name, name.replace("\\", "")):
        with contextlib.suppress(OSError, ValueError, RuntimeError):
            if (path := Path(spelling).expanduser().absolute()).is_file():
                return path
    return None
