"""A guess at the estimator's hint: its network, with a glance ahead in place of the search."""

from tui2048.db.support.bits import Floats, Words, popcount
from tui2048.db.support.jit import kernel, subroutine
from tui2048.solver.advice.guide import Guide, GuideScratch, true_move
from tui2048.solver.advice.oracles import Batch, Guided
from tui2048.solver.estimator import Estimator, afterstate_value
from tui2048.solver.rules.moves import (
    ILLEGAL,
    Rules,
    age_of,
    best_of,
    empty_cells,
    slide_all,
    spawn_chance,
    with_spawn,
)
from tui2048.solver.tables.probe import NO_MOVE, TableView, probe_moves
from tui2048.solver.tables.source import SOURCES, Source

_ESTIMATE = SOURCES.index(Source.ESTIMATE)
_CROWDED = 2
"""Empty cells. With no more than these, the network alone often misses a coming end."""


def fill_with_guesses(oracle: Guided, batch: Batch, rows: Words) -> None:
    assert oracle.policy
    view, guide, _ = oracle.policy
    assert guide and batch.best is not None
    _guess(view, guide, batch.states, rows, oracle.scratch, batch.values, batch.best)
    batch.sources[rows] = _ESTIMATE
    if oracle.table:
        oracle.table.raise_if_damaged()


@subroutine
def _glanced_value(rules: Rules, estimator: Estimator, afterstate: int) -> float:
    """On a crowded board, the mean over the new tiles of the best reply's value."""
    cells = popcount(empty_cells(rules, afterstate))
    if cells > _CROWDED:
        return afterstate_value(estimator, afterstate)
    total = 0.0
    for spawn in range(2 * cells):
        state, best = with_spawn(rules, afterstate, spawn), 0.0
        afterstates, points = slide_all(rules, state)
        for move in range(4):
            if afterstates[move] != state:
                best = max(best, points[move] + afterstate_value(estimator, afterstates[move]))
        total += spawn_chance(spawn) * best
    return total / cells


@kernel
def _guess(
    table: TableView,
    guide: Guide,
    states: Words,
    rows: Words,
    scratch: GuideScratch,
    values: Floats,
    best: Words,
) -> None:
    """Like `guided_move`, it follows a corridor until the bound falls well short."""
    bounds, missing = scratch.bounds, scratch.missing
    for row in rows:
        state, estimates = states[row], values[row]
        uplift = guide.uplift[age_of(state) >> 1]
        afterstates, points = slide_all(table.rules, state)
        for move in range(4):
            estimates[move] = ILLEGAL
            if afterstates[move] != state:
                to_come = _glanced_value(table.rules, guide.estimator, afterstates[move])
                estimates[move] = uplift * (points[move] + to_come)
        probe_moves(table, state, bounds, missing)
        held, estimated = best_of(bounds), best_of(estimates)
        enough = guide.followed_share * estimates[estimated]
        best[row] = true_move(table, guide, state, scratch)
        if best[row] == NO_MOVE:
            best[row] = held if not missing[held] and bounds[held] >= enough else estimated
