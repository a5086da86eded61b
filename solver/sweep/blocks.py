"""Which blocks an age has, and which lanes a block has.

A lane is a sequence of large tiles in reading order. Here a tile is a digit, 0 for a 32, and a sum
is counted in 32s.
"""

import functools
import itertools
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Bytes
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.goals import goal_tiles
from tui2048.solver.rules.patterns import LARGE
from tui2048.solver.sweep.numbering import WEIGHTS
from tui2048.solver.sweep.patterns import LARGE_WEIGHT, MOST_LARGE_TILES


class Block(NamedTuple):
    """The positions of an age that have so many large tiles, with this sum."""

    tiles: int
    total: int
    weight: int
    """Half the sum of the small tiles."""
    lane_count: int


def blocks_of(board: Board, goal: int | None, age: int) -> list[Block]:
    """The blocks of an age that have lanes."""
    blocks, limit = [], _limit(board, goal)
    for weight in range(age // 2 % LARGE_WEIGHT, min(age // 2 + 1, WEIGHTS), LARGE_WEIGHT):
        total = (age // 2 - weight) // LARGE_WEIGHT
        for tiles in range(MOST_LARGE_TILES + 1):
            if count := _count(board.cells, limit, total, tiles):
                blocks.append(Block(tiles, total, weight, count))
    return blocks


def lane_counts(board: Board, goal: int | None, tiles: int) -> list[int]:
    """How many lanes have so many large tiles, for every total that the board's ages allow."""
    limit = _limit(board, goal)
    return [
        _count(board.cells, limit, total, tiles) for total in range((board.max_age >> LARGE) + 1)
    ]


def lane_digits(board: Board, goal: int | None, tiles: int, total: int) -> Bytes:
    """Every lane as a row of digits, sorted by where the 32s are, then the 64s, and so on.

    In that order, any move takes a run of neighbouring lanes to a few runs of neighbouring lanes.
    """
    return _sequences(board.cells, _limit(board, goal), total, tiles)


def lane_goal(board: Board, goal: int | None, total: int) -> int:
    """The goal that a merge makes if it leads out of the lanes; 0 if this sum cannot make it."""
    limit = _limit(board, goal)
    return limit << LARGE if total >= limit else 0


def _limit(board: Board, goal: int | None) -> int:
    """The goal, in 32s, that no lane makes.

    A slide must always find a lane, and two 16s can add a 32, so the limit never depends on a 32.
    """
    tiles = goal_tiles(goal or 2 * board.max_tile)
    if tiles[0] <= 1 << LARGE:
        return 2
    return sum(max(tile >> LARGE, 2) for tile in tiles)


def _halved(limit: int, tiles: int) -> int:
    """The limit for the tiles above the smallest, where there are so many tiles in all."""
    is_second_tile = limit % 2 == 1
    # A lane may hold a goal's larger tile while it has no other as large as the second.
    return limit - 1 if is_second_tile and tiles == 1 else limit // 2


@functools.cache
def _count(cells: int, limit: int, total: int, tiles: int) -> int:
    if tiles == 0 or limit == 1:
        return int(total == tiles == 0)
    return sum(
        len(_places_left(tiles, count))
        * _count(cells - 1, _halved(limit, tiles), (total - count) // 2, tiles - count)
        for count in _counts_of_smallest(cells, total, tiles)
    )


def _sequences(cells: int, limit: int, total: int, tiles: int) -> Bytes:
    """List the lanes with so many tiles and this total, as rows of digits.

    The tiles above the smallest are the same problem: halved, on a board with a cell less.
    """
    if tiles == 0 or _count(cells, limit, total, tiles) == 0:
        return np.zeros((_count(cells, limit, total, tiles), tiles), np.uint8)
    parts = []
    for count in _counts_of_smallest(cells, total, tiles):
        larger = (
            _sequences(cells - 1, _halved(limit, tiles), (total - count) // 2, tiles - count) + 1
        )
        for places in _places_left(tiles, count):
            parts.append(np.zeros((len(larger), tiles), np.uint8))
            parts[-1][:, places] = larger
    return np.concatenate(parts)


def _counts_of_smallest(cells: int, total: int, tiles: int) -> range:
    """How many of a lane's tiles may be of the smallest size.

    A 32 takes four cells to build, so the other large tiles must have left that room.
    """
    most = min(tiles, total) if tiles + 3 <= cells else 0
    return range(total % 2, most + 1, 2)


@functools.cache
def _places_left(tiles: int, count: int) -> list[list[int]]:
    """The places left for larger tiles, after each way to place `count` of the smallest."""
    return [list(places) for places in itertools.combinations(range(tiles), tiles - count)]
