"""Moves on packed positions.

A packed position is an int64 with 16 bits per row, the top row lowest, and 4 bits per cell, the
left cell lowest. A cell holds its tile's exponent, or 0. The longer side is always the width.
It is named `state` or `afterstate` where it is known to be one, and `packed` otherwise.
"""

import functools
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import (
    Floats,
    Words,
    popcount,
    shift_right,
    trailing_zeros,
    unsigned,
    wrapping_product,
)
from tui2048.db.support.jit import inline
from tui2048.solver.rules.board import FOUR_CHANCE, Board, Position, exponent_of

ROW = 0xFFFF
COLUMN = 0x000F_000F_000F
LOW_BITS = 0x1111_1111_1111
ILLEGAL = -1.0
"""The value of a move that changes nothing."""
_GATHER_COLUMN = (1 << 52) + (1 << 40) + (1 << 28)


class Rules(NamedTuple):
    """A board's moves as look-up tables."""

    rows: Words
    """Each row's moves: the row after left | after right << 16 | the points of either << 32."""
    columns: Words
    """Each column's results of up and down (both packed) and points, by the column as 12 bits."""
    cells: int
    """The lowest bit of each cell on the board."""
    width: int
    height: int
    symmetries: int


@functools.cache
def rules_for(board: Board) -> Rules:
    left, right, points = slide_lines(board.width, stride=4)
    rows = left | right << 16 | points << 32
    up, down, points = slide_lines(board.height, stride=16)
    columns = np.stack([up, down, points, np.zeros_like(up)], axis=1).ravel()
    cells = pack(Position((2,) * board.cells, board.width))
    return Rules(rows, columns, cells, board.width, board.height, board.symmetries)


def slide_lines(length: int, stride: int) -> tuple[Words, Words, Words]:
    """Every line slid to its start and to its end, with cells `stride` bits apart; its points."""
    lines = np.arange(16**length)[:, None] >> 4 * np.arange(length) & 15
    places = 1 << stride * np.arange(length)
    to_start, points = _slide_to_start(lines)
    to_end, _ = _slide_to_start(lines[:, ::-1])
    return to_start @ places, to_end @ places[::-1], points


def _slide_to_start(lines: Words) -> tuple[Words, Words]:
    lines = _close_gaps(lines)
    points = np.zeros(len(lines), np.int64)
    for cell, following in zip(lines.T, lines.T[1:], strict=False):
        merges = (cell == following) & (cell > 0) & (cell < 15)
        cell += merges
        following[merges] = 0
        points += merges << cell
    return _close_gaps(lines), points


def _close_gaps(lines: Words) -> Words:
    return np.take_along_axis(lines, np.argsort(lines == 0, axis=1, kind="stable"), axis=1)


def pack(position: Position) -> int:
    """Pack a position that is at least as wide as it is high."""
    packed = 0
    for cell, tile in enumerate(position.tiles):
        row, column = divmod(cell, position.width)
        packed |= exponent_of(tile) << 16 * row + 4 * column
    return packed


def unpack(packed: int, board: Board) -> Position:
    exponents = (
        packed >> 16 * row + 4 * column & 15
        for row in range(board.height)
        for column in range(board.width)
    )
    return Position(tuple(1 << exponent if exponent else 0 for exponent in exponents), board.width)


@inline
def slide_across(rules: Rules, state: int) -> tuple[int, int, int]:
    """The position after left and after right, and the points of either."""
    top = rules.rows[state & ROW]
    middle = rules.rows[state >> 16 & ROW]
    bottom = rules.rows[state >> 32 & ROW]
    left = top & ROW | (middle & ROW) << 16 | (bottom & ROW) << 32
    right = top >> 16 & ROW | middle & ROW << 16 | (bottom & ROW << 16) << 16
    return left, right, (top >> 32) + (middle >> 32) + (bottom >> 32)


@inline
def column_at(packed: int, shift: int) -> int:
    """The column whose top cell is at bit `shift`, as 12 bits."""
    return shift_right(wrapping_product(packed >> shift & COLUMN, _GATHER_COLUMN), 52)


@inline
def slide_along(rules: Rules, state: int) -> tuple[int, int, int]:
    """The position after up and after down, and the points of either."""
    up = down = points = 0
    for shift in range(0, 16, 4):
        entry = column_at(state, shift) * 4
        up |= rules.columns[unsigned(entry)] << shift
        down |= rules.columns[unsigned(entry + 1)] << shift
        points += rules.columns[unsigned(entry + 2)]
    return up, down, points


@inline
def slide_all(rules: Rules, state: int) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The position after each of the four moves, and each move's points. Illegal: no change."""
    left, right, across = slide_across(rules, state)
    up, down, along = slide_along(rules, state)
    return (left, right, up, down), (across, across, along, along)


@inline
def best_of(values: Floats) -> int:
    """The first move with the highest value."""
    best = 0
    for move in range(1, 4):
        best = move if values[move] > values[best] else best
    return best


@inline
def empty_cells(rules: Rules, packed: int) -> int:
    """The lowest bit of each empty cell. Adding one spawns a 2 there, and twice it a 4."""
    filled = packed | packed >> 1
    return ~(filled | filled >> 2) & rules.cells


@inline
def with_spawn(rules: Rules, afterstate: int, spawn: int) -> int:
    """The state after a spawn. Spawns are numbered by empty cell, a 2 before a 4."""
    empty = empty_cells(rules, afterstate)
    for _ in range(spawn >> 1):
        empty &= empty - 1
    return afterstate + ((empty & -empty) << (spawn & 1))


@inline
def spawn_chance(spawn: int) -> float:
    """The chance of a spawn's tile, given its cell."""
    return FOUR_CHANCE if spawn & 1 else 1 - FOUR_CHANCE


@inline
def sampled_spawn(rules: Rules, afterstate: int, cell_draw: float, tile_draw: float) -> int:
    """The spawn that two uniform draws from 0 to 1 select."""
    cell = int(cell_draw * popcount(empty_cells(rules, afterstate)))
    return 2 * cell + (tile_draw < FOUR_CHANCE)


@inline
def is_dead(rules: Rules, packed: int) -> bool:
    twins_across = empty_cells(rules, packed ^ packed >> 4) & (rules.cells & ~COLUMN) >> 4
    twins_along = empty_cells(rules, packed ^ packed >> 16) & rules.cells >> 16
    return empty_cells(rules, packed) | twins_across | twins_along == 0


@inline
def is_terminal_afterstate(rules: Rules, afterstate: int) -> bool:
    """Whether the game ends whatever spawns."""
    empty = empty_cells(rules, afterstate)
    cell = empty & -empty
    return is_dead(rules, afterstate + cell) & is_dead(rules, afterstate + 2 * cell)


@inline
def has_made(packed: int, goal: int) -> bool:
    """Whether a packed position has made the goal, as `Position.has_made`. 0 means no goal."""
    is_made = goal != 0
    while goal:
        # From the goal's smallest tile up: each must be matched, or beaten if those below fail.
        exponent = trailing_zeros(goal) + (not is_made)
        is_made = popcount(tiles_from(packed, exponent)) >= popcount(goal)
        goal &= goal - 1
    return is_made


@inline
def tiles_from(packed: int, exponent: int) -> int:
    """The lowest bit of each cell whose exponent is at least this, which is from 1 to 16."""
    alternate, carries = 0x0F0F_0F0F_0F0F, 0x1010_1010_1010
    lift = (16 - exponent) * 0x0101_0101_0101
    even, odd = (packed & alternate) + lift, (packed >> 4 & alternate) + lift
    return (even & carries) >> 4 | odd & carries


@inline
def tile_score(packed: int) -> int:
    """The points that it takes to build these tiles from 2s."""
    points = 0
    for shift in range(0, 48, 4):
        exponent = packed >> shift & 15
        points += max(exponent - 1, 0) << exponent
    return points


@inline
def age_of(packed: int) -> int:
    age = 0
    for shift in range(0, 48, 4):
        age += 1 << (packed >> shift & 15) & ~1
    return age


def ages_of(packed: Words) -> Words:
    ages = np.zeros_like(packed)
    for shift in range(0, 48, 4):
        ages += 1 << (packed >> shift & 15) & ~1
    return ages
