"""One position or many: the same oracle answers."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.positions import positions
from tui2048.solver.advice.advice import NoAdviceError
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.advice.batch import pack_checked, value_states
from tui2048.solver.advice.oracles import Answer, Oracle
from tui2048.solver.rules.board import MOVES, Board, Position
from tui2048.solver.tables.source import SOURCES, Source

SMALL = Board(3, 2)
LATE = Position((32, 8, 0, 2, 0, 0), 3)
DEAD = Position((2, 4, 2, 4, 2, 4), 3)


def value_all(advisor, asked):
    return value_states(advisor, *pack_checked([position.tiles for position in asked], SMALL))


def assert_a_batch_agrees(advisor, asked):
    for position, values, sources in zip(asked, *value_all(advisor, asked), strict=True):
        advice = advisor.advise(position)
        legal = {move: index for index, move in enumerate(MOVES) if not np.isnan(values[index])}
        assert {move: values[index] for move, index in legal.items()} == advice.values
        assert {move: SOURCES[sources[index]] for move, index in legal.items()} == advice.sources


@pytest.mark.parametrize(
    "tables",
    [[{}], [{"goal": 32}], [{"goal": 32, "max_age": 40}], [{"precision": 0}, {"start": LATE}]],
    ids=str,
)
@settings(max_examples=10)
@given(asked=st.lists(positions(SMALL), max_size=8))
def test_a_batch_gets_the_same_answers_as_its_positions(shelf, tables, asked):
    advisor = TableAdvisor(SMALL, tables[0].get("goal"), [shelf(SMALL, **each) for each in tables])
    assert_a_batch_agrees(advisor, [*asked, LATE, DEAD, Position((32, 16, 0, 2, 0, 0), 3)])


def test_a_batch_asks_every_table_before_it_searches(shelf):
    unreached = Position((32, 0, 16, 0, 32, 16), 3)
    tables = [shelf(SMALL, precision=0), shelf(SMALL, start=unreached)]
    advisor = TableAdvisor(SMALL, None, tables)
    assert advisor.advise(unreached).precision == 2**-8
    assert_a_batch_agrees(advisor, [unreached])


def test_an_oracle_with_only_answer_serves_batches_too():
    class KnowsOne(Oracle):
        def answer(self, query):
            known = Answer(1, [-1.0, 7.0, -1.0, 5.0], [Source.BOUND] * 4, 0.0)
            return known if query.position == LATE else None

    advisor = TableAdvisor(SMALL, None, [])
    advisor.oracles.append(KnowsOne())
    assert_a_batch_agrees(advisor, [DEAD, LATE])
    with pytest.raises(NoAdviceError, match="no table holds 2,2,0/0,0,0"):
        value_all(advisor, [LATE, Position((2, 2, 0, 0, 0, 0), 3)])
