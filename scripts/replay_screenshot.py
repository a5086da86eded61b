"""Remakes assets/screenshots/replay.png: python -m scripts.replay_screenshot"""

import asyncio
from pathlib import Path

from harness.camera import screen_html, studio, write_png
from scripts.screenshots import FOLDER
from tui2048.formats.files import read_game
from tui2048.ui.app import Tui2048App
from tui2048.ui.navigation import OpenReplay

GAME = Path(__file__).parent.parent / "tests" / "fixtures" / "replays" / "3x3.vrs"
COLUMNS, LINES = 124, 37


async def capture() -> str:
    app = Tui2048App(OpenReplay(read_game(str(GAME))))
    async with app.run_test(size=(COLUMNS, LINES)) as pilot:
        async with asyncio.timeout(120):
            while not app.screen.text.review:
                await pilot.pause(0.1)
        await pilot.press("w")
        return screen_html(app)


def main() -> None:
    with studio():
        write_png(asyncio.run(capture()), COLUMNS, LINES, FOLDER / "replay.png", scale=1)


if __name__ == "__main__":
    main()
