"""4x3 games with the true value of every move, which no shipped model has learned from.

To remake them: `play FOLDER`, then `python -m scripts.solve_4x3 FOLDER --states
FOLDER/held-out.npy`, then `keep FOLDER`.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from harness import players
from harness.state_files import values_path
from tui2048.db.support.bits import Floats, Words
from tui2048.solver.advice.advisor import TableAdvisor, open_advisor
from tui2048.solver.estimator import shipped_estimator
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import ages_of

BOARD = Board(4, 3)
FILE = Path(__file__).with_name("held-out-4x3.npz")
_TICKS = 16  # To a point. Finer values would double the file.
_STATES, _GAMES = "held-out.npy", "held-out-games.npz"


class _Kind(NamedTuple):
    player: players.Player
    has_table: bool
    games: int


KINDS = {
    "strong": _Kind(players.best, True, 16),
    "estimator": _Kind(players.best, False, 12),
    "careful": _Kind(players.within(0.002), True, 16),
    "loose": _Kind(players.within(0.01), True, 30),
    "sloppy": _Kind(players.lapsing(0.03, 0.02), True, 60),
    "snake": _Kind(players.snake, False, 60),
    "random": _Kind(players.blind(1), False, 100),
}


class TrueGame(NamedTuple):
    """An entry for each move."""

    states: Words
    moves: Words
    values: Floats
    """Four for each state, negative for an illegal move."""


def true_games(kind: str) -> Iterator[TrueGame]:
    with np.load(FILE) as arrays:
        ends, kinds, ticks = arrays["lengths"].cumsum(), arrays["kinds"], arrays["ticks"]
        states, moves = arrays["states"], arrays["moves"].astype(np.int64)
        # Each state's best value is stored apart, so that the rest are small and compress.
        values = np.where(ticks < 0, -1.0, (arrays["best_ticks"][:, None] - ticks) / _TICKS)
    columns = (np.split(column, ends[:-1]) for column in (states, moves, values))
    for name, *game in zip(kinds, *columns, strict=True):
        if name == kind:
            yield TrueGame(*game)


def play(folder: Path) -> None:
    """By the estimator, and the table that is built."""
    advisors = TableAdvisor(BOARD, None, [], shipped_estimator(BOARD)), open_advisor(BOARD)
    games = [
        game
        for seed, kind in enumerate(KINDS.values(), 1000)
        for game in players.play_games(advisors[kind.has_table], kind.player, kind.games, seed)
    ]
    states = np.concatenate([game.states for game in games])
    folder.mkdir(parents=True, exist_ok=True)
    np.save(folder / _STATES, states[np.argsort(ages_of(states), kind="stable")])
    np.savez(
        folder / _GAMES,
        kinds=np.repeat(list(KINDS), [kind.games for kind in KINDS.values()]),
        lengths=[len(game.states) for game in games],
        states=states,
        moves=np.concatenate([game.moves for game in games]).astype(np.uint8),
    )


def keep(folder: Path) -> None:
    games = dict(np.load(folder / _GAMES))
    by_age = np.load(values_path(folder, folder / _STATES))
    if np.isnan(by_age).any() or not by_age.any(axis=1).all():
        raise SystemExit(f"the sweep in {folder} has not valued every state")
    values = np.empty(by_age.shape)
    values[np.argsort(ages_of(games["states"]), kind="stable")] = by_age
    ticks = np.rint(_TICKS * values).astype(np.int32)
    best_ticks = ticks.max(axis=1)
    ticks = np.where(values < 0, -1, best_ticks[:, None] - ticks)
    np.savez_compressed(FILE, best_ticks=best_ticks, ticks=ticks, **games)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("step", choices=["play", "keep"])
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    (play if options.step == "play" else keep)(options.folder)


if __name__ == "__main__":
    main()
