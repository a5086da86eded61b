"""Moves and spawns on arrays of packed positions, and many games played side by side."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import kernel
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import Rules, rules_for, sampled_spawn, slide_all, with_spawn

Exponents: TypeAlias = NDArray[np.int32]
"""Wide enough that 2 to their power does not overflow."""


def _cell_shifts(board: Board) -> Words:
    return 16 * np.arange(board.height)[:, None] + 4 * np.arange(board.width)


def unpack_array(packed: Words, board: Board) -> NDArray[np.uint16]:
    """Tiles of shape (count, height, width)."""
    tiles = np.empty((len(packed), board.height, board.width), np.uint16)
    for cell, shift in np.ndenumerate(_cell_shifts(board)):
        tiles[:, *cell] = 1 << (packed >> shift & 15) & ~1
    return tiles


def unpack_exponents(packed: Words, board: Board) -> Exponents:
    """With two more axes: height and width."""
    return (packed[..., None, None] >> _cell_shifts(board) & 15).astype(np.int32)


def pack_exponents(exponents: Exponents, board: Board) -> Words:
    packed: Words = (exponents << _cell_shifts(board)).sum(axis=(-2, -1))
    return packed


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


class Games:
    """New games, side by side. Each array has a row for each game, and is never changed."""

    def __init__(self, board: Board, count: int, rng: np.random.Generator) -> None:
        self.board = board
        self._set(self._openings(count, rng))

    def play(self, moves: Words, rng: np.random.Generator) -> Words:
        """Returns the points. An illegal move changes nothing."""
        played = np.arange(len(moves)), moves
        states, has_moved = self._afterstates[played], self.is_legal[played]
        points: Words = self._points[played]
        states[has_moved] = spawn_tiles(self.board, states[has_moved], rng)
        self._set(states)
        return points

    def restart(self, is_chosen: NDArray[np.bool_], rng: np.random.Generator) -> None:
        if count := int(is_chosen.sum()):
            states = self.states.copy()
            states[is_chosen] = self._openings(count, rng)
            self._set(states)

    def _openings(self, count: int, rng: np.random.Generator) -> Words:
        with_one_tile = spawn_tiles(self.board, np.zeros(count, np.int64), rng)
        return spawn_tiles(self.board, with_one_tile, rng)

    def _set(self, states: Words) -> None:
        self.states = states
        self._afterstates, self._points = slide_states(self.board, states)
        self.is_legal: NDArray[np.bool_] = self._afterstates != states[:, None]
        self.is_over: NDArray[np.bool_] = np.asarray(~self.is_legal.any(axis=1))
