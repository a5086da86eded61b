"""A phase of a game is named by the tile being built: twice the largest on the board."""

from tui2048.solver.rules.board import Board, Position
from tui2048.solver.rules.goals import largest_tile_short_of

_MOST_PHASES = 6
_FIRST_PHASE = 16


def phase_of(position: Position) -> int:
    return 2 * max(position.tiles)


def phases_to_train(board: Board, goal: int | None) -> list[int]:
    """The earliest first. Those before it are over in a few moves that hardly matter."""
    last = min(2 * largest_tile_short_of(goal), board.max_tile) if goal else board.max_tile
    halvings = (last >> count for count in reversed(range(_MOST_PHASES)))
    return [tile for tile in halvings if tile >= min(_FIRST_PHASE, last)]


def phase_name(phase: int) -> str:
    return f"from {phase // 2} to {phase}"
