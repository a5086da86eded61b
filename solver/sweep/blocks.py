"""Which blocks an age has, and which lanes a block has.

A lane is a sequence of large tiles in reading order. Here a tile is a digit, 0 for a 32, and a sum
is counted in 32s.
"""

import functools
import itertools
import math
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Bytes
from tui2048.solver.rules.board import Board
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


class _Limit(NamedTuple):
    """A goal that a lane's tiles stay short of."""

    goal: int
    may_equal: bool
    """Whether they may be just the goal's tiles, since smaller ones then fall short."""

    def halved(self, smallest: int) -> "_Limit":
        """The limit for the other tiles, where so many are of the smallest size."""
        return _Limit(self.goal // 2, smallest < self.goal % 2 + self.may_equal)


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
    limit = _limit(board, goal).goal
    return limit << LARGE if total >= limit else 0


def _limit(board: Board, goal: int | None) -> _Limit:
    """The goal that no lane makes.

    A slide must always find a lane, and two 16s can add a 32, so the goal is rounded up to 64s.
    """
    return _Limit(2 * math.ceil((goal or 2 * board.max_tile) / (2 << LARGE)), may_equal=False)


@functools.cache
def _count(cells: int, limit: _Limit, total: int, tiles: int) -> int:
    if tiles == 0 or limit.goal == 0:
        return int(total == tiles == 0 and (limit.goal > 0 or limit.may_equal))
    return sum(
        len(_places_left(tiles, count))
        * _count(cells - 1, limit.halved(count), (total - count) // 2, tiles - count)
        for count in _counts_of_smallest(cells, total, tiles)
    )


def _sequences(cells: int, limit: _Limit, total: int, tiles: int) -> Bytes:
    """List the lanes with so many tiles and this total, as rows of digits.

    The tiles above the smallest are the same problem: halved, on a board with a cell less.
    """
    if tiles == 0 or _count(cells, limit, total, tiles) == 0:
        return np.zeros((_count(cells, limit, total, tiles), tiles), np.uint8)
    parts = []
    for count in _counts_of_smallest(cells, total, tiles):
        larger = _sequences(cells - 1, limit.halved(count), (total - count) // 2, tiles - count) + 1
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
