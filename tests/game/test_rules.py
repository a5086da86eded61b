import random
from collections import Counter

import pytest

from tui2048.formats.positions import parse_position
from tui2048.game.game import Game
from tui2048.game.rules import TilePath, random_spawn, slide
from tui2048.solver.rules.board import Board, Move, Position


@pytest.mark.parametrize(
    ("row", "move", "after", "points"),
    [
        ((2, 2, 2, 2), Move.LEFT, (4, 4, 0, 0), 8),
        ((8, 8, 16, 0), Move.LEFT, (16, 16, 0, 0), 16),
        ((4, 4, 4, 0), Move.LEFT, (8, 4, 0, 0), 8),
        ((4, 4, 4, 0), Move.RIGHT, (0, 0, 4, 8), 8),
        ((2, 0, 0, 2), Move.RIGHT, (0, 0, 0, 4), 4),
        ((0, 2, 4, 2), Move.LEFT, (2, 4, 2, 0), 0),
    ],
)
def test_sliding_a_row_and_a_column(row, move, after, points):
    position = Position(row + (0,) * 8, 4)
    across = slide(position, move)
    along = slide(position.transposed(), Move.UP if move is Move.LEFT else Move.DOWN)
    assert (across.afterstate.rows[0], across.points) == (after, points)
    assert (along.afterstate.transposed(), along.points) == (across.afterstate, points)


def test_merging_tiles_share_a_target():
    slid = slide(parse_position("2,2,2/0,0,0/0,0,0"), Move.RIGHT)
    assert set(slid.paths) == {TilePath(2, 2), TilePath(1, 2), TilePath(0, 1)}


def test_a_move_that_changes_nothing_spawns_nothing():
    start = parse_position("2,4,0/8,0,0/0,0,0")
    game = Game(start, seed=1)
    assert slide(start, Move.LEFT) is None
    assert not game.play(Move.LEFT)
    assert game.position == start


def test_a_four_spawns_one_time_in_ten_in_any_empty_cell():
    rng = random.Random(1)
    position = parse_position("2,0,0/0,4,8/8,0,2")
    spawns = [random_spawn(position, rng) for _ in range(20_000)]
    assert Counter(spawn.tile for spawn in spawns)[4] == pytest.approx(2000, abs=130)
    cells = Counter(spawn.cell for spawn in spawns)
    assert cells == pytest.approx(dict.fromkeys((1, 2, 3, 7), 5000), abs=200)


@pytest.mark.parametrize("name", ["4x3", "3x4", "3X4", " 4×3 "])
def test_board_names(name):
    assert Board.parse(name) == Board(4, 3)
