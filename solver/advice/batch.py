"""The values of many positions at once."""

import numpy as np
from numpy.typing import ArrayLike

from tui2048.db.support.bits import Bytes, Floats, Words, bit_length
from tui2048.db.support.errors import InputError
from tui2048.db.support.jit import kernel
from tui2048.solver.advice.advice import NoAdviceError
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.advice.oracles import Batch
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.rules.moves import ILLEGAL, unpack


@kernel
def _pack_all(tiles: Words, width: int, max_age: int, states: Words, ages: Words) -> int:
    """Returns the index of the first position that is not valid, or -1."""
    for index in range(len(tiles)):
        state = age = faults = shift = 0
        for tile in tiles[index]:
            faults |= tile & tile - 1 | tile & 1 | (tile > max_age) | (tile < 0)
            state |= max(bit_length(tile) - 1, 0) << shift
            age += tile & 0xFFFF
            shift = (shift | 15) + 1 if shift & 15 == 4 * (width - 1) else shift + 4
        if faults or not 4 <= age <= max_age:
            return index
        states[index], ages[index] = state, age
    return -1


def pack_checked(tiles: ArrayLike, board: Board) -> tuple[Words, Words]:
    """Packed states and their ages, or InputError."""
    given = np.asarray(tiles)
    shapes = (board.height, board.width), (board.cells,)
    if given.dtype.kind not in "iu" or given.shape[1:] not in shapes:
        raise InputError(
            f"{board} positions are whole numbers of shape (count, {board.height}, {board.width}) "
            f"or (count, {board.cells}), not {given.dtype} of shape {given.shape}"
        )
    flat = np.require(given.reshape(len(given), board.cells), np.int64, ["C", "W"])
    states, ages = np.empty((2, len(flat)), np.int64)
    if (invalid := _pack_all(flat, board.width, board.max_age, states, ages)) >= 0:
        try:
            Position(tuple(given[invalid].ravel().tolist()), board.width).check()
        except InputError as error:
            raise InputError(f"position {invalid}: {error}") from None
    return states, ages


def value_states(advisor: TableAdvisor, states: Words, ages: Words) -> tuple[Floats, Bytes]:
    """Each move's value, NaN if illegal, and the number of its source."""
    values, sources = np.empty((len(states), 4)), np.zeros((len(states), 4), np.uint8)
    batch = Batch(advisor.board, states, values, sources)
    # One age after another keeps each age's part of the table in the cache.
    rows = np.argsort(ages.astype(np.uint16), kind="stable")
    for oracle in advisor.oracles:
        if len(rows):
            rows = oracle.fill(batch, rows)
    for row in rows:
        position = unpack(int(states[row]), advisor.board)
        if not position.is_dead:
            raise NoAdviceError(advisor.why_no_advice(position))
        values[row] = ILLEGAL
    values[values < 0] = np.nan
    return values, sources
