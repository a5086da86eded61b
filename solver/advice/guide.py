"""Advice from a corridor and the estimator together, on one scale.

A corridor's bound is close to the truth in its middle and far below it near its edge. The
estimator has no edge, but values a position at its own, weaker, level of play. So estimates are
lifted to the table's level, and the table is believed until its bound falls well short of them.
docs/corridor.md has the rules.
"""

from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.solver import estimator as estimators
from tui2048.solver.estimator import Estimator, afterstate_value, estimate_moves
from tui2048.solver.estimator.model import worth
from tui2048.solver.rules.moves import age_of, best_of, slide_all
from tui2048.solver.tables.probe import TableView, probe_moves
from tui2048.solver.tables.reader import Table
from tui2048.solver.tables.stats import read_tallies

_SMOOTHING = 65  # Ages.
# A bound is shown as it is unless it is short of the lifted estimate by this share of the final
# score, or by that share of what is still to come.
_FINAL_DOUBT, _REMAINING_DOUBT = 0.04, 0.25
_CLEAR_LOSS = 0.05
_TRUSTED_LOSS = 0.005
"""A held move that the table has within this share of the best keeps its bound."""


class Guide(NamedTuple):
    estimator: Estimator
    uplift: Floats
    """By half the age: how many times more a position brings with the table than without."""
    followed_share: float = 0.5
    """The table's move is played while its bound is at least this share of the lifted estimate."""


class Work(NamedTuple):
    """One thread's working memory. The first three have an entry for each move."""

    bounds: Floats
    missing: Words
    estimates: Floats
    search: estimators.Scratch


def new_work() -> Work:
    return Work(np.zeros(4), np.zeros(4, np.int64), np.zeros(4), estimators.new_scratch())


def new_guide(estimator: Estimator, corridor: Table | None) -> Guide:
    """The uplift compares the two on afterstates that the corridor's own play comes to."""
    uplift = np.ones(estimator.board.max_age // 2 + 1)
    if corridor:
        tallies = read_tallies(corridor.info)
        estimates = np.empty(len(tallies))
        _estimate_all(estimator, tallies["typical_afterstate"].copy(), estimates)
        bounds, estimates = (_smoothed(values) for values in (tallies["typical_value"], estimates))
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
def _is_believed(board: int, bound: float, lifted: float) -> bool:
    return bound >= lifted - min(_FINAL_DOUBT * (worth(board) + lifted), _REMAINING_DOUBT * lifted)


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
    enough = guide.followed_share * guide.uplift[age_of(board) >> 1]
    bound = -1.0 if work.missing[move] else work.bounds[move]
    if bound >= enough * _unsearched_estimate(table, guide, board):
        return move, True
    estimate_moves(guide.estimator, table.rules, board, work.search, work.estimates)
    rival = best_of(work.estimates)
    return (move, True) if bound >= enough * work.estimates[rival] else (rival, False)


@inline
def _estimated_share(estimate: float, best_estimate: float) -> float:
    """Small gaps between estimates are as much noise as loss, so they count for half."""
    loss = 1 - estimate / best_estimate if best_estimate > 0 else 0.0
    return 1 - loss * min(max(loss / _CLEAR_LOSS, 0.5), 1.0)


@kernel
def guided_values(table: TableView, guide: Guide, board: int, work: Work, values: Floats) -> int:
    """Value each move, and return the best. A value that differs from `bounds` is an estimate."""
    best, is_the_tables = guided_move(table, guide, board, work)
    if is_the_tables:
        estimate_moves(guide.estimator, table.rules, board, work.search, work.estimates)
    bound = work.bounds[best_of(work.bounds)]
    lifted = guide.uplift[age_of(board) >> 1] * work.estimates[best]
    is_believed = is_the_tables and _is_believed(board, bound, lifted)
    top = bound if is_believed else max(lifted, bound + table.unit)
    for move in range(4):
        values[move] = work.bounds[move]
        if values[move] < 0:
            continue
        # A move loses only what both agree on, so leaving the table costs nothing as such.
        share = _estimated_share(work.estimates[move], work.estimates[best])
        ceiling = top - 2 * table.unit * is_the_tables
        if is_believed and not work.missing[move]:
            ceiling = top * (1 - _TRUSTED_LOSS)
        elif not work.missing[move]:
            share = max(share, values[move] / max(bound, table.unit))
            ceiling = top - 2 * table.unit
        values[move] = max(values[move], min(top * share, ceiling))
    values[best] = top
    return best
