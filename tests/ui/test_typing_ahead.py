"""Keys that arrive together, while a screen is still opening or already closing."""

import threading

import pytest

from tests.games import FIXTURES
from tests.plain_solver import plain_solver
from tests.review.advisors import BOARD, altered
from tests.ui.driver import playing
from tui2048.ui.screens.replay.screen import ReplayScreen


@pytest.mark.parametrize(
    "keys", [("question_mark", "j", "escape"), ("e", "escape"), ("g", "d", "escape", "escape")]
)
async def test_a_screen_takes_keys_before_it_is_drawn(keys):
    def advisor(board, goal):
        """With no saved game the drill is on 3x3, which the plain solver would never finish."""
        return plain_solver(board, goal) if board == BOARD else None

    async with playing("3x2", advisor=advisor) as player:
        await player.press(*keys)
        await player.see("Move 0")
        assert player.app.screen is player.screen


@pytest.mark.parametrize("row", range(3))
async def test_a_training_screen_can_be_left_before_it_is_drawn(row):
    async with playing("3x2") as player:
        await player.press("t", *["down"] * row)
        await player.see("Play-out")
        await player.press("enter", "escape", "escape")
        await player.see("Move 0")
        assert player.app.screen is player.screen


async def test_a_second_enter_in_a_prompt_leaves_the_screen_below_open():
    async with playing("3x2") as player:
        await player.press("left", "down", "right", "up")
        await player.type("r", "g", "2")
        await player.press("enter", "enter")
        assert isinstance(player.app.screen, ReplayScreen) and player.app.screen.index == 1


@pytest.mark.parametrize("keys", [("u",), ("e", "escape")])
async def test_best_moves_that_still_wait_are_dropped(keys):
    gate = threading.Event()
    slow = altered(lambda _, advice: gate.wait(30) and advice)
    async with playing("3x2", advisor=slow) as player:
        await player.until(lambda: player.screen.feed.advisor)
        await player.press("b", "b", "b", *keys)
        gate.set()
        await player.advised()
        assert not player.game.steps


async def test_a_folder_is_still_added_after_the_list_is_left(tmp_path):
    (tmp_path / "game").write_bytes((FIXTURES / "3x2.txt").read_bytes())
    async with playing("3x2") as player:
        await player.press("g")
        await player.paste(str(tmp_path))
        await player.click("a add all to games")
        await player.see("Add 1 game")
        await player.press("enter", "escape", "escape")
        await player.until(lambda: "Added 1 game." in player.warnings)
        assert player.app.screen is player.screen
