from tests.games import played_game
from tui2048.formats.positions import parse_position
from tui2048.game.crowding import can_open_up
from tui2048.solver.rules.board import Board


def test_large_tiles_that_cannot_merge_lock_the_board():
    assert not can_open_up(parse_position("8192,4096,2048,1024/64,128,256,512/2,0,0,2"))


def test_a_chain_that_can_merge_does_not():
    assert can_open_up(parse_position("2048,1024,512,256/16,32,64,128/8,4,2,2"))


def test_an_ordinary_game_is_seldom_taken_for_locked():
    steps = [step for seed in range(4) for step in played_game(Board(4, 3), seed).steps()]
    assert sum(not can_open_up(step.before) for step in steps) < 0.02 * len(steps)
