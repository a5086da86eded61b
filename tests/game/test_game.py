from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tui2048.db.support.errors import InputError
from tui2048.game.game import Game
from tui2048.game.record import Record
from tui2048.solver.rules.board import BOARDS, MOVES, Board, Position

ACTIONS = st.lists(st.sampled_from([*MOVES, "undo", "redo"]), max_size=60)


def act(game, action):
    return getattr(game, action)() if action in ("undo", "redo") else game.play(action)


@given(st.sampled_from(BOARDS), st.integers(0, 1000), ACTIONS)
def test_seed_and_standing_moves_decide_the_game(board, seed, actions):
    game, again = Game(board, seed), Game(board, seed)
    for action in actions:
        act(game, action)
    for turn in game.record.turns:
        again.play(turn.move)
    assert again.record == game.record
    assert game.score == sum(step.points for step in game.record.steps())


def test_a_seed_means_the_same_game_in_every_version():
    game = Game(Board(3, 3), 7)
    for move in ("left", "down", "left", "down", "left"):
        game.play(move)
    assert (str(game.position), game.score) == ("2,0,0/4,0,0/4,0,0", 8)


def test_undo_and_redo_cross_game_over():
    game = Game(Board(2, 2), 1)
    while not game.is_over:
        game.play(game.legal_moves[0])
    record = game.record
    while game.undo():
        assert not game.is_over
    assert (game.position, game.score) == (game.start, 0)
    while game.redo():
        pass
    assert game.is_over and game.record == record


def test_a_move_that_changes_nothing_spawns_nothing_and_keeps_the_redo():
    game = Game(Position((2, 4, 0, 0), 2))
    step = game.play("down")
    game.undo()
    assert game.play("up") is None
    assert game.position == game.start
    assert game.redo() == step


def test_one_spawn_in_ten_is_a_four():
    tiles = [Game(Position((2, 4, 0, 0), 2), n).play("down").turn.spawn.tile for n in range(4000)]
    assert tiles.count(4) / len(tiles) == pytest.approx(0.1, abs=0.015)


def test_a_word_that_is_no_move_is_refused():
    with pytest.raises(InputError, match="'north' is not a move"):
        Game().play("north")


def timed_game():
    game = Game(Board(3, 3), 7, goal=64)
    for move, time_ms in (("down", 300), ("right", None), ("up", 900)):
        game.play(move, time_ms=time_ms)
    return game


def test_a_record_carries_the_goal_and_the_times_of_the_moves_that_stand():
    game = timed_game()
    game.undo()
    game.play("up", time_ms=50)
    record = Game.from_record(game.record).record
    assert (record.goal, record.times_ms) == (64, (300, None, 50))


def test_goal_and_times_leave_equality_alone_and_there_is_a_time_for_each_turn():
    record = timed_game().record
    bare = Record(record.start, record.turns)
    assert bare == record and hash(bare) == hash(record)
    assert (bare.goal, bare.times_ms) == (None, (None, None, None))
    assert replace(record, turns=record.turns[:1]).times_ms == (300,)
