"""Advice from a corridor and the estimator together, on one scale.

A corridor's bound is close to the truth in its middle and far below it near its edge. The
estimator has no edge, but values a position at its own, weaker, level of play. So estimates are
lifted to the table's level, and the table is trusted until its bound falls well short of them.
docs/corridor.md has the rules.
"""

from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Bytes, Floats, Words
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.solver.estimator import (
    Estimator,
    SearchTree,
    afterstate_value,
    estimate_moves,
    new_search_tree,
)
from tui2048.solver.estimator.model import tile_score
from tui2048.solver.rules.moves import age_of, best_of, slide_all
from tui2048.solver.tables.probe import NO_MOVE, TableView, probe_moves, stored_move
from tui2048.solver.tables.reader import Table
from tui2048.solver.tables.source import SOURCES, Source
from tui2048.solver.tables.stats import read_tallies

_EXACT, _BOUND, _ESTIMATE = map(SOURCES.index, (Source.EXACT, Source.BOUND, Source.ESTIMATE))
_SMOOTHING = 65  # Ages.
# A bound is shown as it is unless it is short of the lifted estimate by this share of the final
# score, or by that share of what is still to come.
_FINAL_TOLERANCE, _REMAINING_TOLERANCE = 0.04, 0.25
_CLEAR_LOSS = 0.05
_TRUSTED_LOSS = 0.005
"""A held move that the table has within this share of the best keeps its bound."""


class Guide(NamedTuple):
    estimator: Estimator
    uplift: Floats
    """By half the age: the ratio of the corridor's values to the estimator's."""
    is_swept: bool = False
    """Whether the corridor has true values and best moves."""
    followed_share: float = 0.5
    """The table's move is played while its bound is at least this share of the lifted estimate."""


class GuideScratch(NamedTuple):
    """One thread's working memory. The first three have an entry for each move."""

    bounds: Floats
    missing: Words
    estimates: Floats
    search: SearchTree


def new_guide_scratch() -> GuideScratch:
    return GuideScratch(np.zeros(4), np.zeros(4, np.int64), np.zeros(4), new_search_tree())


def new_guide(estimator: Estimator, corridor: Table | None) -> Guide:
    """The uplift compares the two on afterstates that the corridor's own play reaches."""
    uplift = np.ones(estimator.board.max_age // 2 + 1)
    if corridor:
        tallies = read_tallies(corridor.info)
        estimates = np.empty(len(tallies))
        _estimate_all(estimator, tallies["typical_afterstate"].copy(), estimates)
        bounds, estimates = (_smoothed(values) for values in (tallies["typical_value"], estimates))
        first = corridor.spec.first_age // 2
        uplift[first : first + len(tallies)] = np.maximum(bounds / np.maximum(estimates, 1), 1)
    return Guide(estimator, uplift, bool(corridor and corridor.spec.is_swept))


def _smoothed(values: Floats) -> Floats:
    margin = _SMOOTHING // 2
    return np.convolve(values, np.ones(_SMOOTHING))[margin:-margin].astype(np.float64)


@kernel
def _estimate_all(estimator: Estimator, afterstates: Words, values: Floats) -> None:
    for index, afterstate in enumerate(afterstates):
        values[index] = afterstate_value(estimator, afterstate) if afterstate else 0.0


@inline
def _is_trusted(state: int, bound: float, lifted: float) -> bool:
    final_score = tile_score(state) + lifted
    return bound >= lifted - min(_FINAL_TOLERANCE * final_score, _REMAINING_TOLERANCE * lifted)


@inline
def _unsearched_estimate(table: TableView, guide: Guide, state: int) -> float:
    afterstates, points = slide_all(table.rules, state)
    best = 0.0
    for move in range(4):
        if afterstates[move] != state:
            best = max(best, points[move] + afterstate_value(guide.estimator, afterstates[move]))
    return best


@inline
def true_move(table: TableView, guide: Guide, state: int, scratch: GuideScratch) -> int:
    """NO_MOVE unless a swept corridor knows the best move. Needs `bounds` and `missing`."""
    if not guide.is_swept:
        return NO_MOVE
    move = stored_move(table, state, False)
    return best_of(scratch.bounds) if move == NO_MOVE and not scratch.missing.any() else move


@subroutine
def guided_move(
    table: TableView, guide: Guide, state: int, scratch: GuideScratch
) -> tuple[int, bool]:
    """The move for a living position, and whether it is the table's.

    Fills `bounds` and `missing`; and `estimates` and `search`, if the move is not the table's.
    """
    probe_moves(table, state, scratch.bounds, scratch.missing)
    move = true_move(table, guide, state, scratch)
    if move != NO_MOVE:
        if scratch.missing[move]:
            estimate_moves(guide.estimator, table.rules, state, scratch.search, scratch.estimates)
        return move, not scratch.missing[move]
    move = best_of(scratch.bounds)
    enough = guide.followed_share * guide.uplift[age_of(state) >> 1]
    bound = -1.0 if scratch.missing[move] else scratch.bounds[move]
    if bound >= enough * _unsearched_estimate(table, guide, state):
        return move, True
    estimate_moves(guide.estimator, table.rules, state, scratch.search, scratch.estimates)
    rival = best_of(scratch.estimates)
    return (move, True) if bound >= enough * scratch.estimates[rival] else (rival, False)


@inline
def _estimated_share(estimate: float, best_estimate: float) -> float:
    """Small gaps between estimates are as much noise as loss, so they count for half."""
    loss = 1 - estimate / best_estimate if best_estimate > 0 else 0.0
    return 1 - loss * min(max(loss / _CLEAR_LOSS, 0.5), 1.0)


@subroutine
def _complete_true_values(
    unit: float, uplift: float, best: int, scratch: GuideScratch, values: Floats, sources: Bytes
) -> None:
    """Estimate the moves that a swept corridor lacks, in step with the best one that it holds."""
    best_held = 0.0
    for move in range(4):
        values[move] = scratch.bounds[move]
        sources[move] = _ESTIMATE if scratch.missing[move] else _EXACT
        if not scratch.missing[move] and values[move] > best_held and scratch.estimates[move] > 0:
            best_held, uplift = values[move], values[move] / scratch.estimates[move]
    if scratch.missing[best]:
        values[best] = max(uplift * scratch.estimates[best], values[best_of(values)] + 2 * unit)
    for move in range(4):
        if scratch.missing[move] and move != best:
            estimate = min(uplift * scratch.estimates[move], values[best] - 2 * unit)
            values[move] = max(values[move], estimate)


@kernel
def guided_values(
    table: TableView,
    guide: Guide,
    state: int,
    scratch: GuideScratch,
    values: Floats,
    sources: Bytes,
) -> int:
    """Set each move's value and the number of its source, and return the best move."""
    best, is_table_move = guided_move(table, guide, state, scratch)
    if is_table_move:
        estimate_moves(guide.estimator, table.rules, state, scratch.search, scratch.estimates)
    uplift = guide.uplift[age_of(state) >> 1]
    if true_move(table, guide, state, scratch) != NO_MOVE:
        _complete_true_values(table.unit, uplift, best, scratch, values, sources)
        return best
    bound = scratch.bounds[best_of(scratch.bounds)]
    lifted = uplift * scratch.estimates[best]
    is_trusted = is_table_move and _is_trusted(state, bound, lifted)
    top = bound if is_trusted else max(lifted, bound + table.unit)
    for move in range(4):
        is_held = not scratch.missing[move]
        values[move] = scratch.bounds[move]
        sources[move] = _BOUND if is_held else _ESTIMATE
        if values[move] < 0:
            continue
        # A move loses only what both agree on, so leaving the table costs nothing as such.
        share = _estimated_share(scratch.estimates[move], scratch.estimates[best])
        ceiling = top - 2 * table.unit if is_table_move else top
        if is_trusted and is_held:
            ceiling = top * (1 - _TRUSTED_LOSS)
        elif is_held:
            share = max(share, values[move] / max(bound, table.unit))
            ceiling = top - 2 * table.unit
        estimate = min(top * share, ceiling)
        if estimate > values[move]:
            values[move], sources[move] = estimate, _ESTIMATE
    values[best] = top
    sources[best] = _BOUND if is_trusted else _ESTIMATE
    return best
