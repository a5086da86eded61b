"""The estimator's margins in crowded 4x3 positions, such as people type, against true values.

No simulated player reaches these positions, and no constant was tuned on them. `check` measures.
To remake them: `draw FOLDER`, then `python -m scripts.solve_4x3 FOLDER --states FOLDER/late.npy`,
then `keep FOLDER`, which keeps those that the sweep has valued so far.
"""

import argparse
from pathlib import Path

import numpy as np

from benchmarks.honesty import ask, within_margins
from tui2048.db.support.bits import Words
from tui2048.review.grades import Grade, grade_of_share
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.estimator import shipped_estimator
from tui2048.solver.rules.arrays import unpack_array
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.rules.moves import ages_of, pack

BOARD = Board(4, 3)
FILE = Path(__file__).with_name("late-4x3.npz")
"""Packed `states`; the `swaps` of each; and four `values` for each, negative if illegal."""
SWAPS = (0, 1, 2, 4, 30)
"""Each age has a position for each: a snake of falling tiles, with so many pairs swapped."""
_SNAKE = np.array([0, 1, 2, 3, 7, 6, 5, 4, 8, 9, 10, 11])
_FIRST_AGE = 128


def random_position(age: int, swaps: int, rng: np.random.Generator) -> Position:
    """The tiles that sum to the age are split at random, until at most four cells are empty."""
    tiles = [1 << bit for bit in range(age.bit_length()) if age >> bit & 1]
    count = BOARD.cells - rng.integers(5)
    while len(tiles) < count:
        tile = int(rng.choice([tile for tile in tiles if tile > 2]))
        tiles.remove(tile)
        tiles += [tile // 2] * 2
    cells = np.zeros(BOARD.cells, np.int64)
    cells[_SNAKE[: len(tiles)]] = sorted(tiles, reverse=True)
    for one, other in rng.integers(BOARD.cells, size=(swaps, 2)):
        cells[[one, other]] = cells[[other, one]]
    return Position(tuple(cells.tolist()), BOARD.width)


def draw() -> tuple[Words, Words]:
    """The states by age, and their swaps."""
    rng, drawn = np.random.default_rng(0), []
    for age in range(_FIRST_AGE, BOARD.max_age, 2):
        for swaps in SWAPS if age.bit_count() <= BOARD.cells else ():
            position = random_position(age, swaps, rng)
            if not position.is_dead:
                drawn.append((pack(position), swaps))
    states, swaps = np.array(drawn).T
    return states, swaps


def keep(folder: Path) -> None:
    (states, swaps), values = draw(), np.load(folder / "late-values.npy")
    kept = ~np.isnan(values).any(axis=1)  # The sweep does not cover every move of every position.
    swaps = swaps.astype(np.uint8)
    np.savez_compressed(FILE, states=states[kept], swaps=swaps[kept], values=values[kept])


def check() -> None:
    with np.load(FILE) as arrays:
        states, swaps, true = arrays["states"], arrays["swaps"], arrays["values"].astype(float)
    shown = ask(TableAdvisor(BOARD, None, [], shipped_estimator(BOARD)), states)
    best = shown.values.max(axis=1, keepdims=True)
    sure_shares = 1 - (best - shown.values - shown.margins).clip(0) / np.maximum(best, 1e-9)
    is_blamed = np.vectorize(lambda share: grade_of_share(share) is not Grade.GOOD)(sure_shares)
    is_best = true == true.max(axis=1, keepdims=True)
    is_mistake = (true >= 0) & (true < 0.99 * true.max(axis=1, keepdims=True))
    tiles = unpack_array(states, BOARD).reshape(len(states), -1)
    groups = {
        "all": np.zeros(len(states), int),
        "ages from": ages_of(states) // 2048 * 2048,
        "empty cells": (tiles == 0).sum(axis=1),
        "tiles of 1024 or more": (tiles >= 1024).sum(axis=1).clip(0, 4),
        "swaps": swaps,
    }
    is_within, is_rival = within_margins(true, shown)
    print(f"{'':28}positions  within margin  best moves blamed  mistakes blamed")
    for name, keys in groups.items():
        for key in np.unique(keys):
            rows = (keys == key)[:, None]
            print(
                f"{name:22}{key:6}{rows.sum():9,}{is_within[rows & is_rival].mean():15.1%}"
                f"{is_blamed[rows & is_best].sum():19}{is_blamed[rows & is_mistake].mean():17.0%}"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("step", choices=["check", "draw", "keep"])
    parser.add_argument("folder", type=Path, nargs="?", default=Path())
    options = parser.parse_args()
    if options.step == "draw":
        options.folder.mkdir(parents=True, exist_ok=True)
        np.save(options.folder / "late.npy", draw()[0])
    elif options.step == "keep":
        keep(options.folder)
    else:
        check()


if __name__ == "__main__":
    main()
