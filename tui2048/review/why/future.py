"""Every position that can follow an afterstate when the hints are played, a move at a time."""

from dataclasses import dataclass, replace

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.review.why.explanation import LOOKAHEAD_MOVES
from tui2048.review.why.new_tiles import lifted
from tui2048.solver.advice.frontiers import Frontier, empty_counts, sampled, spawned
from tui2048.solver.advice.hints import Flags, Hinter, Hints
from tui2048.solver.advice.value import Value, least_certain
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.probe import NO_MOVE
from tui2048.solver.tables.source import SOURCES, Source

WHOLE_LAYERS = 5
"""Later layers leave out the states that have too much room to end within LOOKAHEAD_MOVES moves."""


@dataclass(frozen=True)
class SearchLimits:
    width: int
    """A layer with more states than this is sampled."""
    searches: tuple[int, ...]
    """By depth: how many states the estimator searches. The last goes for all that follow."""

    @staticmethod
    def on(board: Board) -> "SearchLimits":
        return SearchLimits(10**7 if board.is_small else 500, (24, 30, 20, 12, 8))


@dataclass(frozen=True)
class FutureLayer:
    """The states in which a player can be after so many moves, each with its new tile."""

    frontier: Frontier
    """A line that rests on a guessed hint has the line chance 0."""
    points: Words
    """The points scored on the way, which the tiles and the number of moves decide."""
    hints: Hints
    source: Source
    """The least certain of the chances and the values."""
    risk: Value
    """The chance that the game has ended, here or earlier."""

    @property
    def totals(self) -> Floats:
        """What the afterstate has turned out to be worth, in each state."""
        return self.points + self.hints.values

    @property
    def is_valued(self) -> Flags:
        """For each state, whether the game is over or something installed has its hint."""
        is_valued: Flags = self.hints.is_over | (self.hints.moves != NO_MOVE)
        return is_valued


def future_of(hinter: Hinter, afterstate: int, limits: SearchLimits) -> list[FutureLayer]:
    """LOOKAHEAD_MOVES + 1 layers. The first has all the afterstate's own new tiles.

    In the others, a state may stand for all its rotations and reflections.
    """
    merged = _follow(hinter, afterstate, limits, may_merge=hinter.advisor.board.is_small)
    return merged or _follow(hinter, afterstate, limits, may_merge=False)


def lifted_layers(layers: list[FutureLayer], true_value: float) -> list[FutureLayer]:
    """With the estimates of each whole layer in step with the afterstate's exact value."""
    result = list(layers)
    for depth, layer in enumerate(layers[:WHOLE_LAYERS]):
        hints, chances = layer.hints, layer.frontier.chances
        is_estimate = hints.sources == SOURCES.index(Source.ESTIMATE)
        values = lifted(
            hints.values, chances, is_estimate, true_value - float(chances @ layer.points)
        )
        result[depth] = replace(layer, hints=hints._replace(values=values))
        true_value -= float(chances[hints.is_over] @ layer.totals[hints.is_over])
    return result


def _follow(
    hinter: Hinter, afterstate: int, limits: SearchLimits, may_merge: bool
) -> list[FutureLayer]:
    """Merging symmetries is up to 8 times as fast. No layers, if an asymmetric hint forbids it."""
    advisor, board = hinter.advisor, hinter.advisor.board
    layers, ended, approximations = list[FutureLayer](), 0.0, _Approximations()
    scored, certain = np.zeros(1, np.int64), np.ones(1)
    afterstates = Frontier(np.array([afterstate]), certain, certain, np.zeros(1, np.int64))
    for depth in range(LOOKAHEAD_MOVES + 1):
        if depth >= WHOLE_LAYERS:
            can_fill = empty_counts(board, afterstates.packed) <= LOOKAHEAD_MOVES + 1 - depth
            afterstates = afterstates.select(np.flatnonzero(can_fill))
        is_canonical = may_merge and depth > 0
        frontier = spawned(board, afterstates, is_canonical)
        if depth and len(frontier.packed) > limits.width:
            approximations.note(Source.ESTIMATE, depth, empty_counts(board, frontier.packed))
            frontier = sampled(frontier, _priority(board, frontier), limits.width, seed=depth)
        searches = limits.searches[min(depth, len(limits.searches) - 1)]
        hints = hinter.hints(frontier.packed, searches, _priority(board, frontier))
        if is_canonical and hints.may_be_asymmetric.any():
            return []

        has_move = hints.moves != NO_MOVE
        moves_to_end = np.maximum(empty_counts(board, frontier.packed), 1)
        approximations.note(Source.ESTIMATE, depth, moves_to_end[hints.is_guess])
        approximations.note(Source.BOUND, depth, moves_to_end[~has_move & ~hints.is_over])
        frontier.line_chances[hints.is_guess] = 0.0
        ended += float(frontier.chances[hints.is_over].sum())
        points = scored[frontier.parents]
        source = (
            Source.ESTIMATE if approximations.has_any else SOURCES[hints.sources.max(initial=0)]
        )
        risk = Value(min(ended, 1.0), approximations.source_of_risk(depth))
        layers.append(FutureLayer(frontier, points, hints, source, risk))

        scored = points if advisor.goal else points + hints.points
        played = frontier._replace(packed=hints.afterstates, parents=np.arange(len(points)))
        afterstates = played.select(np.flatnonzero(has_move))
    return layers


class _Approximations:
    """The first depth at which sampling, guesses or missing values affect the risk."""

    def __init__(self) -> None:
        self._first_depths: dict[Source, int] = {}

    def note(self, source: Source, depth: int, least_moves_to_end: Words) -> None:
        """A move fills at most one cell, so the risk stays exact until they could all be full."""
        if len(least_moves_to_end):
            first = depth + int(least_moves_to_end.min())
            self._first_depths[source] = min(first, self._first_depths.get(source, first))

    @property
    def has_any(self) -> bool:
        return bool(self._first_depths)

    def source_of_risk(self, depth: int) -> Source:
        return least_certain(
            source for source, first in self._first_depths.items() if first <= depth
        )


def _priority(board: Board, frontier: Frontier) -> Floats:
    """Likely and crowded states decide the risk."""
    return frontier.chances / (1 + empty_counts(board, frontier.packed)) ** 2
