import math

import pytest

from tests.plain_solver import plain_solver
from tests.ui.driver import playing
from tui2048.game.tally import KEPT_GAMES
from tui2048.storage.kept_game import resume_game
from tui2048.storage.saved import Mark, saved_game_paths


async def test_flat_out_the_mean_meets_the_expectation():
    async with playing(autoplay=True, speed=math.inf) as player:
        tally = player.screen.autoplayer.tally
        await player.until(lambda: tally.games >= 150)
        await player.press("space")
        await player.see(f"Mean of {tally.games} {tally.mean:.0f} ±")
        await player.see("Expected 67.0")
        assert abs(tally.mean - 66.964) < 4 * tally.error
    assert len(saved_game_paths()) <= KEPT_GAMES + 2
    assert resume_game(None, pytest.fail) is None


async def test_pause_step_speed_and_taking_over():
    async with playing("3x2", autoplay=True, speed=1) as player:
        await player.until(lambda: player.game.steps)
        await player.press("space")
        await player.see("Paused 1 moves/s")
        await player.advised()
        moves, best = len(player.game.steps), player.state.advice.best
        await player.press("full_stop", "plus", "plus", "minus")
        await player.see("Paused 2 moves/s")
        assert [step.turn.move for step in player.game.steps[moves:]] == [best]
        await player.press("space", player.game.legal_moves[0])
        assert not player.state.is_autoplay and not player.screen.autoplayer.is_running
        await player.see("tab assistant")
    assert resume_game(None, pytest.fail).marks == {Mark.AUTOPLAY}


async def test_a_players_game_finished_by_autoplay_stays_on_screen_and_out_of_the_mean():
    async with playing() as player:
        await player.press(player.game.legal_moves[0], "p", *["plus"] * 9)
        await player.see("GAME OVER")
        await player.see("Paused")
        assert player.screen.autoplayer.tally.games == 0


async def test_from_a_position_every_game_starts_there():
    async with playing("2,4/0,8", 32, autoplay=True, speed=math.inf) as player:
        await player.until(lambda: player.screen.autoplayer.tally.games >= 5)
        assert str(player.game.start) == "2,4/0,8"
        chance = plain_solver(player.state.board, 32).advise(player.game.start).value
        await player.see(f"Expected {chance:.3%}")
