"""Every way of asking gets the same answer, from the first oracle that knows it."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.estimators import trained
from tests.games import played_game
from tests.positions import positions
from tui2048.api.tablebase import Tablebase
from tui2048.solver.advice.advice import NoAdviceError
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.advice.answers import BOUND, Oracle, fill_rows
from tui2048.solver.advice.hints import Hinter
from tui2048.solver.advice.simulate import question_for_moves
from tui2048.solver.rules.board import MOVES, Board, Position
from tui2048.solver.rules.moves import pack
from tui2048.solver.tables.probe import NO_MOVE
from tui2048.solver.tables.source import SOURCES, Source

SMALL = Board(3, 2)
LATE = Position((32, 8, 0, 2, 0, 0), 3)
OPENING = Position((2, 2, 0, 0, 0, 0), 3)
DEAD = Position((2, 4, 2, 4, 2, 4), 3)
CORRIDOR, OPTIMAL = {"budget": 45_000}, {"budget": 45_000, "is_swept": True}


def by_move(row):
    return {move: each for move, each in zip(MOVES, row, strict=True) if each >= 0}


def number_of(advice):
    return MOVES.index(advice.best) if advice and advice.best else NO_MOVE


def as_played(advisor, position):
    with contextlib.suppress(NoAdviceError):
        return advisor.hint(position, OPENING)


def assert_every_way_agrees(advisor, asked):
    """One position at a time, as play and reviews ask, against the three kinds of batch."""
    table, states = Tablebase(advisor), np.array([pack(position) for position in asked])
    advices = [table.get(position) for position in asked]
    as_simulated = advisor.answer(states, question_for_moves(SMALL))
    as_explained = Hinter(advisor).hints(states, len(states), np.zeros(len(states)))
    assert as_explained.moves.tolist() == [number_of(advice) for advice in advices]
    assert as_simulated.hints.tolist() == [number_of(as_played(advisor, each)) for each in asked]
    answered = [row for row, advice in enumerate(advices) if advice]
    values, sources = table.probe_many([asked[row] for row in answered])
    for index, row in enumerate(answered):
        advice = advices[row]
        assert by_move(values[index]) == advice.values
        assert {move: SOURCES[sources[index, MOVES.index(move)]] for move in advice.values} == (
            advice.sources
        )
        if advice.best:
            assert as_simulated.values[row].max() == as_explained.values[row] == advice.value
            assert SOURCES[as_explained.sources[row]] is advice.source
    if len(answered) < len(asked):
        with pytest.raises(NoAdviceError):
            table.probe_many(asked)


@pytest.mark.parametrize(
    ("tables", "has_estimator"),
    [
        ([{}], False),
        ([{"precision": 0}, {"start": LATE}], False),
        ([{"goal": 32}], False),
        ([{"goal": 32, "max_age": 40}], False),
        ([{"goal": 64, "budget": 24_000}], False),
        ([{"goal": 64, "budget": 24_000, "is_swept": True}], False),
        ([{"moves_only": True}], False),
        ([CORRIDOR], False),
        ([OPTIMAL], False),
        ([], True),
        ([CORRIDOR], True),
        ([CORRIDOR, OPTIMAL], True),
    ],
    ids=str,
)
@settings(max_examples=10)
@given(typed=st.lists(positions(SMALL), max_size=8), seed=st.integers(0, 1000))
def test_every_way_of_asking_agrees(shelf, tables, has_estimator, typed, seed):
    goal, estimator = next((each.get("goal") for each in tables), None), None
    if has_estimator:
        estimator = trained(shelf, SMALL)
    advisor = TableAdvisor(SMALL, goal, [shelf(SMALL, **each) for each in tables], estimator)
    advisor.for_points = TableAdvisor(SMALL, None, [shelf(SMALL)])
    played = list(played_game(SMALL, seed).positions())
    assert_every_way_agrees(
        advisor, [*typed, *played, LATE, DEAD, Position((32, 16, 0, 2, 0, 0), 3)]
    )


def test_every_table_is_asked_before_any_is_searched(shelf):
    unreached = Position((32, 0, 16, 0, 32, 16), 3)
    tables = [shelf(SMALL, precision=0), shelf(SMALL, start=unreached)]
    advisor = TableAdvisor(SMALL, None, tables)
    assert advisor.advise(unreached).precision == 2**-8
    assert_every_way_agrees(advisor, [unreached])


def test_true_values_outrank_a_corridor_of_any_size(shelf):
    corridor, optimal = shelf(SMALL, budget=10**6), shelf(SMALL, **OPTIMAL)
    assert corridor.afterstates > 2 * optimal.afterstates
    advisor = TableAdvisor(SMALL, None, [corridor, optimal])
    assert advisor.oracle_for_new_games().table.info == optimal
    games = (played_game(SMALL, seed, advisor, sloppiness=0.2) for seed in range(5))
    positions = [step.before for game in games for step in game.steps()]
    sources = {advisor.advise(position).source for position in positions}
    assert sources == {Source.EXACT, Source.BOUND}  # The corridor answers beyond the other.


def test_a_new_oracle_serves_every_way_of_asking():
    class KnowsOne(Oracle):
        def fill(self, answers, rows, question):
            known = rows[answers.states[rows] == pack(LATE)]
            fill_rows(answers, known, np.array([[-1.0, 7.0, -1.0, 5.0]]), BOUND, 0.0)
            return answers.without_hints(rows)

    advisor = TableAdvisor(SMALL, None, [])
    advisor.oracles.append(KnowsOne())
    assert (advisor.advise(LATE).value, advisor.advise(LATE).source) == (7, Source.BOUND)
    assert_every_way_agrees(advisor, [DEAD, LATE])
    with pytest.raises(NoAdviceError, match="no table holds 2,2,0/0,0,0"):
        Tablebase(advisor).probe_many([LATE, Position((2, 2, 0, 0, 0, 0), 3)])
