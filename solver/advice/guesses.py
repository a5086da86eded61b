"""A guess at the estimator's hint: its network with no search, at a hundredth of the cost."""

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import kernel
from tui2048.solver.advice.guide import Guide
from tui2048.solver.advice.oracles import Batch, Guided
from tui2048.solver.estimator import afterstate_value
from tui2048.solver.rules.moves import ILLEGAL, age_of, best_of, slide_all
from tui2048.solver.tables.probe import TableView, probe_moves
from tui2048.solver.tables.source import SOURCES, Source

_ESTIMATE = SOURCES.index(Source.ESTIMATE)


def fill_with_guesses(oracle: Guided, batch: Batch, rows: Words) -> None:
    assert oracle.policy
    view, guide, _ = oracle.policy
    assert guide and batch.best is not None
    bounds, missing = np.empty(4), np.empty(4, np.int64)
    _guess(view, guide, batch.states, rows, bounds, missing, batch.values, batch.best)
    batch.sources[rows] = _ESTIMATE
    if oracle.table:
        oracle.table.raise_if_damaged()


@kernel
def _guess(
    table: TableView,
    guide: Guide,
    states: Words,
    rows: Words,
    bounds: Floats,
    missing: Words,
    values: Floats,
    best: Words,
) -> None:
    """Like `guided_move`, it follows a corridor until the bound falls well short."""
    for row in rows:
        state, estimates = states[row], values[row]
        uplift = guide.uplift[age_of(state) >> 1]
        afterstates, points = slide_all(table.rules, state)
        for move in range(4):
            estimates[move] = ILLEGAL
            if afterstates[move] != state:
                to_come = afterstate_value(guide.estimator, afterstates[move])
                estimates[move] = uplift * (points[move] + to_come)
        probe_moves(table, state, bounds, missing)
        held, estimated = best_of(bounds), best_of(estimates)
        enough = guide.followed_share * estimates[estimated]
        best[row] = held if not missing[held] and bounds[held] >= enough else estimated
