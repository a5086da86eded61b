"""Many games played side by side, to see what play is like at every age."""

from collections.abc import Callable, Iterator

import numpy as np

from tui2048.db.support.bits import Floats, Words, popcount
from tui2048.db.support.jit import kernel
from tui2048.solver.rules.board import FOUR_CHANCE, Board
from tui2048.solver.rules.moves import Rules, empty_cells, is_dead, pack, rules_for, with_spawn
from tui2048.solver.rules.starts import openings

_LAST_SURVIVAL = 1e-4


@kernel
def _spawn_all(rules: Rules, afterstates: Words, draws: Floats, boards: Words) -> None:
    """A game that is over becomes 0."""
    for game, afterstate in enumerate(afterstates):
        cell = int(draws[game, 0] * popcount(empty_cells(rules, afterstate)))
        board = with_spawn(rules, afterstate, 2 * cell + (draws[game, 1] < FOUR_CHANCE))
        boards[game] = 0 if afterstate == 0 or is_dead(rules, board) else board


def walk(
    board: Board, games: int, generator: np.random.Generator, move: Callable[[Words], Words]
) -> Iterator[tuple[Words, float]]:
    """Yield each turn's afterstates, with the chance that a game lasts so long.

    `move` gives each board's afterstate, or 0 to give that game up. A game that ends is replaced
    by a copy of another, so that late ages are seen as well as early ones.
    """
    starts = openings(board)
    boards = generator.choice(list(map(pack, starts)), games, p=list(starts.values()))
    survival = 1.0
    while survival > _LAST_SURVIVAL:
        afterstates = move(boards)
        yield afterstates, survival
        _spawn_all(rules_for(board), afterstates, generator.random((games, 2)), boards)
        living = boards[boards != 0]
        survival *= len(living) / games
        if len(living):
            boards[boards == 0] = generator.choice(living, games - len(living))
