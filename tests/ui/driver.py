"""Runs the app under Textual's pilot, and reads what it shows. All tests of screens use it."""

import asyncio
import contextlib
import dataclasses

from textual import events

from tests.plain_solver import plain_solver
from tui2048.formats.positions import parse_position
from tui2048.solver.rules.board import Board
from tui2048.storage.autosave import AutosavedGame
from tui2048.ui.app import Tui2048App
from tui2048.ui.navigation import OpenPlay
from tui2048.ui.services.installed_tables import InstalledTables


class StandInTables(InstalledTables):
    """Advisors from a function of the board and the goal, with nothing to build."""

    def __init__(self, open_advisor):
        super().__init__()
        self._open_advisor = open_advisor

    def open(self, board, goal):
        return self._open_advisor(board, goal)

    def offer(self, board, goal, uncovered):
        return None

    def forecast_sweep(self, board, goal, positions):
        return None


class Player:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app
        self.screen = pilot.app.screen
        """The first screen. The one on top is `app.screen`."""

    @property
    def state(self):
        return self.screen.state

    @property
    def game(self):
        return self.state.game

    @property
    def text(self):
        strips = self.app.screen._compositor.render_strips()
        return "\n".join(strip.text.rstrip() for strip in strips)

    @property
    def warnings(self):
        return " ".join(notification.message for notification in self.app._notifications)

    async def press(self, *keys):
        """All in one burst, as a held key or a script sends them."""
        for key in keys:
            self.app.post_message(events.Key(key, key if len(key) == 1 else None))
        await self.pilot.pause()
        await self.pilot.pause(0)

    async def type(self, *keys):
        """One at a time, so that a text field that one key opens gets the next."""
        await self.pilot.press(*keys)

    async def paste(self, text):
        self.app.post_message(events.Paste(text))
        await self.press()

    async def click(self, text):
        await self.see(text)
        lines = self.text.splitlines()
        y = next(y for y, line in enumerate(lines) if text in line)
        await self.pilot.click(offset=(lines[y].index(text), y))
        await self.press()

    async def until(self, condition, seconds=30):
        for _ in range(50 * seconds):
            if condition():
                return
            assert self.app.is_running
            await asyncio.sleep(0.02)
        raise AssertionError(f"it never happened; the screen shows\n{self.text}")

    async def see(self, text, seconds=30):
        await self.until(lambda: text in " ".join(self.text.split()) or text in self.text, seconds)

    async def advised(self):
        """Wait until the play screen has all its advice and has stopped animating."""
        await self.until(lambda: not self.state.review.unanswered(1))
        await self.until(lambda: not self.screen.query_one("BoardView").is_moving)
        await self.press()


@contextlib.asynccontextmanager
async def running(
    request, *, size=(80, 24), advisor=plain_solver, tables=None, toasts=True, details=True
):
    """`advisor` makes one from a board and a goal. Real `tables` take its place.

    Most tests read figures that only details show. Without `details`, the stored setting applies.
    """
    app = Tui2048App(request, tables or StandInTables(advisor))
    if details:
        app.preferences.settings = dataclasses.replace(app.preferences.settings, details=True)
    async with app.run_test(size=size, notifications=toasts) as pilot:
        yield Player(pilot)


def playing(
    start="2x2", goal=None, *, seed=1, hint=False, autoplay=False, speed=None, **app_options
):
    """The play screen, on a board, a position or a AutosavedGame. No toast covers it."""
    if isinstance(start, str):
        first = Board.parse(start) if "x" in start else parse_position(start)
        start = AutosavedGame.new(first, seed, goal)
    request = OpenPlay(start, seed=seed, hint=hint, autoplay=autoplay, speed=speed)
    return running(request, toasts=False, **app_options)
