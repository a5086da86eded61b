"""Choosing a goal, making it, and playing on."""

from tests.ui.driver import playing
from tui2048.game.usual_goals import usual_goals
from tui2048.solver.rules.board import Board
from tui2048.storage.settings import store_setting


def test_the_usual_goals_end_with_the_boards_ultimate_one():
    assert usual_goals(Board(3, 3)) == [128, 256, 256 + 128, 512, 512 + 256, 1024, 1024 + 512]
    assert usual_goals(Board(2, 2)) == [8, 16, 16 + 8, 32, 32 + 16]


async def test_the_goal_is_chosen_for_the_selected_board():
    async with playing("3x2") as player:
        await player.press("n", "left")
        await player.see("Play for ← 128+64 →")
        await player.press("down")
        await player.see("Play for ← points →")
        await player.click("←")
        await player.press("enter")
        assert (str(player.state.board), player.game.goal) == ("2x2", 32 + 16)
        await player.see("Chance of 32+16")


async def test_with_the_assistant_off_the_goal_shows_and_making_it_is_announced_once():
    store_setting("assistant", "off")
    async with playing("8,8/0,8", 16 + 8) as player:
        await player.see("2x2 goal 16+8")
        await player.press("left")
        await player.see("2x2 ★ 16+8")
        await player.press(player.game.legal_moves[0])
        assert player.warnings.count("You made 16+8!") == 1
