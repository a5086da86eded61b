import random

import pytest

from tests.games import played_game
from tui2048.formats.positions import parse_position
from tui2048.game.rules import legal_moves
from tui2048.review.facts.shape import Played, Shape
from tui2048.review.facts.vocabulary import KINDS, facts_against, sizes_of
from tui2048.solver.rules.board import TRANSPOSED, Board, Move, Position

# A position, a move, its rival, and what is said of the move.
EXAMPLES = {
    "dead_end": (
        "64,8,2/8,0,2",
        "left",
        "down",
        "stakes the game on the tile that lands at the bottom right",
    ),
    "corner_left": ("64,8,0/8,4,2/2,4,0", "right", "up", "takes the 64 out of the corner"),
    "trapped_tile": (
        "4,4,2/16,8,4/256,64,8",
        "right",
        "left",
        "leaves a 2 at the top right trapped among larger tiles",
    ),
    "out_of_order": (
        "4,2,4/0,0,16/256,16,4",
        "down",
        "left",
        "leaves the 16 at the middle right out of order in its line",
    ),
    "forced_move": (
        "4,2,0/32,4,2/128,64,8",
        "up",
        "right",
        "leaves no choice of merge if a 2 lands at the bottom right",
    ),
    "pair_split": ("8,2,2/4,4,0/128,64,8", "down", "up", "splits the 2s that were ready to merge"),
    "chain_broken": (
        "2,2,8/32,16,8/256,128,2",
        "up",
        "down",
        "leaves the 16 at the top right cut off from the larger tiles",
    ),
    "hole": (
        "4,4,2/16,8,4/256,64,8",
        "right",
        "left",
        "leaves a hole at the top left that traps any new tile",
    ),
    "twins_apart": ("256,32,8/32,2,2/2,4,2", "left", "right", "leaves the 32s apart"),
    "early_merge": (
        "0,2,2/8,8,0/256,64,8",
        "left",
        "down",
        "merges the 8s before a second 16 is ready",
    ),
    "opening": (
        "4,2,2/128,64,4/1024,256,32",
        "right",
        "left",
        "lets a new tile land at the top left beside the 128",
    ),
    "pair_missed": (
        "4,2,2/16,8,4/256,128,4",
        "left",
        "up",
        "has no pair as large as the 8s that up leaves ready",
    ),
    "large_tile_shifted": ("32,4,2/2,16,0/8,2,0", "right", "down", "shifts the 16"),
    "room_lost": (
        "8,2,2/4,4,0/128,64,8",
        "down",
        "up",
        "leaves only 1 free cell with 1 merge ready",
    ),
}


def clauses(position, move, rival):
    before = Shape(position)
    facts = facts_against(Played(before, Move(move)), Played(before, Move(rival)))
    return {fact.name: fact.clause for fact in facts}


@pytest.mark.parametrize("name", [kind.name for kind in KINDS])
def test_each_fact_counts_against_its_move_and_not_against_the_rival(name):
    text, move, rival, clause = EXAMPLES[name]
    assert clauses(parse_position(text), move, rival)[name] == clause
    assert name not in clauses(parse_position(text), rival, move)


def test_the_facts_keep_the_order_that_cached_reviews_rely_on():
    """After changing it, raise `_EDITION` in storage/reviews.py."""
    assert [kind.name for kind in KINDS] == list(EXAMPLES)


def test_a_sure_end_is_not_called_a_gamble():
    said = clauses(parse_position("2,4,8/16,32,64/128,2,2"), "right", "left")["dead_end"]
    assert said == "leaves nothing to merge, whatever tile lands at the bottom left"


@pytest.mark.parametrize("board", [Board(3, 3), Board(4, 3), Board(4, 2), Board(2, 2)])
def test_facts_do_not_depend_on_which_way_up_the_board_is(board):
    games = [played_game(board, seed) for seed in range(4)]
    met = [step.before for game in games for step in game.steps()]
    for position in random.Random(1).sample(met, min(len(met), 60)):
        upside_down = Position(position.tiles[::-1], position.width)
        opposite = dict(zip(Move, (Move.RIGHT, Move.LEFT, Move.DOWN, Move.UP), strict=True))
        for move in legal_moves(position):
            sizes = sizes_of(Played(Shape(position), move))
            assert sizes_of(Played(Shape(position.transposed()), TRANSPOSED[move])) == sizes
            assert sizes_of(Played(Shape(upside_down), opposite[move])) == sizes
