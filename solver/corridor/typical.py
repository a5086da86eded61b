"""An afterstate of each age that a corridor's own play comes to, with its value."""

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import kernel
from tui2048.solver.corridor.population import walk
from tui2048.solver.rules.moves import age_of, best_of, slide_all
from tui2048.solver.tables.probe import TableView, probe_moves, stored_value
from tui2048.solver.tables.reader import Table

_GAMES = 128


@kernel
def _follow(table: TableView, boards: Words, values: Floats, missing: Words, chosen: Words) -> None:
    for game, board in enumerate(boards):
        probe_moves(table, board, values, missing)
        move = best_of(values)
        has_left = missing[move] != 0 or age_of(board) > table.horizon
        chosen[game] = 0 if has_left else slide_all(table.rules, board)[0][move]


@kernel
def _note(table: TableView, chosen: Words, afterstates: Words, values: Floats) -> None:
    for afterstate in chosen:
        if afterstate:
            age = age_of(afterstate)
            afterstates[age >> 1], values[age >> 1] = (
                afterstate,
                stored_value(table, age, afterstate),
            )


def typical_afterstates(table: Table) -> tuple[Words, Floats]:
    """By half the age; both 0 where no game came."""
    ages, generator = table.info.ages[-1] // 2 + 1, np.random.default_rng(0)
    afterstates, values = np.zeros(ages, np.int64), np.zeros(ages)

    def move(boards: Words) -> Words:
        chosen = np.empty_like(boards)
        _follow(table.view, boards, np.empty(4), np.empty(4, np.int64), chosen)
        return chosen

    for chosen, _ in walk(table.spec.board, _GAMES, generator, move):
        # From few games a turn, or the slowest game of all would have the last word at every age.
        _note(table.view, generator.choice(chosen, 4), afterstates, values)
    table.raise_if_damaged()
    return afterstates, values
