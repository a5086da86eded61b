"""Runs the play screen under Textual's pilot, and reads what it shows."""

import asyncio
import contextlib

from textual import events

from tests.plain_solver import plain_solver
from tests.ui.given_advisors import GivenAdvisors
from tui2048.formats.positions import parse_position
from tui2048.solver.rules.board import Board
from tui2048.storage.kept_game import KeptGame
from tui2048.ui.app import Tui2048App
from tui2048.ui.screens.play.screen import PlayScreen

SOLVED = GivenAdvisors(plain_solver)


class Player:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app
        self.screen = pilot.app.screen
        self.state = self.screen.state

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
        await self.until(lambda: not self.state.assessment.wanted(1))
        await self.until(lambda: not self.screen.query_one("BoardView").is_moving)
        await self.press()


@contextlib.asynccontextmanager
async def playing(start="2x2", goal=None, *, size=(80, 24), tables=SOLVED, seed=1, **options):
    if isinstance(start, str):
        start = KeptGame.new(Board.parse(start) if "x" in start else parse_position(start), seed)
    app = Tui2048App(PlayScreen(start, goal, seed=seed, **options), tables)
    async with app.run_test(size=size) as pilot:
        yield Player(pilot)
