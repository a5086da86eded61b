from tests.plain_solver import plain_solver, spawned
from tui2048.formats.positions import parse_position
from tui2048.game.rules import Spawn, place
from tui2048.review.spawn_choice import best_spawn, worst_spawn


def test_no_tile_is_better_than_the_best_or_worse_than_the_worst():
    afterstate = parse_position("32,16,0/8,0,0")
    solver = plain_solver(afterstate.board)
    values = [solver.state_value(one) for tile in (2, 4) for one in spawned(afterstate, tile)]
    best, worst = (
        solver.state_value(place(afterstate, choose(solver, afterstate)))
        for choose in (best_spawn, worst_spawn)
    )
    assert best == max(values) > worst == min(values)


def test_with_the_goal_lost_the_worst_tile_still_ends_the_game():
    afterstate = parse_position("4,8/2,0")
    solver = plain_solver(afterstate.board, 32)
    assert worst_spawn(solver, afterstate) == Spawn(3, 4)
    assert best_spawn(solver, afterstate) == Spawn(3, 2)
