"""The values of many positions at once."""

import numpy as np
from numpy.typing import ArrayLike

from tui2048.db.support.bits import Bytes, Floats, Words, bit_length
from tui2048.db.support.errors import InputError
from tui2048.db.support.jit import kernel
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.advice.search import search_values
from tui2048.solver.rules.board import MOVES, Board, Position
from tui2048.solver.rules.moves import unpack
from tui2048.solver.tables.source import Source

_SOURCES = list(Source)


@kernel
def _pack_all(tiles: Words, width: int, max_age: int, boards: Words, ages: Words) -> int:
    """Returns the index of the first position that is not valid, or -1."""
    for index in range(len(tiles)):
        board = age = faults = shift = 0
        for tile in tiles[index]:
            faults |= tile & tile - 1 | tile & 1 | (tile > max_age) | (tile < 0)
            board |= max(bit_length(tile) - 1, 0) << shift
            age += tile & 0xFFFF
            shift = (shift | 15) + 1 if shift & 15 == 4 * (width - 1) else shift + 4
        if faults or not 4 <= age <= max_age:
            return index
        boards[index], ages[index] = board, age
    return -1


def pack_checked(tiles: ArrayLike, board: Board) -> tuple[Words, Words]:
    """Packed boards and their ages, or InputError."""
    given = np.asarray(tiles)
    shapes = (board.height, board.width), (board.cells,)
    if given.dtype.kind not in "iu" or given.shape[1:] not in shapes:
        raise InputError(
            f"{board} positions are whole numbers of shape (count, {board.height}, {board.width}) "
            f"or (count, {board.cells}), not {given.dtype} of shape {given.shape}"
        )
    flat = np.require(given.reshape(len(given), board.cells), np.int64, ["C", "W"])
    boards, ages = np.empty((2, len(flat)), np.int64)
    if (invalid := _pack_all(flat, board.width, board.max_age, boards, ages)) >= 0:
        try:
            Position(tuple(given[invalid].ravel().tolist()), board.width).check()
        except InputError as error:
            raise InputError(f"position {invalid}: {error}") from None
    return boards, ages


def value_boards(advisor: TableAdvisor, boards: Words, ages: Words) -> tuple[Floats, Bytes]:
    """Each move's value, NaN if illegal, and the index of its source."""
    values, sources = np.empty((len(boards), 4)), np.zeros((len(boards), 4), np.uint8)
    # One age after another keeps each age's part of the table in the cache.
    waiting = np.argsort(ages.astype(np.uint16), kind="stable")
    for table in advisor.tables:
        if table.spec.moves_only or table.spec.budget or not len(waiting):
            continue
        found, missing = table.probe(boards[waiting])
        values[waiting] = found
        if table.spec.source is not Source.EXACT:
            sources[waiting] = _SOURCES.index(table.spec.source)
        waiting = waiting[np.unique(missing.ravel().nonzero()[0] // 4)]
        if len(waiting) and advisor.board.is_small and table.spec.start is None:
            values[waiting] = search_values(table, boards[waiting], None)
            waiting = waiting[:0]
    for index in waiting:
        advice = advisor.advise(unpack(int(boards[index]), advisor.board))
        values[index] = [advice.values.get(move, -1.0) for move in MOVES]
        sources[index] = [_SOURCES.index(advice.sources.get(move, Source.EXACT)) for move in MOVES]
    values[values < 0] = np.nan
    return values, sources
