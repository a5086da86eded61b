"""Many games played side by side, to sample play at every age."""

from collections.abc import Callable, Iterator

import numpy as np

from tui2048.db.support.bits import Words
from tui2048.solver.rules.arrays import slide_states, spawn_tiles
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import pack
from tui2048.solver.rules.starts import openings

RESIGNS = 0
_LAST_SURVIVAL = 1e-4


def play_population(
    board: Board, games: int, rng: np.random.Generator, move: Callable[[Words], Words]
) -> Iterator[tuple[Words, float]]:
    """Yield each turn's afterstates, with the chance that a game lasts so long.

    `move` gives each state's afterstate, or RESIGNS. A game that ends is replaced by a copy of
    another, so that late ages are seen as well as early ones.
    """
    starts = openings(board)
    states = rng.choice(list(map(pack, starts)), games, p=list(starts.values()))
    survival = 1.0
    while survival > _LAST_SURVIVAL:
        afterstates = move(states)
        yield afterstates[afterstates != RESIGNS], survival
        states = spawn_tiles(board, afterstates, rng)
        is_over = (slide_states(board, states)[0] == states[:, None]).all(axis=1)
        is_over |= afterstates == RESIGNS
        survival *= 1 - is_over.mean()
        if survival:
            states[is_over] = rng.choice(states[~is_over], is_over.sum())
