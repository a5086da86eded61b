"""Games as both kinds of environment report them: in arrays, with a row for each game."""

from typing import Any, TypeAlias

import numpy as np
from gymnasium import spaces
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from tui2048.api.inputs import BoardLike, as_board
from tui2048.api.tablebase import Tablebase, open_table
from tui2048.db.support.bits import Bytes, Floats, Words
from tui2048.db.support.errors import InputError
from tui2048.solver.rules.arrays import Games, unpack_array, unpack_exponents

Info: TypeAlias = dict[str, Any]
RENDER_MODES = ["ansi", "human"]


class Episodes:
    def __init__(
        self, board: BoardLike, count: int, values: bool | Tablebase, render_mode: str | None
    ) -> None:
        self._board, self._count, self._render_mode = as_board(board), count, render_mode
        if render_mode not in (None, *RENDER_MODES):
            raise InputError(f"render_mode is {' or '.join(RENDER_MODES)}, not {render_mode!r}")
        self._table = values if isinstance(values, Tablebase) else None
        if values and not self._table:
            self._table = open_table(self._board)
        if self._table and (self._table.board, self._table.goal) != (self._board, None):
            raise InputError(f"values must be a table for points on {self._board}")
        shape, most = (self._board.height, self._board.width), self._board.cells + 1
        self.observation_space = spaces.Box(0, most, shape, np.uint8)
        self._started: Games | None = None
        self._regrets = np.zeros((count, 4))

    @property
    def games(self) -> Games:
        if self._started is None:
            raise ResetNeeded("call reset first")
        return self._started

    def reset(self, rng: np.random.Generator) -> tuple[Bytes, Info]:
        self._started = Games(self._board, self._count, rng)
        return self._observe(np.zeros(self._count))

    def step(
        self, actions: Words, restarts: NDArray[np.bool_], rng: np.random.Generator
    ) -> tuple[Bytes, Floats, Info]:
        """`restarts` are games that are over."""
        rewards = self.games.play(actions, rng).astype(np.float64)
        self.games.restart(restarts, rng)
        observations, info = self._observe(self._regrets[np.arange(self._count), actions])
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

    def _observe(self, regrets: Floats) -> tuple[Bytes, Info]:
        if self._render_mode == "human":
            self.render()
        games = self.games
        info: Info = {"action_mask": games.is_legal.astype(np.int8)}
        if self._table:
            values, sources = self._table.probe_many(unpack_array(games.states, self._board))
            self._regrets = np.nan_to_num(np.nan_to_num(values).max(axis=1)[:, None] - values)
            info["move_values"] = np.nan_to_num(values, nan=-np.inf)
            info["is_exact"] = (sources == 0).all(axis=1)
            info["regret"] = regrets
        return unpack_exponents(games.states, self._board), info
