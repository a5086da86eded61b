"""The phases that there are to train. Each is named by the tile being built."""

from tui2048.review.verdict.losses import first_phase
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.goals import largest_tile_short_of


def phases_to_train(board: Board, goal: int | None) -> list[int]:
    """The earliest first. A goal such as 1024+512 on 3x3 adds one beyond the largest tile."""
    last = 2 * largest_tile_short_of(goal) if goal else board.max_tile
    phases = [first_phase(board)]
    while phases[-1] < last:
        phases.append(2 * phases[-1])
    return phases


def nearest_phase(board: Board, goal: int | None, tile: int | None) -> int | None:
    """A game can go on beyond the last phase that there is to train."""
    return tile and min(tile, phases_to_train(board, goal)[-1])


def usual_phase(board: Board, goal: int | None) -> int:
    """The last that good play often gets through."""
    return min(phases_to_train(board, goal)[-1], board.max_tile // 2)
