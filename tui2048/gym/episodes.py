"""Games as both kinds of environment report them: in arrays, with a row for each game."""

import functools
from typing import Any, TypeAlias

import numpy as np
from gymnasium import spaces
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from tui2048.api.inputs import BoardLike, as_board
from tui2048.api.tablebase import Tablebase, open_table
from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.errors import InputError
from tui2048.solver.rules.arrays import Exponents, Games, unpack_array, unpack_exponents

Info: TypeAlias = dict[str, Any]
RENDER_MODES = ["ansi", "human"]


class Episodes:
    def __init__(
        self, board: BoardLike, count: int, values: bool | Tablebase, render_mode: str | None
    ) -> None:
        self._board, self._count, self._render_mode = as_board(board), count, render_mode
        if render_mode not in (None, *RENDER_MODES):
            raise InputError(f"render_mode is {' or '.join(RENDER_MODES)}, not {render_mode!r}")
        if not isinstance(values, bool | Tablebase):
            raise TypeError(f"values is True, False or a Tablebase, not {type(values).__name__}")
        self._values = values
        if self._table and (self._table.board, self._table.goal) != (self._board, None):
            raise InputError(f"values must be a table for points on {self._board}")
        shape, most = (self._board.height, self._board.width), self._board.cells + 1
        self.observation_space = spaces.Box(0, most, shape, np.int32)
        self._started: Games | None = None
        self._regrets, self._is_exact = np.zeros((count, 4)), np.ones(count, np.bool_)

    @functools.cached_property
    def _table(self) -> Tablebase | None:
        return open_table(self._board) if self._values is True else self._values or None

    def __getstate__(self) -> dict[str, Any]:
        """An open table cannot be pickled, so with `values=True` a copy opens its own."""
        return {name: value for name, value in vars(self).items() if name != "_table"}

    @property
    def games(self) -> Games:
        if self._started is None:
            raise ResetNeeded("call reset first")
        return self._started

    def reset(self, rng: np.random.Generator) -> tuple[Exponents, Info]:
        self._started = Games(self._board, self._count, rng)
        return self._observe(np.zeros(self._count), np.ones(self._count, np.bool_))

    def restart(
        self, chosen: NDArray[np.bool_], rng: np.random.Generator
    ) -> tuple[Exponents, Info]:
        self.games.restart(chosen, rng)
        return self._observe(np.zeros(self._count), np.ones(self._count, np.bool_))

    def step(
        self, actions: Words, restarts: NDArray[np.bool_], rng: np.random.Generator
    ) -> tuple[Exponents, Floats, Info]:
        """`restarts` are games that start again, whatever their action."""
        rewards = np.where(restarts, 0.0, self.games.play(actions, rng))
        regrets = np.where(restarts, 0.0, self._regrets[np.arange(self._count), actions])
        self.games.restart(restarts, rng)
        observations, info = self._observe(regrets, self._is_exact | restarts)
        return observations, rewards, info

    def render(self) -> tuple[str, ...] | None:
        if self._render_mode is None:
            return None
        grids = tuple(
            "".join("".join(f"{tile or '.':>5}" for tile in row) + "\n" for row in tiles)
            for tiles in unpack_array(self.games.states, self._board).tolist()
        )
        if self._render_mode == "ansi":
            return grids
        print(*grids, sep="\n")
        return None

    def _observe(
        self, regrets: Floats, is_regret_exact: NDArray[np.bool_]
    ) -> tuple[Exponents, Info]:
        if self._render_mode == "human":
            self.render()
        games = self.games
        info: Info = {"action_mask": games.is_legal.astype(np.int8)}
        if self._table:
            values, sources = self._table.probe_many(unpack_array(games.states, self._board))
            info["move_values"] = move_values = np.where(games.is_legal, values, -np.inf)
            best_values = move_values.max(axis=1, keepdims=True)
            self._regrets = np.where(games.is_legal, best_values - values, 0.0)
            self._is_exact = (sources == 0).all(axis=1)
            info["is_exact"] = self._is_exact.copy()
            info["regret"], info["is_regret_exact"] = regrets, is_regret_exact
        return unpack_exponents(games.states, self._board), info
