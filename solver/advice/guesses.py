"""A guess at the guided hint: with a glance ahead in place of the full search."""

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import kernel
from tui2048.solver.advice.guide import GuideScratch, guided_move
from tui2048.solver.advice.oracles import Batch, Guided
from tui2048.solver.estimator import Estimator
from tui2048.solver.estimator.search import GLANCE
from tui2048.solver.tables.probe import TableView
from tui2048.solver.tables.source import SOURCES, Source

_ESTIMATE = SOURCES.index(Source.ESTIMATE)


def fill_with_guesses(oracle: Guided, batch: Batch, rows: Words) -> None:
    assert oracle.policy
    view, estimator = oracle.policy.table, oracle.policy.estimator
    assert estimator and batch.best is not None
    _guess(view, estimator, batch.states, rows, oracle.scratch, batch.values, batch.best)
    batch.sources[rows] = _ESTIMATE
    if oracle.table:
        oracle.table.raise_if_damaged()


@kernel
def _guess(
    table: TableView,
    estimator: Estimator,
    states: Words,
    rows: Words,
    scratch: GuideScratch,
    values: Floats,
    best: Words,
) -> None:
    for row in rows:
        best[row] = guided_move(table, estimator, states[row], GLANCE, scratch)
        for move in range(4):
            values[row, move] = scratch.values[move]
