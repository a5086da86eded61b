"""The move table's choice among moves whose stored values tie, for many states at once."""

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import inline, kernel
from tui2048.solver.rules.moves import best_of
from tui2048.solver.tables.probe import NO_MOVE, TableView, stored_move
from tui2048.solver.tables.reader import Table


def break_ties(table: Table, states: Words, values: Floats) -> Words:
    """A move for each state: NO_MOVE where there is no tie, or the move table cannot say."""
    moves = np.full(len(states), NO_MOVE, np.int64)
    _break_ties(table.view, states, values, moves)
    table.raise_if_damaged()
    return moves


@kernel
def _break_ties(table: TableView, states: Words, values: Floats, moves: Words) -> None:
    for row in range(len(states)):
        if is_tied(values[row]):
            moves[row] = stored_move(table, states[row], False)


@inline
def is_tied(values: Floats) -> bool:
    """Whether two legal moves have the highest value."""
    highest, sharers = values[best_of(values)], 0
    for move in range(4):
        sharers += values[move] == highest
    return highest >= 0 and sharers > 1
