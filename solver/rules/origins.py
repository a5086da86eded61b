"""Tells whether any move leads to a position: whether it is an afterstate at all."""

import functools
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Bytes, unsigned
from tui2048.db.support.jit import inline
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import ROW, column_at, slide_lines

# A line has two pairs of flags, each for a slide to its start and a slide to its end. The low pair
# says that the slide makes it from some line, and the high pair that it does so from another line.
_HIGH_PAIR = 2


class Origins(NamedTuple):
    """The flags of every row and of every column, by its cells at 4 bits each."""

    rows: Bytes
    columns: Bytes


@functools.cache
def origins_for(board: Board) -> Origins:
    return Origins(_flag_lines(board.width), _flag_lines(board.height))


def _flag_lines(length: int) -> Bytes:
    lines, flags = np.arange(16**length), np.zeros(16**length, np.uint8)
    for end, slid in enumerate(slide_lines(length, stride=4)[:2]):
        flags[slid] |= 1 << end
        flags[slid[slid != lines]] |= 1 << _HIGH_PAIR + end
    return flags


@inline
def is_afterstate(origins: Origins, packed: int) -> bool:
    """Whether some move makes this position from another."""
    top = origins.rows[unsigned(packed & ROW)]
    middle = origins.rows[unsigned(packed >> 16 & ROW)]
    bottom = origins.rows[unsigned(packed >> 32 & ROW)]
    across = _slides(top & middle & bottom, top | middle | bottom)
    in_all, in_any = -1, 0
    for shift in range(0, 16, 4):
        flags = origins.columns[unsigned(column_at(packed, shift))]
        in_all, in_any = in_all & flags, in_any | flags
    return across | _slides(in_all, in_any) != 0


@inline
def _slides(in_all: int, in_any: int) -> int:
    """A bit for each slide that can make all the lines, and change at least one."""
    return in_all & (in_any >> _HIGH_PAIR)
