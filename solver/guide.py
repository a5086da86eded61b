"""Advice from a corridor and the estimator together, on one scale.

A corridor's bound is close to the truth in its middle and far below it near its edge. The
estimator has no edge, but values a position at its own, weaker, level of play. So estimates are
lifted to the table's level, and the table is believed until its bound falls well short of them.
"""

from typing import NamedTuple

import numpy as np

from tui2048.db.bits import Floats, Words
from tui2048.db.jit import inline, kernel, subroutine
from tui2048.solver import estimator as estimators
from tui2048.solver.estimator import Estimator, afterstate_value, estimate_moves
from tui2048.solver.estimator.model import worth
from tui2048.solver.moves import age_of, slide_all
from tui2048.solver.probe import TableView, probe_moves
from tui2048.solver.stats import read_tallies
from tui2048.solver.table import Table

_SMOOTHING = 33  # Ages.
_TRUSTED_LOSS = 0.005
"""A held move that the table has within this share of the best needs no second opinion."""


class Guide(NamedTuple):
    estimator: Estimator
    uplift: Floats
    """By half the age: how many times more a position brings with the table than without."""
    doubt: float = 0.03
    """A bound may fall short of the estimate by this share of the final score..."""
    most_doubt: float = 0.2
    """...but by no more than this share of what is still to come."""


class Work(NamedTuple):
    """One thread's working memory. The first three have an entry for each move."""

    bounds: Floats
    missing: Words
    estimates: Floats
    search: estimators.Scratch


def new_work() -> Work:
    return Work(np.zeros(4), np.zeros(4, np.int64), np.zeros(4), estimators.new_scratch())


def new_guide(estimator: Estimator, corridor: Table | None) -> Guide:
    """The uplift compares the two on each age's best afterstate, where both are at their best."""
    uplift = np.ones(estimator.board.max_age // 2 + 1)
    if corridor:
        tallies = read_tallies(corridor.info)
        estimates = np.empty(len(tallies))
        _estimate_all(estimator, tallies["best_afterstate"].copy(), estimates)
        bounds, estimates = (_smoothed(values) for values in (tallies["best_value"], estimates))
        first = corridor.spec.first_age // 2
        uplift[first : first + len(tallies)] = np.maximum(bounds / np.maximum(estimates, 1), 1)
    return Guide(estimator, uplift)


def _smoothed(values: Floats) -> Floats:
    margin = _SMOOTHING // 2
    return np.convolve(values, np.ones(_SMOOTHING))[margin:-margin].astype(np.float64)


@kernel
def _estimate_all(estimator: Estimator, afterstates: Words, values: Floats) -> None:
    for index, afterstate in enumerate(afterstates):
        values[index] = afterstate_value(estimator, afterstate) if afterstate else 0.0


@inline
def best_of(values: Floats) -> int:
    best = 0
    for move in range(1, 4):
        best = move if values[move] > values[best] else best
    return best


@inline
def _is_believed(guide: Guide, board: int, bound: float, estimate: float) -> bool:
    lifted = guide.uplift[age_of(board) >> 1] * estimate
    doubt = min(guide.doubt * (worth(board) + lifted), guide.most_doubt * lifted)
    return bool(bound >= lifted - doubt)


@inline
def _unsearched_estimate(table: TableView, guide: Guide, board: int) -> float:
    afterstates, points = slide_all(table.rules, board)
    best = 0.0
    for move in range(4):
        if afterstates[move] != board:
            best = max(best, points[move] + afterstate_value(guide.estimator, afterstates[move]))
    return best


@subroutine
def guided_move(table: TableView, guide: Guide, board: int, work: Work) -> tuple[int, bool]:
    """The move for a living position, and whether it is the table's.

    Fills `bounds` and `missing`; and `estimates` and `search`, if the move is not the table's.
    """
    probe_moves(table, board, work.bounds, work.missing)
    move = best_of(work.bounds)
    bound, is_held = work.bounds[move], not work.missing[move]
    if is_held and _is_believed(guide, board, bound, _unsearched_estimate(table, guide, board)):
        return move, True
    estimate_moves(guide.estimator, table.rules, board, work.search, work.estimates)
    rival = best_of(work.estimates)
    if is_held and _is_believed(guide, board, bound, work.estimates[rival]):
        return move, True
    return rival, False


@inline
def _needs_second_opinion(work: Work, move: int, best: int) -> bool:
    is_far_behind = 0 <= work.bounds[move] < work.bounds[best] * (1 - _TRUSTED_LOSS)
    return bool(is_far_behind or work.missing[move])


@kernel
def guided_values(table: TableView, guide: Guide, board: int, work: Work, values: Floats) -> int:
    """Value each move, and return the best. A value that differs from `bounds` is an estimate."""
    best, is_the_tables = guided_move(table, guide, board, work)
    uplift = guide.uplift[age_of(board) >> 1]
    is_searched = not is_the_tables
    top = work.bounds[best]
    if not is_the_tables:
        top = max(uplift * work.estimates[best], work.bounds[best_of(work.bounds)] + table.unit)
    for move in range(4):
        values[move] = work.bounds[move]
        if values[move] < 0 or (is_the_tables and not _needs_second_opinion(work, move, best)):
            continue
        if not is_searched:
            estimate_moves(guide.estimator, table.rules, board, work.search, work.estimates)
            is_searched = True
        # A move loses only what both agree on, so that leaving the table costs nothing as such.
        share = work.estimates[move] / max(work.estimates[best], 1e-9)
        ceiling = top
        if is_the_tables:
            ceiling = top - 2 * table.unit if work.missing[move] else top * (1 - _TRUSTED_LOSS)
        values[move] = max(values[move], min(top * share, ceiling))
    values[best] = top
    return best
