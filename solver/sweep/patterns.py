"""Patterns, which are packed positions whose large tiles all look alike, and their moves."""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Words, popcount, shift_right, wrapping_product
from tui2048.db.support.jit import inline, subroutine
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import LOW_BITS, Rules, rules_for, slide_across, slide_along

LARGE = 5
"""In a pattern's cell: a tile of 32 or more. Lower numbers are exponents, as in any position."""
PROMOTED = 6
"""After a move: a large tile made of two 16s."""
DOUBLED = 7
"""After a move: a large tile made of two large tiles."""
LARGE_WEIGHT = 16
"""The weight that leaves the small tiles with each PROMOTED."""
MOST_LARGE_TILES = 9
"""A 32 takes four cells to build, so twelve cells never hold more."""
MOST_PAIRS = 9
"""Of neighbours along one axis."""

PAIR = np.dtype([("between", np.int64), ("merged", np.int64)])


class Pairs(NamedTuple):
    """For one mask, the large tiles that follow each other in a line, and so might merge."""

    counts: Words
    """By move."""
    pairs: NDArray[np.void]
    """By move, with the pair that the move merges first at the end. `between` covers the cells
    that must be empty, and adding `merged` to a pattern turns the two tiles into one."""
    chained: Words
    """By move: a bit for each pair that shares a tile with the pair before it."""


def new_pairs() -> Pairs:
    return Pairs(np.zeros(4, np.int64), np.zeros((4, MOST_PAIRS), PAIR), np.zeros(4, np.int64))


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
def slide(rules: Rules, pattern: int, move: int) -> int:
    if move < 2:
        left, right, _ = slide_across(rules, pattern)
        return right if move & 1 else left
    up, down, _ = slide_along(rules, pattern)
    return down if move & 1 else up


@inline
def pattern_of(packed: int) -> int:
    pattern = 0
    for shift in range(0, 48, 4):
        pattern |= min(packed >> shift & 15, LARGE) << shift
    return pattern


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


@inline
def cell_in_line(is_vertical: bool, line: int, step: int) -> int:
    """Cells are numbered four to a row on every board."""
    return 4 * step + line if is_vertical else 4 * line + step


@subroutine
def find_pairs(mask: int, found: Pairs) -> None:
    for move in range(4):
        found.counts[move] = found.chained[move] = 0
        for line in range(4 if move >= 2 else 3):
            _find_pairs_in_line(mask, move, line, found)


@inline
def _find_pairs_in_line(mask: int, move: int, line: int, found: Pairs) -> None:
    length = 3 if move >= 2 else 4
    previous, between, is_chained = -1, 0, False
    for step in range(length):
        cell = cell_in_line(move >= 2, line, step if move & 1 else length - 1 - step)
        if not mask >> cell & 1:
            between |= 15 << 4 * cell
            continue
        if previous >= 0:
            pair = found.pairs[move, found.counts[move]]
            pair["between"] = between
            pair["merged"] = (DOUBLED - LARGE << 4 * previous) - (LARGE << 4 * cell)
            found.chained[move] |= is_chained << found.counts[move]
            found.counts[move] += 1
            is_chained = True
        previous, between = cell, 0


@inline
def touching_pairs(pairs: Pairs, move: int, pattern: int) -> int:
    """A bit for each pair that has no small tile between its two."""
    touching = 0
    for number in range(pairs.counts[move]):
        touching |= (pattern & pairs.pairs[move, number]["between"] == 0) << number
    return touching


@inline
def next_merges(pairs: Pairs, move: int, touching: int, merges: int, most: int) -> int:
    """The next set of at most `most` pairs that can merge together, or 0 after the last.

    The sets come in rising order. Of those whose pairs are all equal in some position, the last
    is therefore the one that the move makes there.
    """
    while True:
        merges = merges - touching & touching
        if merges & merges << 1 & pairs.chained[move] == 0 and popcount(merges) <= most:
            return merges


@inline
def with_merges(pairs: Pairs, move: int, pattern: int, merges: int) -> int:
    for number in range(pairs.counts[move]):
        pattern += (merges >> number & 1) * pairs.pairs[move, number]["merged"]
    return pattern
