"""Advice from the estimator and a corridor together. docs/corridor.md has the rules.

The estimator knows about what a position is worth. A corridor's bounds are lower, but in its middle
they are lower by the same share for every move, and then compare the moves more finely.
"""

import math
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Bytes, Floats, Words
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.solver.estimator import Estimator, SearchTree, estimate_moves, new_search_tree
from tui2048.solver.estimator.search import Effort
from tui2048.solver.rules.moves import best_of
from tui2048.solver.tables.probe import NO_MOVE, TableView, probe_moves, stored_move
from tui2048.solver.tables.source import SOURCES, Source

_EXACT, _BOUND, _ESTIMATE = map(SOURCES.index, (Source.EXACT, Source.BOUND, Source.ESTIMATE))
ESTIMATE_PRECISION = 2.0**-8
"""Estimates no further apart are a tie, however coarse the table beside them."""
_TIGHTNESS = 0.97
"""A bound below this share of its estimate is too near the corridor's edge to be of use."""
_PULL = 0.1
"""How far a bound may move an estimate, as a share of its margin. More makes hints worse."""


class GuideScratch(NamedTuple):
    """One thread's working memory. All but the last have an entry for each move."""

    bounds: Floats
    missing: Words
    values: Floats
    margins: Floats
    sources: Bytes
    search: SearchTree


def new_guide_scratch() -> GuideScratch:
    bounds, values, margins = np.zeros((3, 4))
    missing, sources = np.zeros(4, np.int64), np.zeros(4, np.uint8)
    return GuideScratch(bounds, missing, values, margins, sources, new_search_tree())


@kernel
def guided_move(
    table: TableView, estimator: Estimator, state: int, effort: Effort, scratch: GuideScratch
) -> int:
    """The hint in a living position. Fills all of `scratch`."""
    values, margins = scratch.values, scratch.margins
    probe_moves(table, state, scratch.bounds, scratch.missing)
    estimate_moves(estimator, table.rules, state, effort, scratch.search, values, margins)
    for move in range(4):
        scratch.sources[move] = _ESTIMATE
    anchor = _best_held_move(scratch)
    hint = stored_move(table, state, False) if table.is_swept else NO_MOVE
    if anchor != NO_MOVE and table.is_swept:
        _use_true_values(anchor, hint != NO_MOVE, scratch)
    elif anchor != NO_MOVE and scratch.bounds[anchor] >= _TIGHTNESS * values[anchor]:
        hint = _use_bounds(anchor, scratch)
    if hint == NO_MOVE:
        hint = best_of(values)
    # Unless the hint is the true one, a rival that was estimated higher ties with it.
    _put_first(hint, 2 * table.unit if table.is_swept else ESTIMATE_PRECISION / 64, scratch)
    return hint


@inline
def _is_held(scratch: GuideScratch, move: int) -> bool:
    return bool(scratch.bounds[move] >= 0 and not scratch.missing[move])


@inline
def _best_held_move(scratch: GuideScratch) -> int:
    best = NO_MOVE
    for move in range(4):
        is_better = best == NO_MOVE or scratch.bounds[move] > scratch.bounds[best]
        best = move if _is_held(scratch, move) and is_better else best
    return best


@inline
def _regret_margin(scratch: GuideScratch, move: int, other: int) -> float:
    return math.hypot(scratch.margins[move], scratch.margins[other])


@subroutine
def _use_bounds(anchor: int, scratch: GuideScratch) -> int:
    """Scale the bounds to the anchor's estimate, and let each pull its own estimate a little."""
    values, bounds = scratch.values, scratch.bounds
    scale = max(values[anchor] / bounds[anchor], 1.0) if bounds[anchor] > 0 else 1.0
    hint = anchor
    for move in range(4):
        pull = _PULL * _regret_margin(scratch, move, anchor)
        if _is_held(scratch, move) and values[move] - pull <= scale * bounds[move]:
            pulled = min(scale * bounds[move], values[move] + pull)
            values[move] = max(pulled, bounds[move])
            scratch.sources[move] = _BOUND if bounds[move] >= pulled else _ESTIMATE
    for move in range(4):
        is_ahead = values[move] - values[anchor] > _PULL * _regret_margin(scratch, move, anchor)
        hint = move if is_ahead and values[move] > values[hint] else hint
    return hint


@subroutine
def _use_true_values(anchor: int, knows_best: bool, scratch: GuideScratch) -> None:
    """A move that the table lacks keeps its estimated distance from the anchor."""
    values, margins = scratch.values, scratch.margins
    shift, anchor_margin = scratch.bounds[anchor] - values[anchor], margins[anchor]
    source = _EXACT if knows_best else _BOUND  # Else a missing move may be the best.
    for move in range(4):
        if _is_held(scratch, move):
            values[move], margins[move], scratch.sources[move] = scratch.bounds[move], 0.0, source
        elif values[move] >= 0:
            values[move] = max(values[move] + shift, scratch.bounds[move])
            margins[move] = math.hypot(margins[move], anchor_margin)


@inline
def _put_first(hint: int, least_lead: float, scratch: GuideScratch) -> None:
    """Keep the hint's value the highest, and each value at least its bound.

    What a rival's estimate loses by that, its margin gains.
    """
    values, bounds = scratch.values, scratch.bounds
    if scratch.sources[hint] != _EXACT and values[hint] < bounds[best_of(bounds)]:
        values[hint], scratch.sources[hint] = bounds[best_of(bounds)] + least_lead, _ESTIMATE
    for move in range(4):
        if scratch.sources[move] == _ESTIMATE and values[move] > values[hint]:
            scratch.margins[move] += values[move] - values[hint] + least_lead
            values[move] = max(values[hint] - least_lead, 0.0)
        values[move] = max(values[move], bounds[move])
