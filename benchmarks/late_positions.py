"""Late, crowded 4x3 positions, such as people type, with the true value of every move.

No simulated player reaches them. To remake them: `draw FOLDER`, then `python -m scripts.solve_4x3
FOLDER --states FOLDER/late.npy`, then `keep FOLDER`.
"""

import argparse
from pathlib import Path

import numpy as np

from tui2048.db.support.bits import Words
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.rules.moves import pack

BOARD = Board(4, 3)
FILE = Path(__file__).with_name("late-4x3.npz")
"""Packed `states`; the `swaps` of each; and four `values` for each, negative if illegal."""
SWAPS = (0, 1, 2, 4, 30)
"""Each age has a position for each: a snake of falling tiles, with so many pairs swapped."""
_SNAKE = np.array([0, 1, 2, 3, 7, 6, 5, 4, 8, 9, 10, 11])
_LEAST_LATE_TILE = 1024


def random_position(age: int, swaps: int, rng: np.random.Generator) -> Position:
    """The tiles that sum to the age are split at random, until at most two cells are empty."""
    tiles = [1 << bit for bit in range(age.bit_length()) if age >> bit & 1]
    count = BOARD.cells - rng.integers(3)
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
    for age in range(2 * _LEAST_LATE_TILE, BOARD.max_age, 2):
        for swaps in SWAPS if age.bit_count() <= BOARD.cells else ():
            position = random_position(age, swaps, rng)
            if sorted(position.tiles)[-2] >= _LEAST_LATE_TILE and not position.is_dead:
                drawn.append((pack(position), swaps))
    states, swaps = np.array(drawn).T
    return states, swaps


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("step", choices=["draw", "keep"])
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    states, swaps = draw()
    if options.step == "draw":
        options.folder.mkdir(parents=True, exist_ok=True)
        np.save(options.folder / "late.npy", states)
        return
    values = np.load(options.folder / "late-values.npy")
    kept = ~np.isnan(values).any(axis=1)  # The sweep does not cover every move of every position.
    swaps = swaps.astype(np.uint8)
    np.savez_compressed(FILE, states=states[kept], swaps=swaps[kept], values=values[kept])


if __name__ == "__main__":
    main()
