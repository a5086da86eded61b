"""The kernels against the game's own plain rules."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tests.plain_solver import spawned
from tests.positions import positions, symmetries
from tui2048.db.support.jit import kernel
from tui2048.formats.positions import parse_position
from tui2048.game.rules import legal_moves, slide
from tui2048.solver.rules import moves
from tui2048.solver.rules.arrays import unpack_array
from tui2048.solver.rules.board import BOARDS, MOVES, Board
from tui2048.solver.rules.moves import pack, rules_for, unpack
from tui2048.solver.rules.origins import is_afterstate, origins_for
from tui2048.solver.rules.ranking import rank_limit, rank_of, ranking_for, unrank, unrank_all
from tui2048.solver.rules.symmetry import Shape, greatest_symmetry, least_symmetry, symmetry_of

any_position = st.sampled_from(BOARDS).flatmap(positions)


@kernel
def inspect(rules, packed, exponent):
    facts = (
        moves.age_of(packed),
        moves.tiles_from(packed, exponent),
        moves.is_terminal_afterstate(rules, packed),
    )
    return moves.slide_all(rules, packed), facts


@kernel
def symmetry(shape, packed, number):
    return symmetry_of(shape, packed, number)


@kernel
def extremes(shape, packed):
    return least_symmetry(shape, packed), greatest_symmetry(shape.height, packed)


@kernel
def round_trip(ranking, age, packed):
    rank = rank_of(ranking, age, packed)
    return rank, unrank(ranking, age, rank)


@kernel
def run_unrank_all(ranking, age, ranks, packed):
    unrank_all(ranking, age, ranks, packed)


@kernel
def slide_and_trace(rules, origins, states, slid, flags):
    for row, state in enumerate(states):
        for move, afterstate in enumerate(moves.slide_all(rules, state)[0]):
            slid[row, move] = afterstate
        flags[row] = is_afterstate(origins, state)


def assert_slides_like_the_game(position):
    (afterstates, points), _ = inspect(rules_for(position.board), pack(position), 1)
    for move, afterstate, gain in zip(MOVES, afterstates, points, strict=True):
        slid = slide(position, move)
        assert unpack(afterstate, position.board) == (slid.afterstate if slid else position)
        assert gain == (slid.points if slid else 0)


@given(any_position)
def test_moves(position):
    assert_slides_like_the_game(position)
    assert position.is_dead == (not legal_moves(position))


def test_a_large_tile_in_the_third_row_moves_up():
    assert_slides_like_the_game(parse_position("4,4,2/0,16,16/2,2,256"))


@pytest.mark.parametrize(
    ("name", "exponents"), [("2x2", 15), ("3x2", 8), ("4x2", 5), ("3x3", 4), ("4x3", 3)]
)
def test_an_afterstate_is_what_some_move_makes(name, exponents):
    """A move shrinks no tile, so the positions of small tiles include all that lead to them."""
    board, states = Board.parse(name), np.zeros(1, np.int64)
    for row, column in np.ndindex(board.height, board.width):
        states = (states[:, None] | np.arange(exponents) << 16 * row + 4 * column).ravel()
    slid, flags = np.empty((len(states), 4), np.int64), np.empty(len(states), np.bool_)
    slide_and_trace(rules_for(board), origins_for(board), states, slid, flags)
    assert (flags == np.isin(states, slid[slid != states[:, None]])).all()


@given(any_position, st.integers(1, 14))
@example(parse_position("8,2,4,2/0,8,2,4"), 1)
def test_facts_about_a_position(position, exponent):
    _, (age, large_tiles, is_terminal_afterstate) = inspect(
        rules_for(position.board), pack(position), exponent
    )
    assert age == position.age
    assert large_tiles.bit_count() == sum(tile >= 2**exponent for tile in position.tiles)
    if 0 in position.tiles:
        assert is_terminal_afterstate == all(
            state.is_dead for tile in (2, 4) for state in spawned(position, tile)
        )


@given(any_position)
def test_every_symmetry_has_one_rank_which_leads_back(position):
    board = position.board
    upright = {view for view in symmetries(position) if view.width == board.width}
    ((rank, standing),) = {
        round_trip(ranking_for(board), position.age, pack(view)) for view in upright
    }
    assert 0 <= rank < rank_limit(ranking_for(board), position.age)
    assert unpack(standing, board) in upright


@given(any_position)
def test_symmetries(position):
    board, packed = position.board, pack(position)
    shape = Shape(board.width, board.height)
    expected = {pack(view) for view in symmetries(position) if view.width == board.width}
    assert {symmetry(shape, packed, number) for number in range(board.symmetries)} == expected
    least, greatest = extremes(shape, packed)
    assert least == min(expected)
    if board.width == board.height:
        assert greatest == max(expected)


@pytest.mark.parametrize("board", BOARDS, ids=str)
def test_ranks_are_distinct_positions_of_their_age(board):
    ranking, age = ranking_for(board), 22
    ranks = np.arange(rank_limit(ranking, age))
    packed = np.empty_like(ranks)
    run_unrank_all(ranking, age, ranks, packed)
    assert len(np.unique(packed)) == len(ranks)
    assert (unpack_array(packed, board).sum(axis=(1, 2)) == age).all()


def test_every_rank_fits_32_bits():
    """The counts are 32-bit, so an overflow would show as a fall."""
    before = ranking_for(Board(4, 3)).ranks_before
    assert (before[:, 1:] >= before[:, :-1]).all()
