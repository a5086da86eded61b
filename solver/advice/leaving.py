"""Where a corridor with no estimator beside it stops giving values, and hints.

Both kernels take what `probe_moves` found for the state.
"""

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import kernel
from tui2048.solver.rules.moves import best_of
from tui2048.solver.tables.probe import NO_MOVE, TableView, stored_move


@kernel
def has_left(corridor: TableView, state: int, bounds: Floats, missing: Words) -> bool:
    """Whether it has no move to recommend.

    A bound falls towards the corridor's edge, and so leads a game back inside. True values do not,
    so a swept corridor is left as soon as a move that it lacks may be the best.
    """
    has_value = lacks_a_move = False
    for move in range(4):
        lacks_a_move |= missing[move] != 0
        has_value |= missing[move] == 0 and bounds[move] > 0
    if not corridor.is_swept:
        return not has_value
    is_certain = corridor.goal != 0 and bounds[best_of(bounds)] >= 1
    return lacks_a_move and not is_certain and stored_move(corridor, state, False) == NO_MOVE


@kernel
def has_values(corridor: TableView, state: int, bounds: Floats, missing: Words) -> bool:
    """Not where the true best move leaves it: a far worse one that stays would seem as good."""
    if has_left(corridor, state, bounds, missing):
        return False
    best = stored_move(corridor, state, False) if corridor.is_swept else NO_MOVE
    return best == NO_MOVE or not missing[best]
