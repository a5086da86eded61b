"""Tables against the plain solver, for every kind of table."""

import functools
from statistics import fmean

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.plain_solver import PlainSolver, plain_solver, spawned
from tests.positions import positions, symmetries
from tui2048.db.support.jit import kernel
from tui2048.formats.positions import parse_position
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.rules.board import MOVES, Board
from tui2048.solver.rules.moves import pack, unpack
from tui2048.solver.tables import probe
from tui2048.solver.tables.reader import Table
from tui2048.solver.tables.source import Source
from tui2048.solver.tables.spec import SpawnRule
from tui2048.solver.tables.stats import figures_by_age

SMALL = Board(3, 2)
VARIANTS = [
    {},
    {"goal": 64},
    {"goal": 64 + 16},
    {"goal": 64 + 32 + 8},
    {"spawn": SpawnRule.BEST},
    {"spawn": SpawnRule.WORST},
    {"max_age": 61},
]


@pytest.fixture(scope="module")
def advisor(shelf):
    @functools.cache
    def opened(board, **fields):
        return TableAdvisor(board, fields.get("goal"), [shelf(board, **fields)])

    return opened


@pytest.mark.parametrize("fields", VARIANTS, ids=str)
@pytest.mark.parametrize("board", [Board(2, 2), SMALL], ids=str)
def test_every_afterstate(shelf, board, fields):
    if fields.get("goal", 0) > board.max_tile:
        fields = {"goal": 16}
    plain = PlainSolver(board, **fields)
    table = Table(shelf(board, **fields))
    assert table.info.value == pytest.approx(plain.new_game_value(), abs=1e-9)
    assert table.info.states == len(plain.states)
    stored = {
        unpack(packed, board).canonical(): value
        for age in table.info.ages
        for packed, value in zip(*(part.tolist() for part in table.afterstates(age)), strict=True)
    }
    assert stored.keys() == plain.afterstates.keys()
    errors = [value - plain.afterstates[position] for position, value in stored.items()]
    if table.spec.source is Source.BOUND:
        assert -table.view.unit <= min(errors) <= max(errors) <= 1e-9
    else:
        assert max(map(abs, errors)) <= table.view.unit / 2 + 1e-9


@pytest.mark.parametrize("fields", VARIANTS, ids=str)
@settings(max_examples=40)
@given(position=positions(SMALL), symmetry=st.integers(0, 7))
def test_any_position_in_any_orientation(advisor, fields, position, symmetry):
    position = symmetries(position)[symmetry]
    advice = advisor(SMALL, **fields).advise(position)
    truth = plain_solver(SMALL, **fields).move_values(position)
    if position.age > fields.get("max_age", SMALL.max_age):
        truth = dict.fromkeys(truth, 0.0)
    assert advice.values == pytest.approx(truth, abs=2e-6 if "goal" in fields else 0.005)
    assert (advice.best is None) == (not truth)
    if truth:
        assert truth[advice.best] >= max(truth.values()) - advice.precision
        assert advice.best in advice.best_moves


@pytest.mark.parametrize("position", ["2,0,4/0,1024,0/512,128,256", "32,256,64/512,0,1024/0,128,4"])
def test_3x3_positions_that_no_game_reaches(advisor, shelf, position):
    position = parse_position(position)
    assert Table(shelf("3x3")).probe(np.array([pack(position)]))[1].any()
    truth = PlainSolver(position.board).move_values(position)
    assert advisor(position.board).advise(position).values == pytest.approx(truth, abs=0.005)


@pytest.mark.parametrize("bits", [0, 3, 16, 32])
def test_rounding_does_not_accumulate(advisor, bits):
    position = parse_position("2,0,0/0,0,2")
    advice = advisor(SMALL, precision=bits).advise(position)
    truth = plain_solver(SMALL).move_values(position)
    assert advice.values == pytest.approx(truth, abs=2 ** -(bits + 1) + 1e-11)
    assert advice.precision == 2**-bits


def test_a_moves_only_table_has_every_states_best_move(shelf):
    plain = PlainSolver(SMALL)
    plain.new_game_value()
    table = Table(shelf(SMALL, moves_only=True))
    moves = table.stored_moves(np.array([*map(pack, plain.states)]), are_known_held=True)
    for (state, value), move in zip(plain.states.items(), moves, strict=True):
        played = 0 if move < 0 else plain.move_values(state)[MOVES[move]]
        assert played == pytest.approx(value, abs=1e-9)


@kernel
def count_wrong_moves(table, states, values):
    wrong = 0
    for index in range(len(states)):
        move = probe.stored_move(table, states[index], True)
        best = max(values[index, 0], values[index, 1], values[index, 2], values[index, 3])
        wrong += best >= 0 if move == probe.NO_MOVE else values[index, move] != best
    return wrong


def test_every_4x2_state_gets_a_best_move_from_the_move_table(shelf):
    table = Table(shelf("4x2"))
    cells = 1 << 4 * np.arange(8)
    checked = 0
    for age in table.info.ages:
        afterstates, _ = table.afterstates(age)
        owners, empty = (afterstates[:, None] & 15 * cells == 0).nonzero()
        states = np.concatenate([afterstates[owners] + size * cells[empty] for size in (1, 2)])
        values, missing = table.probe(states)
        assert not missing.any()
        assert count_wrong_moves(table.view, states, values) == 0
        checked += len(states)
    assert checked > table.info.states


@pytest.mark.parametrize("age", [20, 62, 130])
def test_figures_by_age(shelf, age):
    plain = PlainSolver(SMALL)
    plain.new_game_value()
    afterstates = {held: value for held, value in plain.afterstates.items() if held.age == age}
    ranked = [sorted(plain.move_values(held).values()) for held in plain.states if held.age == age]
    expected = {
        "states": len(ranked),
        "afterstates": len(afterstates),
        "terminal_states": ranked.count([]),
        "best_value": max(afterstates.values()),
        "terminal_share": fmean(
            all(state.is_dead for tile in (2, 4) for state in spawned(held, tile))
            for held in afterstates
        ),
        "mean_empty_cells": fmean(held.tiles.count(0) for held in afterstates),
        "mean_gap": fmean(values[-1] - other for values in ranked for other in values[:-1]),
        "alternative_share": fmean(
            len(values) > 1 and values[-1] - values[-2] < 1 for values in ranked
        ),
    }
    (figures,) = (row for row in figures_by_age(shelf(SMALL)) if row["age"] == age)
    assert {name: figures[name] for name in expected} == pytest.approx(expected)
