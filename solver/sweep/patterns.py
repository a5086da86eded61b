"""Patterns, which are packed positions whose large tiles all look alike, and their moves."""

import functools

import numpy as np

from tui2048.db.support.bits import Words, popcount, shift_right, wrapping_product
from tui2048.db.support.jit import inline
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import LOW_BITS, Rules, rules_for
from tui2048.solver.rules.patterns import LARGE

PROMOTED = 6
"""What a pattern's cell holds after a move for a large tile made of two 16s."""
DOUBLED = 7
"""What a pattern's cell holds after a move for a large tile made of two large tiles."""
LARGE_WEIGHT = 16
"""The weight that leaves the small tiles with each PROMOTED."""
MOST_LARGE_TILES = 9
"""The most large tiles on any board.

A 32 takes four cells to build, so twelve cells never hold more.
"""


@functools.cache
def pattern_rules(board: Board) -> Rules:
    """Moves in which large tiles never merge, and two 16s give a PROMOTED."""
    left, right = _slide_lines(board.width, stride=4)
    up, down = _slide_lines(board.height, stride=16)
    columns = np.stack([up, down, 0 * up, 0 * up], axis=1).ravel()
    return rules_for(board)._replace(rows=left | right << 16, columns=columns)


def _slide_lines(length: int, stride: int) -> tuple[Words, Words]:
    to_start, to_end = np.zeros((2, 16**length), np.int64)
    for line in np.ndindex((DOUBLED + 1,) * length):
        index = sum(tile << 4 * cell for cell, tile in enumerate(line))
        for cell, tile in enumerate(_slide_to_start(line)):
            to_start[index] |= tile << stride * cell
        for cell, tile in enumerate(_slide_to_start(line[::-1])):
            to_end[index] |= tile << stride * (length - 1 - cell)
    return to_start, to_end


def _slide_to_start(line: tuple[int, ...]) -> list[int]:
    waiting, slid = [tile for tile in line if tile], []
    while waiting:
        tile = waiting.pop(0)
        if tile < LARGE and waiting[:1] == [tile]:
            waiting.pop(0)
            tile = PROMOTED if tile + 1 == LARGE else tile + 1
        slid.append(tile)
    return slid


@inline
def large_cells(pattern: int) -> int:
    """All four bits of each cell that holds a large tile."""
    return ((pattern + (8 - LARGE) * LOW_BITS) >> 3 & LOW_BITS) * 15


@inline
def mask_of(pattern: int) -> int:
    """A bit for each cell that holds a large tile, four bits a row."""
    rows = (large_cells(pattern) & LOW_BITS) * 0b1001001001 >> 9 & 0x000F_000F_000F
    return shift_right(wrapping_product(rows, (1 << 52) + (1 << 40) + (1 << 28)), 52)


@inline
def weight_of(pattern: int) -> int:
    """Half the sum of the small tiles."""
    small, weight = pattern & ~large_cells(pattern), 0
    for shift in range(0, 48, 4):
        weight += 1 << (small >> shift & 15) >> 1
    return weight


@inline
def promotions(pattern: int) -> int:
    return popcount(pattern >> 2 & pattern >> 1 & ~pattern & LOW_BITS)
