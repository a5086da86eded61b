"""Games as both kinds of environment report them: in arrays, with a row for each game."""

import functools
from typing import Any, TypeAlias

import numpy as np
from gymnasium import spaces
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from tui2048.api.inputs import BoardLike, GoalLike, PositionLike, as_board, as_goal, as_position
from tui2048.api.tablebase import Tablebase, open_table
from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.errors import InputError
from tui2048.gym.frames import Frame, draw_frame
from tui2048.solver.rules.arrays import Exponents, Games, unpack_array, unpack_exponents
from tui2048.solver.rules.board import Position
from tui2048.solver.rules.goals import goal_name
from tui2048.solver.rules.moves import unpack

Info: TypeAlias = dict[str, Any]
RENDER_MODES = ["ansi", "human", "rgb_array"]


class Episodes:
    def __init__(
        self,
        board: BoardLike,
        count: int,
        values: bool | Tablebase,
        render_mode: str | None,
        goal: GoalLike | None,
        position: PositionLike | None,
    ) -> None:
        self._board, self._count, self._render_mode = as_board(board), count, render_mode
        if render_mode not in (None, *RENDER_MODES):
            raise InputError(f"render_mode is {' or '.join(RENDER_MODES)}, not {render_mode!r}")
        self._goal = as_goal(goal)
        if self._goal is not None:
            self._board.check_goal(self._goal)
        self._usual_start = None if position is None else self._checked_start(position)
        if not isinstance(values, bool | Tablebase):
            raise TypeError(f"values is True, False or a Tablebase, not {type(values).__name__}")
        self._values = values
        if self._table and (self._table.board, self._table.goal) != (self._board, self._goal):
            aim = goal_name(self._goal) if self._goal else "points"
            raise InputError(f"values must be a table for {aim} on {self._board}")
        shape, most = (self._board.height, self._board.width), self._board.cells + 1
        self.observation_space = spaces.Box(0, most, shape, np.int32)
        self._started: Games | None = None
        self._regrets, self._is_exact = np.zeros((count, 4)), np.ones(count, np.bool_)

    @functools.cached_property
    def _table(self) -> Tablebase | None:
        if self._values is True:
            return open_table(self._board, goal=self._goal)
        return self._values or None

    def __getstate__(self) -> dict[str, Any]:
        """An open table cannot be pickled, so with `values=True` a copy opens its own."""
        return {name: value for name, value in vars(self).items() if name != "_table"}

    @property
    def games(self) -> Games:
        if self._started is None:
            raise ResetNeeded("call reset first")
        return self._started

    def reset(
        self, rng: np.random.Generator, options: Info, chosen: NDArray[np.bool_] | None = None
    ) -> tuple[Exponents, Info]:
        """Start every game again, or only the `chosen` ones."""
        position = options.get("position")
        start = self._usual_start if position is None else self._checked_start(position)
        if chosen is None:
            self._started = Games(self._board, self._count, rng, start, self._goal)
        else:
            self.games.restart(chosen, rng, start)
        return self._observe(np.zeros(self._count), np.ones(self._count, np.bool_))

    def step(
        self, actions: Words, restarts: NDArray[np.bool_], rng: np.random.Generator
    ) -> tuple[Exponents, Floats, Info]:
        """`restarts` are games that start again, whatever their action."""
        games = self.games
        had_won, points = games.is_won, games.play(actions, rng)
        rewards = np.where(restarts, 0.0, games.is_won & ~had_won if self._goal else points)
        regrets = np.where(restarts, 0.0, self._regrets[np.arange(self._count), actions])
        games.restart(restarts, rng, self._usual_start)
        observations, info = self._observe(regrets, self._is_exact | restarts)
        return observations, rewards, info

    def render(self) -> tuple[str, ...] | tuple[Frame, ...] | None:
        if self._render_mode is None:
            return None
        positions = [unpack(state, self._board) for state in self.games.states.tolist()]
        if self._render_mode == "rgb_array":
            return tuple(map(draw_frame, positions))
        grids = tuple(
            "".join("".join(f"{tile or '.':>5}" for tile in row) + "\n" for row in position.rows)
            for position in positions
        )
        if self._render_mode == "ansi":
            return grids
        print(*grids, sep="\n")
        return None

    def _checked_start(self, given: PositionLike) -> Position:
        start, board = as_position(given, self._board), self._board
        start.check()
        if (start.width, start.height) != (board.width, board.height):
            raise InputError(
                f"a position on {board} has {board.height} rows of {board.width}; not {start}"
            )
        if self._goal and start.has_made(self._goal):
            raise InputError(f"{start} has made the goal {goal_name(self._goal)} already")
        if start.is_dead:
            raise InputError(f"no game can start from {start}, which has no legal move")
        return start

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
