"""The n-tuple network: which weights an afterstate adds up. The sum is the logit of its safety.

Safety, from 0 to 1, is the chance to outlive a clock that runs out after `horizon` moves on
average. Unlike points it means the same at every age, so all stages of a game share weights.

A feature is some cells of one view of the board, hashed into one table of weights. Boards come in
batches, so that the compiler hashes several at once and their cache misses overlap.
"""

import math
from typing import Any, NamedTuple

from numpy.typing import NDArray

from tui2048.db.support.bits import (
    Counts,
    Floats,
    Words,
    popcount,
    shift_right,
    unsigned,
    wrapping_product,
)
from tui2048.db.support.jit import inline, subroutine
from tui2048.solver.rules.moves import COLUMN, LOW_BITS, ROW

BATCH = 128
FEATURES = 24
WEIGHT_UNIT = 1 / 128
"""A stored weight is a whole number of these, in one signed byte."""

_BLOCK = 0x0FFF_0FFF
_ROW_AND_PAIR = 0x00FF_FFFF
_TWO_ROWS = 0xFFFF_FFFF
_TWO_COLUMNS = 0x00FF_00FF_00FF
_THREE_COLUMNS = 0x0FFF_0FFF_0FFF
_HASH_FACTOR = -0x61C8_8646_80B5_83EB

Images = tuple[int, int, int, int]


class Shape(NamedTuple):
    width: int
    height: int


@inline
def _images(shape: Shape, board: int) -> Images:
    """The board as it is, mirrored, upside down, and both."""
    pairs = (board & 0x0F0F_0F0F_0F0F) << 4 | board >> 4 & 0x0F0F_0F0F_0F0F
    mirrored = ((pairs & _TWO_COLUMNS) << 8 | pairs >> 8 & _TWO_COLUMNS) >> 16 - 4 * shape.width
    return board, mirrored, _upside_down(shape, board), _upside_down(shape, mirrored)


@inline
def _upside_down(shape: Shape, board: int) -> int:
    return (board >> 32 | board & ROW << 16 | (board & ROW) << 32) >> 48 - 16 * shape.height


@inline
def _least_image(shape: Shape, board: int) -> int:
    images = _images(shape, board)
    return min(min(images[0], images[1]), min(images[2], images[3]))


@inline
def canonical(shape: Shape, board: int) -> int:
    """The one packed board that stands for all of this one's rotations and reflections."""
    least = _least_image(shape, board)
    if shape.width != shape.height:
        return least
    transposed = 0
    for column in range(3):
        cells = board >> 4 * column & COLUMN
        transposed |= ((cells | cells >> 12 | cells >> 24) & 0xFFF) << 16 * column
    return min(least, _least_image(shape, transposed))


@inline
def _from(board: int, exponent: int) -> int:
    """All four bits of each cell that holds at least this exponent."""
    alternate, carries = 0x0F0F_0F0F_0F0F, 0x1010_1010_1010
    lift = (16 - exponent) * 0x0101_0101_0101
    even, odd = (board & alternate) + lift & carries, (board >> 4 & alternate) + lift & carries
    return (even >> 4 | odd) * 15


@inline
def _ranked(board: int) -> int:
    """The tiles above 16 renumbered without gaps, so that 2048, 256, 64 reads 128, 64, 32."""
    present = 0b11111 | _present(board) | _present(board >> 16) | _present(board >> 32)
    top, middle = _ranked_row(present, board), _ranked_row(present, board >> 16)
    return top | middle << 16 | _ranked_row(present, board >> 32) << 32


@inline
def _present(row: int) -> int:
    return 1 << (row & 15) | 1 << (row >> 4 & 15) | 1 << (row >> 8 & 15) | 1 << (row >> 12 & 15)


@inline
def _ranked_row(present: int, row: int) -> int:
    ranked = 0
    for cell in range(4):
        ranked |= popcount(present & (1 << (row >> 4 * cell & 15)) - 1) << 4 * cell
    return ranked


@inline
def _when_crowded(board: int, blockers: int, least: int) -> int:
    """Small tiles among blockers; among too few they have more fillings than can be learned."""
    return board | blockers if popcount(blockers & LOW_BITS) >= least else blockers


@inline
def scatter(key: int, size: int) -> int:
    """A hash below `size`."""
    return shift_right(wrapping_product(key, _HASH_FACTOR), 32) * (size & 0x7FFF_FFFF) >> 32


@inline
def _key(table: int, cells: int) -> int:
    return table << 48 | cells


@inline
def _keys(shape: Shape, board: int) -> tuple[int, ...]:
    """One for each feature of a canonical afterstate."""
    ranked = _ranked(board)
    from_16, from_32, from_64 = _from(board, 4), _from(board, 5), _from(board, 6)
    a, b, c, d = _images(shape, ranked)
    e, f, g, h = _images(shape, board | from_32)
    return (
        # Parts of the board, with large tiles by rank.
        _key(0, a & _BLOCK),
        _key(0, b & _BLOCK),
        _key(0, c & _BLOCK),
        _key(0, d & _BLOCK),
        _key(1, a & _ROW_AND_PAIR),
        _key(1, b & _ROW_AND_PAIR),
        _key(1, c & _ROW_AND_PAIR),
        _key(1, d & _ROW_AND_PAIR),
        _key(2, min(a & _TWO_COLUMNS, c & _TWO_COLUMNS)),
        _key(2, min(b & _TWO_COLUMNS, d & _TWO_COLUMNS)),
        # Larger parts, with large tiles as anonymous blockers.
        _key(3, min(e & _TWO_ROWS, f & _TWO_ROWS)),
        _key(3, min(g & _TWO_ROWS, h & _TWO_ROWS)),
        _key(4, min(e & _THREE_COLUMNS, g & _THREE_COLUMNS)),
        _key(4, min(f & _THREE_COLUMNS, h & _THREE_COLUMNS)),
        # The whole board: large tiles alone.
        _key(5, _least_image(shape, board & from_32)),
        _key(6, _least_image(shape, board & _from(board, 7))),
        _key(7, _least_image(shape, board & _from(board, 9))),
        _key(8, _least_image(shape, ranked & from_16)),
        _key(9, _least_image(shape, ranked & from_64)),
        # The whole board: smaller tiles among blockers.
        _key(10, _least_image(shape, board | _from(board, 3))),
        _key(11, _least_image(shape, board | from_16)),
        _key(12, _least_image(shape, _when_crowded(board, from_32, 4))),
        _key(13, _least_image(shape, _when_crowded(board, from_64, 5))),
        _key(14, _least_image(shape, board & _from(board, 3) | _from(board, 7))),
    )


@inline
def _put_four(slots: Counts, i: int, size: int, keys: tuple[int, ...], first: int) -> None:
    for feature in range(first, first + 4):
        slots[unsigned(feature * BATCH + i)] = scatter(keys[feature], size)


@subroutine
def find_slots(shape: Shape, size: int, boards: Words, count: int, slots: Counts) -> None:
    """Set `slots[feature * BATCH + i]` to the index of each weight of `boards[i]`."""
    for i in range(count):
        keys = _keys(shape, boards[unsigned(i)])
        # LLVM vectorises this loop only if it holds no other, and it unrolls only short ones.
        _put_four(slots, i, size, keys, 0)
        _put_four(slots, i, size, keys, 4)
        _put_four(slots, i, size, keys, 8)
        _put_four(slots, i, size, keys, 12)
        _put_four(slots, i, size, keys, 16)
        _put_four(slots, i, size, keys, 20)


@subroutine
def add_weights(weights: NDArray[Any], slots: Counts, count: int, sums: Floats) -> None:
    for i in range(count):
        total = 0.0
        for feature in range(FEATURES):
            total += weights[slots[unsigned(feature * BATCH + i)]]
        sums[i] = total


@inline
def weight_sum(shape: Shape, weights: NDArray[Any], board: int) -> float:
    """The same sum for one board, with no working memory."""
    total = 0.0
    for key in _keys(shape, board):
        total += weights[unsigned(scatter(key, len(weights)))]
    return total


@inline
def logistic(logit: float) -> float:
    return 1 / (1 + math.exp(-logit))
