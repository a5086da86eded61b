"""The goals that a player is offered."""

from tui2048.solver.rules.board import Board


def usual_goals(board: Board) -> list[int]:
    """The four largest tiles, and each of the top three with the next below. Easiest first."""
    tiles = [board.max_tile >> halvings for halvings in range(4)]
    pairs = [tile + tile // 2 for tile in tiles[:3]]
    return sorted(goal for goal in tiles + pairs if board.allows_goal(goal))
