"""Remakes assets/screenshots from real, seeded games: python -m scripts.screenshots

Needs Chromium and the DejaVu fonts. Games and settings go to a scratch home.
"""

import asyncio
import random
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from harness.camera import screen_html, studio, write_png
from tui2048.cli.advisors import ready_advisor
from tui2048.game.game import Game
from tui2048.review.grades import Grade, grade
from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Board
from tui2048.storage.autosave import AutosavedGame
from tui2048.storage.settings import store_setting
from tui2048.ui.app import Tui2048App
from tui2048.ui.navigation import OpenPlay

FOLDER = Path(__file__).parent.parent / "assets" / "screenshots"
_ERROR_CHANCE = 0.08
_MINIMUM_SHARE = 0.97
"""An error keeps at least this share of the best value."""


@dataclass(frozen=True)
class Scene:
    name: str
    board: Board
    is_ready: Callable[[Game, Advice], bool]
    """Whether the game has reached the position to show."""
    hint: bool = True
    blunder: bool = False
    theme: str = "dark"
    details: bool = False
    size: tuple[int, int] = (80, 24)


def has_clear_choice(age: float) -> Callable[[Game, Advice], bool]:
    def is_ready(game: Game, advice: Advice) -> bool:
        grades = {grade(advice, move) for move in advice.values}
        return game.position.age >= age and len(advice.values) == 4 and len(grades) >= 3

    return is_ready


SCENES = (
    Scene("hint", Board(3, 3), has_clear_choice(470)),
    Scene("coach", Board(3, 3), has_clear_choice(220), hint=False, blunder=True, theme="light"),
    Scene("wide", Board(4, 3), has_clear_choice(1900), details=True, size=(132, 34)),
    Scene("game-over", Board(3, 3), lambda game, _: game.is_over, hint=False),
)


def play_up_to(scene: Scene, seed: int) -> AutosavedGame | None:
    """A good player's game: the best move, except for an occasional small error."""
    advisor, rng = ready_advisor(scene.board), random.Random(seed)
    autosave = AutosavedGame.new(scene.board, seed)
    while not scene.is_ready(autosave.game, advice := advisor.advise(autosave.game.position)):
        if advice.best is None:
            return None
        floor = advice.value * _MINIMUM_SHARE
        weaker = min((value, move) for move, value in advice.values.items() if value >= floor)[1]
        autosave.play(weaker if rng.random() < _ERROR_CHANCE else advice.best)
    if scene.blunder:
        worst = min(advice.values, key=advice.values.__getitem__)
        autosave.play(worst)
        if grade(advice, worst) is not Grade.BLUNDER or autosave.game.is_over:
            return None
    return autosave


async def capture(scene: Scene, autosave: AutosavedGame) -> str:
    store_setting("theme", scene.theme)
    store_setting("details", scene.details)
    app = Tui2048App(OpenPlay(autosave, hint=scene.hint))
    async with app.run_test(size=scene.size) as pilot:
        while app.screen.state.review.unanswered(1):
            await pilot.pause(0.1)
        if scene.hint:
            await pilot.press("i")
        await pilot.pause(0.2)
        return screen_html(app)


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    with studio():
        for scene in SCENES:
            games = (play_up_to(scene, seed) for seed in range(1, 1000))
            autosave = next(game for game in games if game)
            columns, lines = scene.size
            path = FOLDER / f"{scene.name}.png"
            write_png(asyncio.run(capture(scene, autosave)), columns, lines, path)
            print(path.name)


if __name__ == "__main__":
    main()
