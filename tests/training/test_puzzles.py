import dataclasses
import random

import pytest

from tests.review.advisors import BOARD, Altered, exact, labelled, moves_only
from tui2048.formats.positions import parse_position
from tui2048.game.rules import slide
from tui2048.review.facts.vocabulary import KINDS
from tui2048.review.verdict.losses import phase_of
from tui2048.review.verdict.wording import phase_name
from tui2048.solver.advice.advice import NoAdviceError
from tui2048.solver.rules.board import Board, Move, Position
from tui2048.solver.tables.source import Source
from tui2048.training.plan import phases_to_train
from tui2048.training.puzzles import PuzzleFinder
from tui2048.training.rule_of_thumb import appeals
from tui2048.training.self_play import has_chain, start_of_phase


def ignore(_):
    pass


def some_puzzles(count, advisor=None, phase=None, rating=1400, recent=()):
    finder, puzzles = PuzzleFinder(advisor or exact(), phase, random.Random(1)), []
    for _ in range(count):
        puzzles.append(finder.find(rating, [*recent, *(one.position for one in puzzles)], ignore))
    return puzzles


@pytest.mark.parametrize("goal", [None, 32])
def test_a_puzzle_has_one_clearly_best_move_that_does_not_look_best(goal):
    puzzles = some_puzzles(3, exact(goal), phase=32)
    assert len({puzzle.position.canonical() for puzzle in puzzles}) == 3
    for puzzle in puzzles:
        assert max(puzzle.position.tiles) <= 16
        advice, by_move = exact(goal).advise(puzzle.position), appeals(puzzle.position, 0)
        *_, _, second, first = sorted(advice.values.values())
        assert second <= 0.98 * first
        assert by_move[puzzle.lure] == max(by_move.values()) > by_move[advice.best]


@pytest.mark.parametrize(
    ("text", "is_chain"),
    [
        ("2,4,0,0/2,8,16,32/4,64,256,512", False),
        ("2,4,0,0/2,32,8,16/4,64,256,512", True),
        ("2,512,16,4/16,64,8,0/4,8,0,0", False),
        ("64,8,2/32,16,0/16,4,4", True),
        ("64,8,2/4,32,0/16,4,4", False),
    ],
)
def test_a_chain_runs_in_order_from_a_corner(text, is_chain):
    assert has_chain(parse_position(text)) == is_chain


def test_a_puzzle_has_a_chain_and_a_theme():
    for puzzle in some_puzzles(3, phase=128):
        tiles = puzzle.position.tiles
        assert max(tiles) in (tiles[0], tiles[2], tiles[3], tiles[5])
        assert puzzle.theme in {kind.theme for kind in KINDS}


def test_a_proven_answer_comes_first():
    def doubt_some(position, advice):
        source = Source.EXACT if position.age % 8 == 0 else Source.ESTIMATE
        return dataclasses.replace(advice, source=source, margins=dict.fromkeys(advice.values, 0.0))

    assert all(puzzle.advice.is_proven for puzzle in some_puzzles(3, Altered(doubt_some)))


def test_a_goal_that_is_unlikely_from_the_start_has_puzzles():
    advisor = exact(128 + 64)
    assert advisor.value_of_new_game().number < 0.005
    (puzzle,) = some_puzzles(1, advisor, phase=64)
    assert puzzle.advice.value < 0.005


def test_estimates_need_a_wider_gap():
    for puzzle in some_puzzles(2, labelled(Source.ESTIMATE)):
        *_, second, first = sorted(puzzle.advice.values.values())
        assert second <= 0.9 * first


def test_puzzles_come_at_the_difficulty_asked_for():
    (easy,), (hard,) = (some_puzzles(1, rating=rating) for rating in (1200, 1800))
    assert easy.rating < 1350 and hard.rating > 1650


def test_a_mirror_image_with_another_small_tile_is_a_repeat():
    (first,) = some_puzzles(1)
    tiles = first.position.tiles[::-1]
    like = Position((4 if tiles[0] == 2 else 2, *tiles[1:]), 3)
    assert some_puzzles(1, recent=[like])[0].position.canonical() != first.position.canonical()


def test_a_table_without_values_says_so():
    with pytest.raises(NoAdviceError, match="moves only"):
        some_puzzles(1, moves_only())


def test_looking_ahead_finds_the_move_that_ends_the_game():
    by_move = appeals(parse_position("4,8,8/8,32,4/4,2,0"), 1)
    assert min(by_move, key=by_move.get) is Move.DOWN


def test_the_phases_of_each_board():
    assert phases_to_train(Board(3, 3), None) == [64, 128, 256, 512, 1024]
    assert phases_to_train(Board(4, 3), 1024 + 512)[-1] == 2048
    assert phases_to_train(Board(3, 3), 1024 + 512)[-1] == 2048
    assert phase_name(Board(3, 3), 2048) == "beyond 1024"
    assert phases_to_train(BOARD, 64) == [32, 64]
    assert phases_to_train(BOARD, 8) == [32]


@pytest.mark.parametrize("phase", phases_to_train(BOARD, None))
def test_a_play_out_starts_in_its_phase(phase):
    start = start_of_phase(exact(), phase, random.Random(1), ignore)
    assert phase_of(start) == phase and not start.is_dead


def test_a_play_out_tries_many_games_for_a_corner():
    def shun_corners(position, advice):
        def is_off_corner(move):
            tiles = slide(position, move).afterstate.tiles
            return max(tiles) not in (tiles[0], tiles[2], tiles[3], tiles[5])

        values = {move: value + 999 * is_off_corner(move) for move, value in advice.values.items()}
        return dataclasses.replace(advice, values=values, best=max(values, key=values.get))

    for seed in range(3):
        tiles = start_of_phase(Altered(shun_corners), 64, random.Random(seed), ignore).tiles
        assert 32 in (tiles[0], tiles[2], tiles[3], tiles[5])
