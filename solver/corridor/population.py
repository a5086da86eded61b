"""Many games played side by side, to sample play at every age."""

from collections.abc import Callable, Iterator

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import kernel
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import Rules, is_dead, pack, rules_for, sampled_spawn, with_spawn
from tui2048.solver.rules.starts import openings

_LAST_SURVIVAL = 1e-4


@kernel
def _spawn_all(rules: Rules, afterstates: Words, draws: Floats, states: Words) -> None:
    """A game that is over becomes 0."""
    for game, afterstate in enumerate(afterstates):
        spawn = sampled_spawn(rules, afterstate, draws[game, 0], draws[game, 1])
        state = with_spawn(rules, afterstate, spawn)
        states[game] = 0 if afterstate == 0 or is_dead(rules, state) else state


def play_population(
    board: Board, games: int, rng: np.random.Generator, move: Callable[[Words], Words]
) -> Iterator[tuple[Words, float]]:
    """Yield each turn's afterstates, with the chance that a game lasts so long.

    `move` gives each state's afterstate, or 0 to give that game up. A game that ends is replaced
    by a copy of another, so that late ages are seen as well as early ones.
    """
    starts = openings(board)
    states = rng.choice(list(map(pack, starts)), games, p=list(starts.values()))
    survival = 1.0
    while survival > _LAST_SURVIVAL:
        afterstates = move(states)
        yield afterstates, survival
        _spawn_all(rules_for(board), afterstates, rng.random((games, 2)), states)
        living = states[states != 0]
        survival *= len(living) / games
        if len(living):
            states[states == 0] = rng.choice(living, games - len(living))
