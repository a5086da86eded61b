"""The day's game, the clock, and the lines to share."""

import types
from datetime import date

import pytest

from tests.plain_solver import plain_solver
from tests.ui.driver import playing
from tui2048.game import stopwatch
from tui2048.game.aid import Aid
from tui2048.game.daily import daily_seed
from tui2048.game.game import Game
from tui2048.solver.rules.board import Board
from tui2048.storage.autosave import AutosavedGame
from tui2048.storage.daily import new_daily
from tui2048.storage.scores import BestScores
from tui2048.storage.settings import load_settings

BOARD, DAY = Board(2, 2), date(2027, 1, 31)
TO_THE_END = ["left", "down", "right", "up"] * 20


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    clock = types.SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(stopwatch, "time", clock)
    for module in ("new_game", "play.state"):
        monkeypatch.setattr(f"tui2048.ui.screens.{module}.today", lambda: DAY)
    return clock


async def test_the_menu_starts_the_days_game_returns_to_it_and_counts_the_streak():
    scores = BestScores(pytest.fail)
    scores.note_daily(BOARD, date(2027, 1, 30), 40)
    scores.save()
    async with playing(details=False) as player:
        await player.press("n")
        await player.see("streak: 1 day")
        await player.press("t", "enter")
        await player.see("2x2 daily")
        assert player.game.start == Game(BOARD, daily_seed(BOARD, DAY)).start
        await player.press(player.game.legal_moves[0])
        begun = player.game.record
        for keys in (["n", "t", "enter"], ["n", "n", "n", "t", "enter"]):
            await player.press(*keys)
            assert (player.game.record, player.state.autosave.aids) == (begun, set())
        await player.press(*TO_THE_END)
        await player.see("Daily streak 2 days")
        await player.click("share the result")
        lines = player.app.clipboard.splitlines()
        assert lines[0] == "tui2048 2x2 daily 2027-01-31"
        assert lines[-2:] == ["No hints, no undo", "Streak: 2 days"]
        await player.press("n", "t")
        await player.see(f"done today: {player.game.score}")
        await player.press("enter", *TO_THE_END, "ctrl+s")
        assert "Aided: undo" in player.app.clipboard and "counts as undo" in player.warnings


async def test_autoplay_earns_no_streak():
    daily = new_daily(BOARD, DAY, None, BestScores(pytest.fail))
    async with playing(daily, autoplay=True, speed=1000) as player:
        await player.until(lambda: player.game.is_over)
        await player.see("Paused")
        assert player.state.autosave is daily
    assert BestScores(pytest.fail).streak(DAY) == 0


async def test_the_lines_to_share_own_up_to_hints_and_undo(clock):
    async with playing("3x2") as player:
        await player.advised()
        await player.press("ctrl+s")
        assert not player.app.clipboard
        await player.press("i", player.game.legal_moves[0], "u", *TO_THE_END * 3)
        await player.until(lambda: player.state.verdict)
        await player.press("ctrl+s")
        game, text = player.game, player.app.clipboard
        assert text.isascii() and text == player.app.shared_text
        assert text.splitlines() == [
            "tui2048 3x2",
            f"Score {game.score}, largest tile {max(game.position.tiles)}",
            f"{len(game.steps)} moves in 0:00",
            f"Skill {int(player.state.verdict.skill.number)} of 100",
            "Aided: hints, undo",
        ]


async def make_16(player, clock, seconds_per_move):
    """Returns how many moves the clock counted."""
    while max(player.game.position.tiles) < 16:
        clock.now += seconds_per_move
        await player.press(plain_solver(BOARD).advise(player.game.position).best)
    return len(player.game.steps) - 1


async def test_a_tiles_time_stands_beside_the_best_which_only_unaided_games_set(clock):
    async with playing(details=False) as player:
        moves = await make_16(player, clock, 3)
        await player.see(f"16 in 0:{3 * moves}")
    for pace, aid, words in [(4, None, "best"), (1, Aid.HINTS, "best"), (2, None, "★ was")]:
        autosave = AutosavedGame.new(BOARD, 1)
        if aid:
            autosave.add_aid(aid)
        async with playing(autosave, details=False) as player:
            await make_16(player, clock, pace)
            await player.see(f"16 in 0:{pace * moves:02} {words} 0:{3 * moves}")
    assert BestScores(pytest.fail).time_ms(BOARD, 16) == 2000 * moves


async def test_the_clock_starts_with_the_first_move_waits_in_menus_and_can_be_hidden(clock):
    async with playing("3x2", details=False) as player:
        clock.now += 9
        await player.press(player.game.legal_moves[0])
        clock.now += 65
        await player.see("1:05 Score")
        await player.press("o")
        clock.now += 30
        await player.press("escape")
        await player.see("1:05 Score")
        await player.press("o")
        await player.click("Clock")
        await player.press("escape")
        assert "1:05" not in player.text and not load_settings().clock
