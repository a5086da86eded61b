import dataclasses
import threading
import types

import pytest

from tests.plain_solver import plain_solver
from tests.review.advisors import altered
from tests.ui.driver import playing
from tui2048.game.aid import Aid
from tui2048.solver.advice.advice import Advice, NoAdviceError
from tui2048.solver.rules.board import Move
from tui2048.solver.tables.source import Source
from tui2048.storage.settings import Assistant, load_settings, store_setting
from tui2048.ui.screens.play import state
from tui2048.ui.widgets.board import BoardView


def at_fork(goal=None, **options):
    """Down is worth 51.3. Left, a blunder, is worth 4.8, and with this seed is survived."""
    return playing("2,4/0,8", goal, seed=14, **options)


async def test_hints_show_each_move_and_can_be_clicked():
    async with at_fork(hint=True) as player:
        for words in ("↓ down 51.3 best", "← left 4.8 −46.5", "Expected final score 51.3", "▼"):
            await player.see(words)
        await player.click("← left")
        await player.see("regret 46.5")
        await player.press("u")
        await player.click("▼")
        assert [turn.move for turn in player.game.record.turns] == [Move.DOWN]
        assert Aid.HINTS in player.state.autosave.aids


async def test_the_coach_is_silent_before_a_move_and_offers_to_take_back_a_blunder():
    async with at_fork() as player:
        await player.advised()
        assert "down" not in player.text and "▼" not in player.text
        await player.press("left")
        for words in ("← blunder", "regret 46.5", "↓ was best", "v why", "Regret so far 46.5"):
            await player.see(words)
        assert Aid.HINTS not in player.state.autosave.aids
        await player.click("take it back")
        assert not player.game.steps


@pytest.mark.parametrize(
    ("keys", "played"),
    [("down", [Move.DOWN]), ("enter", [Move.LEFT]), ("i left", [Move.LEFT]), ("left u enter", [])],
)
async def test_the_coach_can_stop_a_mistake_without_naming_the_answer(keys, played, monkeypatch):
    clock = types.SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(state, "time", clock)
    store_setting("stop_at_mistakes", True)
    async with at_fork() as player:
        await player.advised()
        await player.press("left", "down")
        for words in ("Think again", "← left would be a blunder", "It would cost 46.5"):
            await player.see(words)
        assert not player.game.steps, "a move typed ahead was played"
        assert "down" not in player.text and "▼" not in player.text
        assert Aid.HINTS in player.state.autosave.aids
        clock.now += 1
        await player.press(*keys.split())
        assert [turn.move for turn in player.game.record.turns] == played
        assert "Think again" not in player.text


@pytest.mark.parametrize("size", [(80, 24), (40, 24), (26, 11)], ids=str)
async def test_the_coach_speaks_after_a_move_that_ends_the_game(size):
    async with playing("2,4/0,8", size=size) as player:
        await player.press("left")
        for words in ("GAME OVER", "← blunder", "46.5", "r review"):
            await player.see(words, seconds=5)


@pytest.mark.parametrize(("stops", "heading"), [(False, "Played left"), (True, "After left")])
async def test_a_blunder_that_ends_the_game_or_is_stopped_offers_the_reason(stops, heading):
    store_setting("stop_at_mistakes", stops)
    async with playing("2,4/0,8") as player:
        await player.advised()
        await player.press("left")
        await player.click("v why")
        await player.see(heading)
        assert ("played" in player.text.lower()) != stops


async def test_the_played_move_is_marked_by_no_arrow_but_its_own():
    async with at_fork() as player:
        await player.press("down", "r")
        await player.see("Turning points")
        await player.press("enter")
        await player.see("▽ down played", seconds=5)
        assert "◁" not in player.text


async def test_one_key_switches_the_assistant_and_off_shows_no_value():
    async with at_fork() as player:
        await player.advised()
        await player.press("tab")
        await player.see("↓ down")
        await player.press("tab")
        await player.see("exact assistant off")
        assert "51.3" not in player.text
    assert load_settings().assistant is Assistant.OFF


async def test_one_hint_lasts_one_move_and_b_plays_the_best():
    async with playing("3x2") as player:
        await player.advised()
        await player.press("i")
        assert player.state.hint and player.state.autosave.aids == {Aid.HINTS}
        await player.press(*"bbbbb")
        await player.until(lambda: len(player.game.steps) == 5)
        await player.advised()
        assert player.state.hint is None
        assert player.state.review.moments[-1].totals.best_moves == 5


async def test_slow_advice_holds_up_no_key_and_never_shows_on_another_position():
    asked, go = threading.Semaphore(0), threading.Semaphore(0)

    def wait(position, advice):
        asked.release()
        go.acquire(timeout=10)
        return advice

    async with at_fork(hint=True, advisor=altered(wait)) as player:
        await player.until(lambda: asked.acquire(blocking=False))
        await player.press("down")
        assert len(player.game.steps) == 1
        go.release()
        await player.until(lambda: player.game.start in player.state.review.answers)
        await player.press()
        assert "Expected final score …" in " ".join(player.text.split())
        assert not player.screen.query_one(BoardView).best and "best" not in player.text
        go.release(100)
        await player.advised()
        best = plain_solver(player.state.board).advise(player.game.position).best_moves
        assert player.screen.query_one(BoardView).best == best


async def test_bounds_and_estimates_are_marked():
    def bound_and_estimates(position, advice):
        sources = dict.fromkeys(advice.values, Source.ESTIMATE) | {advice.best: Source.BOUND}
        return dataclasses.replace(advice, sources=sources, source=Source.BOUND)

    async with at_fork(hint=True, advisor=altered(bound_and_estimates)) as player:
        for words in ("≥ bound", "final score ≥51.3", "down ≥51.3", "left ≈4.8 ≈−46.5"):
            await player.see(words)
        await player.press("left")
        await player.see("Regret so far ≈46.5")


async def test_a_goal_shows_chances():
    async with playing("2,4/0,8", 32, hint=True) as player:
        chance = plain_solver(player.state.board, 32).advise(player.game.position).value
        await player.see(f"Chance of 32 {chance:.3%}")
        await player.see(f"↓ down {chance:.3%} best")
    async with playing("8,8/0,2", 16) as player:
        await player.press("left")
        await player.see("★ 16")


async def test_a_hint_beyond_a_goals_table_says_that_it_is_for_points():
    def by_points(position, advice):
        return Advice(advice.best, {}, {}, Source.ESTIMATE, is_chosen_by_points=True)

    async with at_fork(32, hint=True, advisor=altered(by_points)) as player:
        await player.see("hint by points")
        await player.see("for points")
        await player.see("has left the")


async def test_a_position_with_no_advice_has_no_value_and_pauses_autoplay():
    def refuse(position, advice):
        raise NoAdviceError("build [b]this[/b]")

    async with at_fork(32, hint=True, advisor=altered(refuse)) as player:
        await player.see("Chance of 32 no value")
        await player.see("build [b]this[/b]")
        await player.press("b", "p")
        await player.see("Paused")
        assert not player.game.steps


async def test_a_game_of_estimates_is_not_called_exact_when_it_ends():
    def estimated(_, advice):
        sources = dict.fromkeys(advice.values, Source.ESTIMATE)
        guess = dataclasses.replace(advice, source=Source.ESTIMATE, sources=sources)
        return guess if advice.best else advice

    async with playing("16,8/0,32", advisor=altered(estimated)) as player:
        await player.press("left")
        await player.see("GAME OVER")
        await player.advised()
        assert "≈ estimate" in player.text and "exact" not in player.text
