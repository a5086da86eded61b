"""A partial table and an estimator together, where the truth is known; and simulated games."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

from tests.estimators import trained
from tests.games import played_game
from tests.plain_solver import plain_solver
from tests.positions import positions
from tui2048.game.rules import Spawn, legal_moves, place, slide
from tui2048.review.review import review_game
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.advice.simulate import mean_and_error, play_out, simulate
from tui2048.solver.estimator import shipped_estimator
from tui2048.solver.rules.board import MOVES, Board, Move, Position
from tui2048.solver.rules.moves import pack
from tui2048.solver.tables.catalog import TableInfo
from tui2048.solver.tables.source import Source

SMALL = Board(3, 2)
OPTIMUM = 480.258
OPTIMAL = {"budget": 45_000, "is_swept": True}
RELEASED = Path(__file__).parents[2] / "fixtures" / "release-0.2.0" / "tables"


@pytest.fixture(scope="module")
def estimator(shelf):
    return trained(shelf, SMALL)


@pytest.fixture(scope="module")
def guided(shelf, estimator):
    return TableAdvisor(SMALL, None, [shelf(SMALL, budget=45_000)], estimator)


def test_every_label_is_true_and_the_hint_is_the_highest_value(guided):
    seen = set()
    for seed in range(30):
        for step in played_game(SMALL, seed, guided, sloppiness=seed % 3 / 10).steps():
            advice, truth = guided.advise(step.before), plain_solver(SMALL).move_values(step.before)
            assert advice.values.keys() == truth.keys()
            assert advice.values[advice.best] == advice.value
            bounds = guided.tables[0].probe(np.array([pack(step.before)]))[0][0]
            assert all(advice.values[move] >= bounds[MOVES.index(move)] for move in truth)
            for move, source in advice.sources.items():
                assert source is Source.ESTIMATE or advice.values[move] <= truth[move] + 1e-9
                seen.add(source)
    assert Source.ESTIMATE in seen


def test_a_bound_is_only_a_floor_under_the_estimate(guided, estimator):
    alone = TableAdvisor(SMALL, None, [], estimator)
    states = np.array(
        [
            pack(step.before)
            for seed in range(30)
            for step in played_game(SMALL, seed, guided).steps()
        ]
    )
    estimates, bounds = alone.answer(states).values, guided.tables[0].probe(states)[0]
    assert guided.answer(states).values.tolist() == np.maximum(estimates, bounds).tolist()


def test_beside_an_optimal_table_estimates_keep_under_its_ceilings(shelf, estimator):
    advisor = TableAdvisor(SMALL, None, [shelf(SMALL, **OPTIMAL)], estimator)
    kinds = set()
    for seed in range(20):
        for step in played_game(SMALL, seed, advisor, sloppiness=0.1).steps():
            advice, truth = (
                advisor.advise(step.before),
                plain_solver(SMALL).move_values(step.before),
            )
            ceilings = advisor.tables[0].limits(np.array([pack(step.before)])).ceilings[0]
            assert advice.values[advice.best] == advice.value
            for move, value in advice.values.items():
                assert value <= ceilings[MOVES.index(move)] + 1e-9
                assert advice.sources[move] is not Source.EXACT or abs(value - truth[move]) < 0.01
            for move, least in advice.least_regrets.items():
                assert least <= advice.regret_of(move).number + 1e-9
            if advice.is_proven:
                assert all(truth[move] > max(truth.values()) - 0.01 for move in advice.best_moves)
            kinds.add((advice.is_proven, Source.ESTIMATE in advice.sources.values()))
    assert kinds == {(True, True), (True, False), (False, True)}


@pytest.mark.parametrize("has_estimator", [True, False])
def test_a_released_swept_corridor_gives_the_true_hint_where_every_move_leaves(
    estimator, has_estimator
):
    tables = [TableInfo.read(RELEASED / "3x2-exact30kb")]
    advisor = TableAdvisor(SMALL, None, tables, estimator if has_estimator else None)
    table, leaving = advisor.tables[0], 0
    for seed in range(60):
        game = played_game(SMALL, seed)
        for position in game.positions():
            values, missing = table.probe(np.array([pack(position)]))
            stored = -1 if position.is_dead else table.stored_moves(np.array([pack(position)]))[0]
            if stored >= 0 and missing[values >= 0].all():
                assert advisor.hint(position, game.start).best == MOVES[stored]
                leaving += 1
        assert "moves-only" not in (review_game(game, advisor).why_unvalued or "")
    assert leaving


def test_a_table_does_not_make_hints_worse(guided, estimator):
    alone, losses = TableAdvisor(SMALL, None, [], estimator), np.zeros(3)
    for seed in range(40):
        for step in played_game(SMALL, seed, guided, sloppiness=0.2).steps():
            truth = plain_solver(SMALL).move_values(step.before)
            bounds = guided.tables[0].probe(np.array([pack(step.before)]))[0][0]
            hints = [advisor.advise(step.before).best for advisor in (alone, guided)]
            losses += [
                max(truth.values()) - truth[move] for move in (*hints, MOVES[bounds.argmax()])
            ]
    by_estimator, by_both, by_bounds = losses
    assert by_both < by_estimator + 0.02 * by_bounds


def test_a_coarse_corridor_does_not_widen_the_ties_of_estimates(shelf, estimator):
    alone = TableAdvisor(SMALL, None, [], estimator)
    guided = TableAdvisor(SMALL, None, [shelf(SMALL, budget=45_000, precision=0)], estimator)
    for position in played_game(SMALL, 1).positions():
        assert guided.advise(position).precision == alone.advise(position).precision


def test_harmless_moves_are_not_called_mistakes_for_leaving_the_table(guided):
    harmless = alarms = table_alarms = 0
    for seed in range(60):
        for step in played_game(SMALL, seed, guided, sloppiness=0.1).steps():
            truth, advice = plain_solver(SMALL).advise(step.before), guided.advise(step.before)
            bounds = guided.tables[0].probe(np.array([pack(step.before)]))[0][0]
            for number, move in enumerate(("left", "right", "up", "down")):
                if truth.values.get(move, -1) >= 0.999 * truth.value:
                    harmless += 1
                    alarms += advice.values[move] < 0.99 * advice.value
                    table_alarms += bounds[number] < 0.99 * bounds.max()
    assert alarms / harmless < 0.01 < table_alarms / harmless


@pytest.mark.parametrize("kind", ["exact", "moves only", "guided", "optimal"])
def test_simulated_games_follow_the_advice_that_a_player_gets(shelf, guided, estimator, kind):
    tables = [shelf(SMALL, moves_only=kind == "moves only")]
    advisor = guided if kind == "guided" else TableAdvisor(SMALL, None, tables)
    if kind == "optimal":
        advisor = TableAdvisor(SMALL, None, [shelf(SMALL, **OPTIMAL)], estimator)
    assert_simulated_games_follow_hints(advisor)


@pytest.mark.parametrize("is_swept", [False, True])
def test_beyond_a_goals_corridor_they_go_by_points(shelf, estimator, is_swept):
    advisor = TableAdvisor(SMALL, 64, [shelf(SMALL, goal=64, budget=24_000, is_swept=is_swept)])
    advisor.for_points = TableAdvisor(SMALL, None, [], estimator)
    hints = assert_simulated_games_follow_hints(advisor)
    assert {hint.has_values for hint in hints} == {True, False}
    assert any(hint.is_chosen_by_points for hint in hints)


def test_a_move_that_makes_the_goal_is_hinted_beyond_an_optimal_table(tables):
    tables(SMALL)
    advisor = TableAdvisor(SMALL, 64, [tables(SMALL, goal=64, budget=24_000, is_swept=True)])
    hint = advisor.hint(Position((0, 32, 32, 0, 0, 0), 3))
    assert (hint.value, set(hint.best_moves)) == (1, {Move.LEFT, Move.RIGHT})


def assert_simulated_games_follow_hints(advisor):
    hints = []
    for seed in range(8):
        draws = np.random.default_rng(seed).random((200, 2))
        start = position = played_game(SMALL, seed, most_moves=0).start
        score, earlier = 0, len(hints)
        for where, which in draws:
            if position.is_dead or position.has_made(advisor.goal):
                break
            hints.append(advisor.hint(position, start))
            slid = slide(position, hints[-1].best)
            empty = [cell for cell, tile in enumerate(slid.afterstate.tiles) if not tile]
            position = place(
                slid.afterstate, Spawn(empty[int(where * len(empty))], 4 if which < 0.1 else 2)
            )
            score += slid.points
        game = play_out(advisor, np.array([pack(start)]), draws[None], lambda _: None)
        assert (game.points[0], game.states[0]) == (score, pack(position))
        assert game.exact_moves[0] == sum(hint.is_proven for hint in hints[earlier:])
    return hints


def test_both_means_agree_with_the_3x3_optimum(shelf):
    outcomes = simulate(TableAdvisor(Board(3, 3), None, [shelf("3x3")]), 1000, seed=1)
    for scores in (outcomes.scores, outcomes.scores - outcomes.lucks):
        mean, error = mean_and_error(scores)
        assert abs(mean - 5468.486797) < 3.5 * error
    assert error < 0.01
    assert (outcomes.largest_tiles >= 512).mean() == pytest.approx(0.73, abs=0.05)


def test_luck_has_a_mean_of_zero_with_estimates_too(guided):
    outcomes = simulate(guided, 500, seed=2)
    luck, error = mean_and_error(outcomes.lucks)
    assert abs(luck) < 3.5 * error
    adjusted, adjusted_error = mean_and_error(outcomes.scores - outcomes.lucks)
    assert adjusted_error < mean_and_error(outcomes.scores)[1] / 4
    assert guided.tables[0].info.value < adjusted < OPTIMUM + 3.5 * adjusted_error


def test_the_seed_alone_decides_the_games(guided):
    one, three = (simulate(guided, 40, seed=5, threads=threads).scores for threads in (1, 3))
    assert one.tolist() == three.tolist() != simulate(guided, 40, seed=-5).scores.tolist()


@pytest.fixture(scope="module")
def large(shelf):
    board = Board(4, 3)
    return TableAdvisor(board, None, [shelf(board, budget=3_000_000)], shipped_estimator(board))


@settings(max_examples=50)
@given(positions(Board(4, 3)))
def test_4x3_has_an_answer_everywhere(large, position):
    advice = large.advise(position)
    assert tuple(advice.values) == legal_moves(position)
    assert all(0 <= value < 200_000 for value in advice.values.values())
    assert Source.EXACT not in advice.sources.values()
