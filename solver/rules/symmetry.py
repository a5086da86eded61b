"""Rotations and reflections of packed boards."""

from tui2048.db.support.jit import inline
from tui2048.solver.rules.moves import ROW, Rules


@inline
def swap_cells(board: int, cells: int, distance: int) -> int:
    """Swap each of `cells` with the cell that is `distance` bits above it."""
    difference = (board ^ board >> distance) & cells
    return board ^ difference ^ difference << distance


@inline
def transpose(board: int) -> int:
    """Of a square board."""
    return swap_cells(swap_cells(board, 0x0F00_00F0, 12), 0x0F00, 24)


@inline
def image_of(rules: Rules, board: int, number: int) -> int:
    """Images are numbered from 0, the board itself, to below `rules.images`."""
    if number & 1:
        board = swap_cells(swap_cells(board, 0x0F0F_0F0F_0F0F, 4), 0x00FF_00FF_00FF, 8)
        board >>= 16 - 4 * rules.width
    if number & 2:
        board = swap_cells(board, ROW, 16 * (rules.height - 1))
    return transpose(board) if number & 4 else board
