"""Remakes assets/screenshots from real, seeded games: python -m scripts.screenshots

Needs Chromium and the DejaVu fonts. Games and settings go to a scratch home.
"""

import asyncio
import os
import random
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import textual.constants

from benchmarks.terminal import scratch_home
from scripts.camera import CELL_HEIGHT, CELL_WIDTH, MARGIN, screen_html, write_png
from tui2048.cli.advisors import ready_advisor
from tui2048.game.game import Game
from tui2048.game.verdict import Grade, grade
from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Board
from tui2048.storage.kept_game import KeptGame
from tui2048.storage.settings import store_setting
from tui2048.ui.app import Tui2048App
from tui2048.ui.screens.play.screen import PlayScreen

FOLDER = Path(__file__).parent.parent / "assets" / "screenshots"
_SLIP_CHANCE = 0.08
_LEAST_SHARE_OF_A_SLIP = 0.97


@dataclass(frozen=True)
class Scene:
    name: str
    board: Board
    is_ripe: Callable[[Game, Advice], bool]
    """Whether the game has come to the moment to photograph."""
    hint: bool = True
    blunder: bool = False
    theme: str = "dark"
    size: tuple[int, int] = (80, 24)


def has_clear_choice(age: float) -> Callable[[Game, Advice], bool]:
    def is_ripe(game: Game, advice: Advice) -> bool:
        grades = {grade(advice, move) for move in advice.values}
        return game.position.age >= age and len(advice.values) == 4 and len(grades) >= 3

    return is_ripe


SCENES = (
    Scene("hint", Board(3, 3), has_clear_choice(470)),
    Scene("coach", Board(3, 3), has_clear_choice(220), hint=False, blunder=True, theme="light"),
    Scene("wide", Board(4, 3), has_clear_choice(1900), size=(132, 34)),
    Scene("game-over", Board(3, 3), lambda game, _: game.is_over, hint=False),
)


def play_up_to(scene: Scene, seed: int) -> KeptGame | None:
    """A good player's game: the best move, but for a small slip now and then."""
    advisor, generator = ready_advisor(scene.board), random.Random(seed)
    kept = KeptGame.new(scene.board, seed)
    while not scene.is_ripe(kept.game, advice := advisor.advise(kept.game.position)):
        if advice.best is None:
            return None
        floor = advice.value * _LEAST_SHARE_OF_A_SLIP
        slip = min((value, move) for move, value in advice.values.items() if value >= floor)[1]
        kept.play(slip if generator.random() < _SLIP_CHANCE else advice.best)
    if scene.blunder:
        worst = min(advice.values, key=advice.values.__getitem__)
        kept.play(worst)
        if grade(advice, worst) is not Grade.BLUNDER or kept.game.is_over:
            return None
    return kept


async def photograph(scene: Scene, kept: KeptGame) -> str:
    store_setting("theme", scene.theme)
    screen = PlayScreen(kept, hint=scene.hint)
    async with Tui2048App(screen).run_test(size=scene.size) as pilot:
        while screen.state.assessment.wanted(1):
            await pilot.pause(0.1)
        await pilot.press(*"i" * scene.hint)
        await pilot.pause(0.2)
        return screen_html(pilot.app)


def main() -> None:
    os.environ.pop("NO_COLOR", None)
    textual.constants.COLOR_SYSTEM = "truecolor"
    FOLDER.mkdir(exist_ok=True)
    with scratch_home() as home:
        os.environ["TUI2048_HOME"] = home
        for scene in SCENES:
            kept = next(filter(None, (play_up_to(scene, seed) for seed in range(1, 1000))))
            columns, lines = scene.size
            width, height = columns * CELL_WIDTH + 2 * MARGIN, lines * CELL_HEIGHT + 2 * MARGIN
            path = FOLDER / f"{scene.name}.png"
            write_png(asyncio.run(photograph(scene, kept)), width, height, path)
            print(path.name)


if __name__ == "__main__":
    main()
