"""Remakes assets/replay.png: `python -m docs.replay_screenshot`, with the 3x3 table built."""

import asyncio
import os
from pathlib import Path

os.environ["TEXTUAL_COLOR_SYSTEM"] = "truecolor"  # Textual reads it on import.

from docs.camera import CELL_HEIGHT, CELL_WIDTH, MARGIN, screen_html, write_png
from tui2048.formats.files import read_game
from tui2048.ui.app import Tui2048App
from tui2048.ui.review.replay import ReplayScreen

ROOT = Path(__file__).parent.parent
COLUMNS, LINES = 124, 37


async def replay_html() -> str:
    screen = ReplayScreen(read_game(str(ROOT / "tests" / "fixtures" / "replays" / "3x3.vrs")))
    app = Tui2048App(screen)
    async with app.run_test(size=(COLUMNS, LINES)) as pilot:
        async with asyncio.timeout(120):
            while not screen.text.review:
                await pilot.pause(0.1)
        await pilot.press("w")
        return screen_html(app)


if __name__ == "__main__":
    size = COLUMNS * CELL_WIDTH + 2 * MARGIN, LINES * CELL_HEIGHT + 2 * MARGIN
    write_png(asyncio.run(replay_html()), *size, ROOT / "assets" / "replay.png", scale=1)
