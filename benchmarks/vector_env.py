"""Steps per second of the vector environment, on one core, with random legal moves."""

import argparse
import time

import gymnasium
import numpy as np


def steps_per_second(board: str, boards: int, steps: int, values: bool) -> float:
    """The rate of steps, counting only the time spent in `step`."""
    envs = gymnasium.make_vec(f"tui2048.gym:tui2048/{board}-v0", boards, values=values)
    rng, (_, info), seconds = np.random.default_rng(0), envs.reset(seed=0), 0.0
    for _ in range(steps):
        actions = (info["action_mask"] + rng.random((boards, 4))).argmax(axis=1)
        began = time.process_time()
        *_, info = envs.step(actions)
        seconds += time.process_time() - began
    return boards * steps / seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--boards", type=int, default=4096)
    parser.add_argument("--steps", type=int, default=500)
    options = parser.parse_args()
    for board, values in (("3x3", False), ("4x3", False), ("3x3", True)):
        rate = steps_per_second(board, options.boards, options.steps, values)
        name = f"{board}, with values" if values else board
        print(f"{name}: {rate / 1e6:.2f} million steps a second")


if __name__ == "__main__":
    main()
