"""An afterstate of each age that a corridor's own play reaches, with its value."""

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import kernel
from tui2048.solver.corridor.population import play_population
from tui2048.solver.rules.moves import age_of, best_of, slide_all
from tui2048.solver.tables.probe import TableView, probe_moves, stored_value
from tui2048.solver.tables.reader import Table

_GAMES = 128


@kernel
def _follow(table: TableView, states: Words, values: Floats, missing: Words, chosen: Words) -> None:
    for game, state in enumerate(states):
        probe_moves(table, state, values, missing)
        move = best_of(values)
        has_left = missing[move] != 0 or age_of(state) > table.last_age
        chosen[game] = 0 if has_left else slide_all(table.rules, state)[0][move]


@kernel
def _record(table: TableView, chosen: Words, afterstates: Words, values: Floats) -> None:
    for afterstate in chosen:
        if afterstate:
            age = age_of(afterstate)
            afterstates[age >> 1] = afterstate
            values[age >> 1] = stored_value(table, age, afterstate)


def typical_afterstates(table: Table) -> tuple[Words, Floats]:
    """By half the age; both 0 at ages that no game reached."""
    ages, rng = table.info.ages[-1] // 2 + 1, np.random.default_rng(0)
    afterstates, values = np.zeros(ages, np.int64), np.zeros(ages)

    def move(states: Words) -> Words:
        chosen = np.empty_like(states)
        _follow(table.view, states, np.empty(4), np.empty(4, np.int64), chosen)
        return chosen

    for chosen, _ in play_population(table.spec.board, _GAMES, rng, move):
        # Only a few games per turn: with all, the slowest would overwrite the others at every age.
        _record(table.view, rng.choice(chosen, 4), afterstates, values)
    table.raise_if_damaged()
    return afterstates, values
