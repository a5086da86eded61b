"""The environment of many games, which step together in kernels."""

import math
from typing import Any

import numpy as np
from gymnasium.spaces import Discrete
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from tui2048.api.arrays import as_actions
from tui2048.api.inputs import (
    BoardLike,
    GoalLike,
    PositionLike,
    as_optional_number,
    as_whole_number,
)
from tui2048.api.tablebase import Tablebase
from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.errors import InputError
from tui2048.gym.episodes import RENDER_MODES, Episodes, Info
from tui2048.solver.rules.arrays import Exponents


class VectorEnv2048(VectorEnv[Exponents, Words, NDArray[Any]]):
    """A game that has ended starts again at the next step, which ignores its action."""

    metadata = {  # noqa: RUF012
        "render_modes": RENDER_MODES,
        "render_fps": 4,
        "autoreset_mode": AutoresetMode.NEXT_STEP,
    }

    def __init__(
        self,
        board: BoardLike,
        num_envs: int = 1,
        values: bool | Tablebase = False,
        render_mode: str | None = None,
        max_episode_steps: int | None = None,
        goal: GoalLike | None = None,
        position: PositionLike | None = None,
    ) -> None:
        self.num_envs, self.render_mode = as_whole_number(num_envs, "num_envs"), render_mode
        if self.num_envs < 1:
            raise InputError(f"num_envs is at least 1, not {num_envs}")
        self._episodes = Episodes(board, self.num_envs, values, render_mode, goal, position)
        limit = as_optional_number(max_episode_steps, "max_episode_steps")
        self._most_steps = math.inf if limit is None or limit == -1 else limit
        if self._most_steps < 1:
            raise InputError(f"max_episode_steps is at least 1, or -1 for no limit, not {limit}")
        self._steps = np.zeros(self.num_envs, np.int64)
        self.single_observation_space = self._episodes.observation_space
        self.single_action_space = Discrete(4)
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Exponents, Info]:
        super().reset(seed=seed)
        if options and "reset_mask" in options:
            chosen = np.asarray(options["reset_mask"], np.bool_)
            if chosen.shape != (self.num_envs,):
                raise InputError(f"reset_mask has shape ({self.num_envs},), not {chosen.shape}")
            observations, info = self._episodes.reset(self.np_random, options, chosen)
            self._steps[chosen] = 0
        else:
            observations, info = self._episodes.reset(self.np_random, options or {})
            self._steps[:] = 0
        return observations, self._with_masks(info)

    def step(
        self, actions: Words
    ) -> tuple[Exponents, Floats, NDArray[np.bool_], NDArray[np.bool_], Info]:
        actions, games = as_actions(actions, (self.num_envs,)), self._episodes.games
        restarts = games.is_over | (self._steps >= self._most_steps)
        observations, rewards, info = self._episodes.step(actions, restarts, self.np_random)
        self._steps = np.where(restarts, 0, self._steps + 1)
        truncated = self._steps >= self._most_steps
        return observations, rewards, games.is_over.copy(), truncated, self._with_masks(info)

    def action_masks(self) -> NDArray[np.bool_]:
        """Whether each action is legal, with a row for each game."""
        return self._episodes.games.is_legal.copy()

    def render(self) -> Any:
        return self._episodes.render()

    def _with_masks(self, info: Info) -> Info:
        """By Gymnasium's convention, `_name` says which games have the entry `name`."""
        return info | {f"_{name}": np.ones(self.num_envs, np.bool_) for name in info}
