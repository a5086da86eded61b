import gc
import math

import pytest

from tests.plain_solver import plain_solver
from tests.ui.driver import playing
from tui2048.formats.files import read_game
from tui2048.game.aid import Aid
from tui2048.storage.autoplay_games import RECENT_GAMES
from tui2048.storage.autosave import resume_game
from tui2048.storage.saved_games import saved_game_paths


async def test_flat_out_the_mean_meets_the_expectation():
    async with playing(autoplay=True, speed=math.inf) as player:
        results = player.screen.autoplayer.results
        await player.until(lambda: results.count >= 150)
        await player.press("space")
        await player.see(f"Mean of {results.count} {results.mean:.0f} ±")
        await player.see("Expected 67.0")
        assert abs(results.mean - 66.964) < 4 * results.standard_error
    assert len(saved_game_paths()) <= RECENT_GAMES + 2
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
    assert resume_game(None, pytest.fail).aids == {Aid.AUTOPLAY}


async def test_a_players_game_finished_by_autoplay_stays_on_screen_and_out_of_the_mean():
    async with playing() as player:
        await player.press(player.game.legal_moves[0], "p", *["plus"] * 9)
        await player.see("GAME OVER")
        await player.see("Paused")
        assert player.screen.autoplayer.results.count == 0


async def test_from_a_position_every_game_starts_there():
    async with playing("2,4/0,8", 32, autoplay=True, speed=math.inf) as player:
        await player.until(lambda: player.screen.autoplayer.results.count >= 5)
        assert str(player.game.start) == "2,4/0,8"
        chance = plain_solver(player.state.board, 32).advise(player.game.start).value
        await player.see(f"Expected {chance:.3%}")


async def test_a_game_that_the_player_takes_over_at_its_end_is_not_deleted():
    async with playing(autoplay=True, speed=100) as player:
        await player.until(lambda: player.game.is_over)
        path, results = player.state.autosave.file.path, player.screen.autoplayer.results
        await player.press("u", "u")
        await player.press(player.game.legal_moves[-1])
        record = player.game.record
        await player.press("n", "n", "p", *["plus"] * 3)
        await player.until(lambda: results.count > 3 * RECENT_GAMES)
    assert read_game(str(path)) == record


async def test_in_a_players_game_it_expects_what_that_game_is_worth():
    async with playing("2,4/0,8") as player:
        await player.advised()
        await player.press("p", "space")
        await player.see("Expected at start 51.3")
        assert "67.0" not in player.text and "Mean" not in player.text


async def test_autoplay_leaves_nothing_for_the_collector_which_seldom_runs():
    async with playing(autoplay=True, speed=math.inf) as player:
        results = player.screen.autoplayer.results
        await player.until(lambda: results.count >= 5)
        gc.collect()
        gc.disable()
        try:
            # What each game leaves shows in every stretch. An import or another thread's work ends.
            for _ in range(60):
                end = results.count + 50
                await player.until(lambda end=end: results.count >= end)
                if (garbage := gc.collect()) < 50:
                    break
            assert garbage < 50
        finally:
            gc.enable()
