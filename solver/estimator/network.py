"""The n-tuple network: which weights an afterstate adds up. The sum is the logit of its safety.

Safety, from 0 to 1, is the chance to survive a random number of moves whose mean is `horizon`.
Unlike points it means the same at every age, so all phases of a game share weights.

A feature is some cells of one view of the board, hashed into one array of weights. Afterstates
come in batches, so that the compiler hashes several at once and their cache misses overlap.
"""

import math
from typing import Any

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
from tui2048.solver.rules.moves import LOW_BITS, tiles_from
from tui2048.solver.rules.symmetry import Shape, least_reflection, reflections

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


@inline
def _cells_from(packed: int, exponent: int) -> int:
    """All four bits of each cell that holds at least this exponent."""
    return tiles_from(packed, exponent) * 15


@inline
def _renumbered(packed: int) -> int:
    """The tiles above 16 renumbered without gaps, so that 2048, 256, 64 reads 128, 64, 32."""
    present = 0b11111 | _present(packed) | _present(packed >> 16) | _present(packed >> 32)
    top, middle = _renumbered_row(present, packed), _renumbered_row(present, packed >> 16)
    return top | middle << 16 | _renumbered_row(present, packed >> 32) << 32


@inline
def _present(row: int) -> int:
    return 1 << (row & 15) | 1 << (row >> 4 & 15) | 1 << (row >> 8 & 15) | 1 << (row >> 12 & 15)


@inline
def _renumbered_row(present: int, row: int) -> int:
    renumbered = 0
    for cell in range(4):
        renumbered |= popcount(present & (1 << (row >> 4 * cell & 15)) - 1) << 4 * cell
    return renumbered


@inline
def _when_crowded(packed: int, blockers: int, least: int) -> int:
    """Small tiles among blockers, or the blockers alone if they leave too many cells to learn."""
    return packed | blockers if popcount(blockers & LOW_BITS) >= least else blockers


@inline
def hash_slot(key: int, size: int) -> int:
    """A hash below `size`."""
    return shift_right(wrapping_product(key, _HASH_FACTOR), 32) * (size & 0x7FFF_FFFF) >> 32


@inline
def _key(kind: int, cells: int) -> int:
    return kind << 48 | cells


@inline
def _keys(shape: Shape, afterstate: int) -> tuple[int, ...]:
    """One for each feature of a canonical afterstate."""
    renumbered = _renumbered(afterstate)
    from_16, from_32, from_64 = (
        _cells_from(afterstate, 4),
        _cells_from(afterstate, 5),
        _cells_from(afterstate, 6),
    )
    a, b, c, d = reflections(shape, renumbered)
    e, f, g, h = reflections(shape, afterstate | from_32)
    return (
        # Parts of the board, with large tiles renumbered.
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
        _key(5, least_reflection(shape, afterstate & from_32)),
        _key(6, least_reflection(shape, afterstate & _cells_from(afterstate, 7))),
        _key(7, least_reflection(shape, afterstate & _cells_from(afterstate, 9))),
        _key(8, least_reflection(shape, renumbered & from_16)),
        _key(9, least_reflection(shape, renumbered & from_64)),
        # The whole board: smaller tiles among blockers.
        _key(10, least_reflection(shape, afterstate | _cells_from(afterstate, 3))),
        _key(11, least_reflection(shape, afterstate | from_16)),
        _key(12, least_reflection(shape, _when_crowded(afterstate, from_32, 4))),
        _key(13, least_reflection(shape, _when_crowded(afterstate, from_64, 5))),
        _key(
            14,
            least_reflection(
                shape, afterstate & _cells_from(afterstate, 3) | _cells_from(afterstate, 7)
            ),
        ),
    )


@inline
def _put_four(slots: Counts, index: int, size: int, keys: tuple[int, ...], first: int) -> None:
    for feature in range(first, first + 4):
        slots[unsigned(feature * BATCH + index)] = hash_slot(keys[feature], size)


@subroutine
def find_slots(shape: Shape, size: int, afterstates: Words, count: int, slots: Counts) -> None:
    """Set `slots[feature * BATCH + index]` to the place of each weight of `afterstates[index]`."""
    for index in range(count):
        keys = _keys(shape, afterstates[unsigned(index)])
        # LLVM vectorises this loop only if it holds no other, and it unrolls only short ones.
        _put_four(slots, index, size, keys, 0)
        _put_four(slots, index, size, keys, 4)
        _put_four(slots, index, size, keys, 8)
        _put_four(slots, index, size, keys, 12)
        _put_four(slots, index, size, keys, 16)
        _put_four(slots, index, size, keys, 20)


@subroutine
def add_weights(weights: NDArray[Any], slots: Counts, count: int, sums: Floats) -> None:
    for index in range(count):
        total = 0.0
        for feature in range(FEATURES):
            total += weights[slots[unsigned(feature * BATCH + index)]]
        sums[index] = total


@inline
def weight_sum(shape: Shape, weights: NDArray[Any], afterstate: int) -> float:
    """The same sum for one afterstate, with no working memory."""
    total = 0.0
    for key in _keys(shape, afterstate):
        total += weights[unsigned(hash_slot(key, len(weights)))]
    return total


@inline
def logistic(logit: float) -> float:
    return 1 / (1 + math.exp(-logit))
