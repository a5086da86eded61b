"""Corridors with the sweep's values and best moves."""

import os

import numpy as np
import pytest

from benchmarks import players
from tests.games import played_game
from tests.solver.build.test_long_builds import CutOff, contents, cut_off_at
from tui2048.formats.positions import parse_position
from tui2048.review.certainty import is_unknown
from tui2048.solver.advice.advice import NoAdviceError
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.advice.simulate import simulate
from tui2048.solver.build.build import build_table
from tui2048.solver.jobs.progress import Stage
from tui2048.solver.rules.board import Board
from tui2048.solver.sweep import restarts
from tui2048.solver.tables.catalog import wanted_table
from tui2048.solver.tables.reader import Table
from tui2048.solver.tables.source import Source
from tui2048.solver.tables.spec import TableSpec

BOARD = Board(4, 2)
SWEPT = {"budget": 1_000_000, "is_swept": True}


@pytest.mark.parametrize(("goal", "margin"), [(None, 0.005), (256, 2e-6)])
def test_its_values_are_the_true_ones(shelf, goal, margin):
    swept, whole = shelf(BOARD, goal=goal, **SWEPT), shelf(BOARD, goal=goal)
    assert swept.spec.source is Source.EXACT
    assert swept.size <= swept.spec.budget
    assert 0 < swept.afterstates < whole.afterstates / 4
    assert swept.value == pytest.approx(whole.value, abs=margin)
    for age in swept.ages[::7]:
        afterstates, values = Table(swept).afterstates(age)
        true_values = dict(zip(*Table(whole).afterstates(age), strict=True))
        assert values == pytest.approx([true_values[each] for each in afterstates], abs=margin)


@pytest.mark.parametrize(("goal", "margin"), [(None, 0.005), (256, 2e-6)])
def test_it_calls_exact_only_what_is_and_best_only_what_is(shelf, goal, margin):
    swept = TableAdvisor(BOARD, goal, [shelf(BOARD, goal=goal, **SWEPT)])
    whole = TableAdvisor(BOARD, goal, [shelf(BOARD, goal=goal)])
    seen = set()
    for seed in range(6):
        for position in played_game(BOARD, seed, whole, sloppiness=0.05).positions():
            truth = whole.advise(position)
            try:
                advice = swept.advise(position)
            except NoAdviceError:
                continue
            seen |= {(advice.source, source) for source in advice.sources.values()}
            for move, value in advice.values.items():
                assert value <= truth.values[move] + margin
                assert advice.sources[move] is Source.BOUND or value >= truth.values[move] - margin
            for move, source in advice.sources.items():
                if advice.source is Source.EXACT:
                    assert is_unknown(advice, move) == (source is Source.BOUND)
            if advice.best and advice.source is Source.EXACT:
                assert truth.values[advice.best] >= truth.value - margin
            for move in advice.best_moves:
                assert truth.values[move] >= truth.value - 2 * margin - advice.precision
    assert {(Source.EXACT, Source.EXACT), (Source.EXACT, Source.BOUND)} <= seen


def test_with_points_beyond_it_a_goal_is_made_as_often_as_can_be(shelf, tables):
    tables(BOARD)
    best_chance, corridor = shelf(BOARD, goal=256).value, shelf(BOARD, goal=256, **SWEPT)
    with_points, alone = (
        simulate(TableAdvisor(BOARD, 256, [corridor], is_named=is_named), 2000, 1).scores.mean()
        for is_named in (False, True)
    )
    assert with_points == pytest.approx(best_chance, abs=0.02)
    assert alone < best_chance - 0.05


def test_taking_out_the_luck_adds_no_noise_to_games_that_leave_it(shelf, tables):
    tables(BOARD)
    corridor = shelf(BOARD, goal=256, budget=300_000, is_swept=True)
    outcomes = simulate(TableAdvisor(BOARD, 256, [corridor]), 2000, 1)
    assert (outcomes.scores - outcomes.lucks).std() < 1.01 * outcomes.scores.std()


def test_a_best_move_that_leaves_it_is_hinted_and_named_as_the_reason_for_no_values(shelf):
    swept = TableAdvisor(BOARD, None, [shelf(BOARD, budget=100_000, is_swept=True)])
    position = parse_position("4,2,4,4/2,0,0,8")
    assert (swept.hint(position).best, swept.hint(position).has_values) == ("down", False)
    with pytest.raises(NoAdviceError, match="leaves the table"):
        swept.advise(position)


def test_a_build_that_is_cut_off_goes_on_to_the_same_bytes(shelf, monkeypatch):
    monkeypatch.setattr(restarts, "LEAST_INTERVAL", 0)
    monkeypatch.setattr(restarts, "WORK_PER_SAVE", 0)
    monkeypatch.setattr(os, "fsync", lambda _: None)
    spec, reports = TableSpec(BOARD, **SWEPT), []
    with pytest.raises(CutOff):
        build_table(spec, threads=1, report=cut_off_at(Stage.SWEEP, 200))
    table = build_table(spec, threads=3, report=reports.append)
    assert 200 <= next(progress.age for progress in reports if progress.age) < 232
    assert contents(table) == contents(shelf(BOARD, **SWEPT))


def test_it_does_not_stand_in_for_a_small_boards_whole_table(tables):
    tables(BOARD, **SWEPT)
    assert wanted_table(BOARD) == TableSpec(BOARD)


def test_of_moves_that_tie_it_stores_one_that_stays(shelf):
    coarse, whole = Table(shelf(BOARD, precision=0, **SWEPT)), Table(shelf(BOARD))
    games = players.play_games(TableAdvisor(BOARD, None, [whole.info]), players.best, 20, seed=1)
    states = np.concatenate([game.states for game in games])
    true_values, missing = whole.probe(states)[0], coarse.probe(states)[1]
    regrets = true_values.max(axis=1, keepdims=True) - true_values
    stayed_at_a_cost = 0
    for state, regret, leaves in zip(states.tolist(), regrets, missing != 0, strict=True):
        if (move := coarse.stored_move(state)) is not None:
            assert regret[move] < 1.01
            assert not leaves[move] or not (~leaves & (regret < 0.99)).any()
            stayed_at_a_cost += regret[move] > 0.01
    assert stayed_at_a_cost
