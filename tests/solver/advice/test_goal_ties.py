"""Where a goal is certain or hopeless, points choose the hint."""

import random

import numpy as np
import pytest

from tests.plain_solver import plain_solver
from tui2048.db.tables.layout import VALUES
from tui2048.solver.advice.advisor import open_advisor
from tui2048.solver.advice.hints import Hinter
from tui2048.solver.rules.board import MOVES, Board, Move, Position
from tui2048.solver.rules.moves import pack

BOARD, GOAL = Board(3, 2), 64
MADE = Position((0, 16, 64, 2, 0, 0), 3)
HOPELESS = Position((2, 2, 16, 16, 32, 8), 3)


def crowded_positions():
    rng = random.Random(1)
    drawn = {Position(tuple(rng.choices((2, 4, 8, 16, 32, 64), k=6)), 3) for _ in range(150)}
    legal = (one for one in drawn if not one.is_dead and one.age <= BOARD.max_age)
    return [MADE, HOPELESS, *legal]


def test_points_choose_among_moves_at_0_or_1_and_change_nothing_else(tables):
    name = tables(BOARD, goal=GOAL).spec.name
    tables(BOARD)
    advisor, alone = open_advisor(BOARD, GOAL), open_advisor(BOARD, table=name)
    asked, settled = crowded_positions(), set()
    for position in asked:
        advice, plain = advisor.advise(position), alone.advise(position)
        assert (advice.values, advice.best_moves) == (plain.values, plain.best_moves)
        tied = [move for move, chance in plain.values.items() if chance == plain.value]
        if len(tied) > 1 and plain.value in (0, 1):
            points = plain_solver(BOARD).advise(position).values
            assert advice.hinted_moves == (advice.best,) and advice.best in tied
            assert points[advice.best] == pytest.approx(max(map(points.get, tied)), abs=0.01)
            settled.add(plain.value)
        else:
            assert advice == plain
    assert settled == {0, 1}
    hints = Hinter(advisor).hints(np.array([pack(at) for at in asked]), 0, np.zeros(len(asked)))
    assert [MOVES[move] for move in hints.moves] == [advisor.advise(at).best for at in asked]


def test_without_a_sound_table_for_points_the_moves_just_tie(tables):
    tables(BOARD, goal=GOAL)
    without = open_advisor(BOARD, GOAL).advise(MADE)
    assert without.hinted_moves == MOVES
    (tables(BOARD).folder / VALUES).write_bytes(b"damaged")
    assert open_advisor(BOARD, GOAL).advise(MADE) == without


def test_eval_says_that_points_chose(tables, run):
    tables(BOARD, goal=GOAL)
    tables(BOARD)
    best = plain_solver(BOARD).advise(MADE).best
    assert best is not Move.LEFT
    assert run(f"eval {MADE} --goal {GOAL} --json").json["best"] == best
    assert (
        f"of the moves that tie, {best} has the most points to come"
        in run(f"eval {MADE} --goal {GOAL}").out
    )
