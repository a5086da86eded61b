"""Trains an n-tuple agent on 3x3, and grades it against the optimum. It uses only the public API.

The agent values an afterstate as a sum of weights: one for each way to lay a block of six cells on
the board, picked by the tiles under it. It learns by TD(0), from many games at once.
"""

import argparse

import gymnasium
import numpy as np

import tui2048

GAMES_AT_ONCE = 256
EXPONENTS = 11  # From an empty cell to 1024.
TURNS = [np.rot90(np.arange(9).reshape(3, 3), turn) for turn in range(4)]
BLOCKS = np.array([grid[:2].ravel() for turned in TURNS for grid in (turned, turned.T)])


class Agent:
    def __init__(self) -> None:
        # Weights that start high make it try what it has not seen.
        self.weights = np.full(EXPONENTS**6, 500, np.float32)

    def rate_moves(self, boards: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The value of each move in each board, and the weights that make it up."""
        afterstates, rewards, is_legal = tui2048.slide_many(boards)
        indices = afterstates.reshape(-1, 4, 9)[..., BLOCKS] @ EXPONENTS ** np.arange(6)
        return np.where(is_legal, rewards + self.weights[indices].sum(axis=-1), -np.inf), indices

    def train(self, steps: int, seed: int) -> None:
        envs = gymnasium.make_vec("tui2048.gym:tui2048/3x3-v0", GAMES_AT_ONCE)
        values, indices = self.rate_moves(envs.reset(seed=seed)[0])
        is_over = np.zeros(GAMES_AT_ONCE, bool)
        for step in range(steps):
            actions, has_moved = values.argmax(axis=1), ~is_over
            chosen = indices[has_moved, actions[has_moved]]
            boards, _, is_over, _, _ = envs.step(actions)
            values, indices = self.rate_moves(boards)
            targets = np.where(is_over, 0, values.max(axis=1))[has_moved]
            errors = targets - self.weights[chosen].sum(axis=1)
            self.weights[chosen] += 0.05 * (1 - step / steps) * errors[:, None]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=60_000, help="of all the games at once")
    parser.add_argument("--games", type=int, default=1_000, help="to grade it by")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    agent, table = Agent(), tui2048.open_table("3x3")
    agent.train(options.steps, options.seed)
    grade = tui2048.grade_policy(
        lambda boards: agent.rate_moves(boards)[0], table, games=options.games, batched=True
    )
    share = grade.combined_mean / table.new_game_value()
    print(f"mean score {grade.combined_mean:,.0f} ± {grade.combined_stderr:,.0f}")
    print(f"{share:.1%} of the optimum")


if __name__ == "__main__":
    main()
