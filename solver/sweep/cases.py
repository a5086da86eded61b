"""The ways in which a mask's large tiles may merge.

Along an axis, each large tile but the first of its line has a *neighbour*: the large tile before
it. A *case* says which tiles equal their neighbours. That decides both moves along the axis.
"""

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import bit_length, popcount
from tui2048.db.support.jit import inline, subroutine
from tui2048.solver.rules.moves import Rules, slide_across, slide_along
from tui2048.solver.rules.patterns import LARGE
from tui2048.solver.sweep.patterns import DOUBLED

MOST_CASES = 2 << 9
"""The most cases that one mask has, along both axes."""

CASE = np.dtype(
    [
        ("between", np.int64),  # The cells that must be empty for the equal tiles to meet.
        ("to_start", np.int64),  # Added to a pattern, this makes the merges of left or up.
        ("to_end", np.int64),  # Likewise for right or down. It differs where three are equal.
        ("twins", np.int64),  # Four bits a tile: 1 + the neighbour that it equals, or 0.
        ("mask", np.int32),
        ("is_vertical", np.bool_),
    ],
    align=True,
)


@subroutine
def list_cases(
    mask: int, is_vertical: bool, most_repeats: int, most_merges: int, cases: NDArray[np.void]
) -> int:
    """Write a mask's cases along an axis that are within the limits, and return how many.

    In the first, no tiles are equal.

    Each comes after all that it includes, so the last that fits a position is the true one.
    """
    followers = 0
    for cell in range(12):
        followers |= (_neighbour(mask, is_vertical, cell) >= 0) << cell & mask
    equal = count = 0
    while True:
        if popcount(equal) <= most_repeats:
            count += _write_case(mask, is_vertical, equal, cases[count]) <= most_merges
        equal = equal - followers & followers
        if equal == 0:
            return count


@inline
def moves_in_case(rules: Rules, state: int, case: np.void, is_vertical: bool) -> tuple[int, int]:
    """The patterns after left and right, or after up and down."""
    to_start, to_end = state + case["to_start"], state + case["to_end"]
    if is_vertical:
        return slide_along(rules, to_start)[0], slide_along(rules, to_end)[1]
    return slide_across(rules, to_start)[0], slide_across(rules, to_end)[1]


@inline
def line_of(is_vertical: bool, cell: int) -> int:
    """A bit for each cell of this cell's column or row.

    Cells are numbered four to a row on every board.
    """
    return 0x111 << (cell & 3) if is_vertical else 15 << (cell & 12)


@inline
def tile_number(mask: int, cell: int) -> int:
    """The place in reading order of the large tile in this cell."""
    return popcount(mask & (1 << cell) - 1)


@inline
def _neighbour(mask: int, is_vertical: bool, cell: int) -> int:
    """The cell of the large tile before this one in its line, or -1 if there is none."""
    return bit_length(mask & line_of(is_vertical, cell) & (1 << cell) - 1) - 1


@inline
def _write_case(mask: int, is_vertical: bool, equal: int, case: np.void) -> int:
    """Fill in a case, and return how many pairs merge in it.

    `equal` has a bit for each cell that equals its neighbour.
    """
    between = twins = 0
    step = 4 if is_vertical else 1
    for cell in range(12):
        if equal >> cell & 1:
            neighbour = _neighbour(mask, is_vertical, cell)
            twins |= 1 + tile_number(mask, neighbour) << 4 * tile_number(mask, cell)
            for passed in range(neighbour + step, cell, step):
                between |= 15 << 4 * passed
    case["between"], case["twins"] = between, twins
    case["mask"], case["is_vertical"] = mask, is_vertical
    case["to_start"], merges = _merge(mask, is_vertical, equal, range(12))
    case["to_end"], _ = _merge(mask, is_vertical, equal, range(11, -1, -1))
    return merges


@inline
def _merge(mask: int, is_vertical: bool, equal: int, cells: range) -> tuple[int, int]:
    """What merging in this order adds to a pattern, and how many pairs merge."""
    change = merged = 0
    for cell in cells:
        if equal >> cell & 1:
            neighbour = _neighbour(mask, is_vertical, cell)
            if not merged & (1 << cell | 1 << neighbour):
                merged |= 1 << cell | 1 << neighbour
                change += (DOUBLED - LARGE << 4 * neighbour) - (LARGE << 4 * cell)
    return change, popcount(merged) // 2
