"""Moves and spawns on arrays of packed positions, and many games played side by side."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tui2048.db.support.bits import Floats, Words, bit_length
from tui2048.db.support.errors import InputError
from tui2048.db.support.jit import kernel
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.rules.moves import (
    Rules,
    has_made,
    pack,
    rules_for,
    sampled_spawn,
    slide_all,
    with_spawn,
)

Exponents: TypeAlias = NDArray[np.int32]
"""Tiles' exponents, in a type wide enough that 2 to their power does not overflow."""


def _cell_shifts(board: Board) -> Words:
    return 16 * np.arange(board.height)[:, None] + 4 * np.arange(board.width)


def unpack_array(packed: Words, board: Board) -> NDArray[np.uint16]:
    """Unpack positions into tiles of shape (count, height, width)."""
    tiles = np.empty((len(packed), board.height, board.width), np.uint16)
    for cell, shift in np.ndenumerate(_cell_shifts(board)):
        tiles[:, *cell] = 1 << (packed >> shift & 15) & ~1
    return tiles


def unpack_exponents(packed: Words, board: Board) -> Exponents:
    """Unpack positions into exponents, with two more axes: height and width."""
    return (packed[..., None, None] >> _cell_shifts(board) & 15).astype(np.int32)


def pack_exponents(exponents: Exponents, board: Board) -> Words:
    packed: Words = (exponents << _cell_shifts(board)).sum(axis=(-2, -1))
    return packed


@kernel
def _pack_all(tiles: Words, width: int, max_age: int, states: Words) -> int:
    """Pack positions into `states`. Return the index of the first that is not valid, or -1."""
    for index in range(len(tiles)):
        state = age = faults = shift = 0
        for tile in tiles[index]:
            faults |= tile & tile - 1 | tile & 1 | (tile > max_age) | (tile < 0)
            state |= max(bit_length(tile) - 1, 0) << shift
            age += tile & 0xFFFF
            shift = (shift | 15) + 1 if shift & 15 == 4 * (width - 1) else shift + 4
        if faults or not 4 <= age <= max_age:
            return index
        states[index] = state
    return -1


def pack_checked(tiles: ArrayLike, board: Board) -> Words:
    """Pack an array of tiles into states, or raise InputError if any position is not valid."""
    given = np.asarray(tiles)
    shapes = (board.height, board.width), (board.cells,)
    if given.dtype.kind not in "iu" or given.shape[1:] not in shapes:
        raise InputError(
            f"{board} positions are whole numbers of shape (count, {board.height}, {board.width}) "
            f"or (count, {board.cells}), not {given.dtype} of shape {given.shape}"
        )
    flat = np.require(given.reshape(len(given), board.cells), np.int64, ["C", "W"])
    states = np.empty(len(flat), np.int64)
    if (invalid := _pack_all(flat, board.width, board.max_age, states)) >= 0:
        try:
            Position(tuple(given[invalid].ravel().tolist()), board.width).check()
        except InputError as error:
            raise InputError(f"position {invalid}: {error}") from None
    return states


def slide_states(board: Board, states: Words) -> tuple[Words, Words]:
    """Four afterstates for each state, and their points. An illegal move changes nothing."""
    afterstates, points = np.empty((2, len(states), 4), np.int64)
    _slide(rules_for(board), states, afterstates, points)
    return afterstates, points


def spawn_tiles(board: Board, afterstates: Words, rng: np.random.Generator) -> Words:
    states = afterstates.copy()
    _spawn(rules_for(board), states, rng.random((len(states), 2)))
    return states


@kernel
def _slide(rules: Rules, states: Words, afterstates: Words, points: Words) -> None:
    for game, state in enumerate(states):
        slid, gained = slide_all(rules, state)
        for move in range(4):
            afterstates[game, move], points[game, move] = slid[move], gained[move]


@kernel
def _spawn(rules: Rules, states: Words, draws: Floats) -> None:
    for game, afterstate in enumerate(states):
        spawn = sampled_spawn(rules, afterstate, draws[game, 0], draws[game, 1])
        states[game] = with_spawn(rules, afterstate, spawn)


@kernel
def _find_won(states: Words, goal: int, is_won: NDArray[np.bool_]) -> None:
    for game, state in enumerate(states):
        is_won[game] = has_made(state, goal)


class Games:
    """Games side by side. Each array has a row for each game, and is never changed.

    They begin at `start`, or else as new games. One that makes the `goal` has no more moves.
    """

    def __init__(
        self,
        board: Board,
        count: int,
        rng: np.random.Generator,
        start: Position | None = None,
        goal: int | None = None,
    ) -> None:
        self.board, self._goal = board, goal
        self._set(self._starts(count, rng, start))

    def play(self, moves: Words, rng: np.random.Generator) -> Words:
        """Play a move in each game, and return their points. An illegal move changes nothing."""
        played = np.arange(len(moves)), moves
        states, has_moved = self._afterstates[played], self.is_legal[played]
        points: Words = self._points[played]
        states[has_moved] = spawn_tiles(self.board, states[has_moved], rng)
        self._set(states)
        return points

    def restart(
        self, is_chosen: NDArray[np.bool_], rng: np.random.Generator, start: Position | None = None
    ) -> None:
        if count := int(is_chosen.sum()):
            states = self.states.copy()
            states[is_chosen] = self._starts(count, rng, start)
            self._set(states)

    def _starts(self, count: int, rng: np.random.Generator, start: Position | None) -> Words:
        if start is not None:
            return np.full(count, pack(start), np.int64)
        with_one_tile = spawn_tiles(self.board, np.zeros(count, np.int64), rng)
        return spawn_tiles(self.board, with_one_tile, rng)

    def _set(self, states: Words) -> None:
        self.states = states
        self._afterstates, self._points = slide_states(self.board, states)
        self.is_won = np.zeros(len(states), np.bool_)
        if self._goal:
            _find_won(states, self._goal, self.is_won)
            self._afterstates[self.is_won] = states[self.is_won, None]
            self._points[self.is_won] = 0
        self.is_legal: NDArray[np.bool_] = self._afterstates != states[:, None]
        self.is_over: NDArray[np.bool_] = np.asarray(~self.is_legal.any(axis=1))
