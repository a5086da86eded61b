"""Touches every dependency briefly, in an environment that has the lowest declared versions."""

import contextlib
import importlib
import io
import pkgutil
import sys
from pathlib import Path

import gymnasium
import numpy as np

import tui2048
from tui2048.cli.main import main
from tui2048.db.support import vectors
from tui2048.db.support.jit import kernel

sys.path.append(str(Path(__file__).parent.parent / "harness"))


def import_everything() -> None:
    assert "site-packages" in tui2048.__file__, tui2048.__file__
    for module in pkgutil.walk_packages(tui2048.__path__, "tui2048."):
        if module.name != "tui2048.__main__":
            importlib.import_module(module.name)


@kernel
def _use_vectors(numbers: vectors.Ints) -> None:
    """The sweep takes too long to compile, so this stands in for it."""
    own, three = vectors.load(numbers, 0), vectors.broadcast(3)
    sums = vectors.accumulate(vectors.widen(vectors.maximum(own, three)), vectors.add(own, own))
    vectors.store(numbers, vectors.advance(0, 8), vectors.round_scaled(sums, 0.5, 1.0))


def run_kernels() -> None:
    numbers = np.arange(16, dtype=np.int32)
    _use_vectors(numbers)
    assert list(numbers[8:]) == [round((max(own, 3) + 2 * own) / 2 + 1) for own in range(8)]
    assert main(["build-db", "--board", "2x2"]) == 0
    assert round(tui2048.open_table("2x2").new_game_value(), 2) == 66.96


def step_environments() -> None:
    envs = gymnasium.make_vec("tui2048.gym:tui2048/2x2-v0", 3)
    legal_actions = envs.reset(seed=1)[1]["action_mask"].argmax(axis=1)
    assert envs.step(legal_actions)[0] in envs.observation_space


def play() -> None:
    from terminal import Terminal

    with Terminal(["play", "--board", "2x2", "--hint", "--seed", "1"]) as terminal:
        terminal.expect(r"2x2 +exact.*\d\.\d +best")
        terminal.send("\x1b[D\x1b[B\x1b[C\x1b[A" * 30)  # Enough arrows to end any game.
        terminal.expect("(?i)game over")
        terminal.send("r")
        terminal.expect("(?i)luck")
        terminal.send("\x11")
        assert terminal.wait_for_exit() == 0


if __name__ == "__main__":
    import_everything()
    run_kernels()
    step_environments()
    with contextlib.redirect_stdout(io.StringIO()) as script:
        assert main(["completion", "zsh"]) == 0
    assert "compadd" in script.getvalue()
    play()
    print("the lowest declared versions import, build and play")
