"""The environment of one game."""

from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from tui2048.api.arrays import as_actions
from tui2048.api.inputs import BoardLike, GoalLike, PositionLike
from tui2048.api.tablebase import Tablebase
from tui2048.gym.episodes import RENDER_MODES, Episodes, Info
from tui2048.solver.rules.arrays import Exponents


class Env2048(gymnasium.Env[Exponents, np.int64]):
    metadata = {"render_modes": RENDER_MODES, "render_fps": 4}  # noqa: RUF012

    def __init__(
        self,
        board: BoardLike,
        values: bool | Tablebase = False,
        render_mode: str | None = None,
        goal: GoalLike | None = None,
        position: PositionLike | None = None,
    ) -> None:
        self._episodes = Episodes(board, 1, values, render_mode, goal, position)
        self.render_mode = render_mode
        self.observation_space = self._episodes.observation_space
        self.action_space = gymnasium.spaces.Discrete(4)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Exponents, Info]:
        super().reset(seed=seed)
        observations, info = self._episodes.reset(self.np_random, options or {})
        return observations[0], _first(info)

    def step(self, action: np.int64 | int) -> tuple[Exponents, float, bool, bool, Info]:
        actions, restarts = as_actions(action, ()).reshape(1), np.zeros(1, np.bool_)
        observations, rewards, info = self._episodes.step(actions, restarts, self.np_random)
        is_over = bool(self._episodes.games.is_over[0])
        return observations[0], float(rewards[0]), is_over, False, _first(info)

    def action_masks(self) -> NDArray[np.bool_]:
        """Whether each action is legal. sb3-contrib's MaskablePPO asks by this name."""
        return np.array(self._episodes.games.is_legal[0])

    def render(self) -> Any:
        views = self._episodes.render()
        return views and views[0]


def _first(info: Info) -> Info:
    return {name: array[0] if array.ndim > 1 else array.item() for name, array in info.items()}
