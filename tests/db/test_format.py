"""The stored format is a promise: old tables open, and the docs are enough to read one."""

import numpy as np
import pytest

from tests.conftest import ROOT
from tests.db.format_reader import Reader
from tests.plain_solver import PlainSolver
from tui2048.db.tables.verify import verify_files
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.rules.moves import pack
from tui2048.solver.tables.catalog import TableInfo
from tui2048.solver.tables.stats import figures_by_age

FIXTURES = ROOT / "tests" / "fixtures" / "tables-v1"


@pytest.mark.parametrize("folder", sorted(FIXTURES.iterdir()), ids=lambda path: path.name)
def test_a_version_1_table_opens_whole(folder):
    table = TableInfo.read(folder)
    spec = table.spec
    verify_files(folder, table.manifest, table.ages_of)
    assert spec.name == folder.name
    assert sum(age["states"] for age in figures_by_age(table)) == table.states

    plain, advisor = PlainSolver(spec.board), TableAdvisor(spec.board, None, [table])
    value = plain.state_value(spec.start) if spec.start else plain.new_game_value()
    assert (table.value, table.states) == (pytest.approx(value), len(plain.states))
    for state, value in plain.states.items():
        advice, truth = advisor.advise(state), plain.move_values(state)
        assert advice.values == pytest.approx(truth, abs=0.002)
        assert truth.get(advice.best, 0) == pytest.approx(value)


@pytest.mark.parametrize("board", [Board(2, 2), Board(3, 2)], ids=str)
def test_a_reader_written_from_the_docs(shelf, board):
    reader, plain = Reader(shelf(board).folder), PlainSolver(board)
    plain.new_game_value()
    step = 1 if board.cells == 4 else 211
    for afterstate, value in list(plain.afterstates.items())[::step]:
        assert reader.value(afterstate.rows) == pytest.approx(value, abs=0.002)
    for state, value in list(plain.states.items())[::step]:
        standing = Position(sum(reader.standing(state.rows), ()), board.width)
        if values := list(plain.move_values(standing).values()):
            assert values[reader.choice(state.rows, len(values))] == pytest.approx(value)


def test_a_version_2_table_opens_whole():
    folder = FIXTURES.with_name("tables-v2") / "3x2-exact140kb"
    table, plain = TableInfo.read(folder), PlainSolver(Board(3, 2))
    verify_files(folder, table.manifest, table.ages_of)
    assert table.value == pytest.approx(plain.new_game_value())
    assert sum(age["afterstates"] for age in figures_by_age(table)) == table.afterstates
    states = list(plain.states)
    answers = TableAdvisor(table.spec.board, None, [table]).answer(np.array([*map(pack, states)]))
    rows = np.flatnonzero(answers.hints >= 0)
    assert len(rows) > len(states) / 3
    assert answers.values[rows].max(axis=1) == pytest.approx(
        [plain.states[states[row]] for row in rows], abs=0.002
    )


def test_that_reader_reads_an_optimal_table(shelf):
    reader, plain = (
        Reader(shelf("3x2", budget=10**6, is_swept=True).folder),
        PlainSolver(Board(3, 2)),
    )
    plain.new_game_value()
    for afterstate, value in list(plain.afterstates.items())[::211]:
        assert reader.value(afterstate.rows) == pytest.approx(value, abs=0.002)
