"""Remakes assets/screenshots/game.gif, from a real game: python -m scripts.recording

It plays with hints on, errs and asks why. It needs Chromium and the extra `pictures`.
"""

import asyncio
import itertools
import tempfile
from pathlib import Path

from PIL import Image

from harness.camera import screen_html, studio, write_png
from scripts.screenshots import FOLDER, Scene, play_up_to
from tui2048.cli.advisors import ready_advisor
from tui2048.game.game import Game
from tui2048.review.grades import Grade, grade
from tui2048.review.why.explain import explain
from tui2048.review.why.flat import flattened
from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Board, Move
from tui2048.storage.autosave import AutosavedGame
from tui2048.storage.settings import store_setting
from tui2048.ui.app import Tui2048App
from tui2048.ui.navigation import OpenPlay

BOARD, COLUMNS, LINES = Board(3, 3), 80, 24
_MOVES_SHOWN = 7


def instructive_mistake(game: Game, advice: Advice) -> Move | None:
    """A mistake that a short line of play explains."""
    if game.position.age < 400 or len(advice.values) < 3:
        return None
    mistakes = [move for move in advice.values if grade(advice, move) is Grade.MISTAKE]
    if mistakes:
        reasons = flattened(explain(ready_advisor(BOARD), game.position, None))
        return next((move for move in mistakes if reasons[move].cause == "line"), None)
    return None


def script() -> tuple[AutosavedGame, list[tuple[str, int]]]:
    """A game, and the keys to press in it, each with how many milliseconds its screen is shown."""
    scene = Scene("game", BOARD, lambda game, advice: bool(instructive_mistake(game, advice)))
    played = next(filter(None, (play_up_to(scene, seed) for seed in itertools.count(1)))).game
    mistake = instructive_mistake(played, ready_advisor(BOARD).advise(played.position))
    moves = [step.turn.move for step in played.steps]
    autosave = AutosavedGame.new(BOARD, played.seed)
    for move in moves[:-_MOVES_SHOWN]:
        autosave.play(move)
    keys = [(str(move), 900) for move in moves[-_MOVES_SHOWN:]]
    return autosave, [*keys, (str(mistake), 2500), ("v", 7000)]


async def capture(autosave: AutosavedGame, keys: list[str]) -> list[str]:
    store_setting("theme", "dark")
    frames = []
    async with Tui2048App(OpenPlay(autosave, hint=True)).run_test(size=(COLUMNS, LINES)) as pilot:
        while pilot.app.screen.state.review.unanswered(1):
            await pilot.pause(0.1)
        for key in keys:
            await pilot.press(key)
            await pilot.pause(0.5)
            while getattr(pilot.app.screen, "explanation", True) is None:
                await pilot.pause(2)
            frames.append(screen_html(pilot.app))
    return frames


def picture_of(frame: str) -> Image.Image:
    with tempfile.TemporaryDirectory() as folder:
        write_png(frame, COLUMNS, LINES, path := Path(folder, "frame.png"), scale=1)
        return Image.open(path).convert("RGB")


def main() -> None:
    with studio():
        ready_advisor(BOARD, goal=512)  # For the chance of the next large tile.
        autosave, presses = script()
        keys, durations = map(list, zip(*presses, strict=True))
        first, *rest = map(picture_of, asyncio.run(capture(autosave, keys)))
    first.save(FOLDER / "game.gif", save_all=True, append_images=rest, duration=durations, loop=0)


if __name__ == "__main__":
    main()
