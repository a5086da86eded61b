"""The ways in which tables and the estimator answer for a packed board.

Each has `answer(board, origin)`, which is None if it does not know. None is asked about a dead
position.
"""

import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tui2048.solver.advice.guide import guided_values, new_guide, new_work
from tui2048.solver.advice.search import search_values
from tui2048.solver.estimator import Estimator
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.rules.moves import ILLEGAL, legal_mask, rules_for, unpack
from tui2048.solver.tables.reader import Table, empty_view
from tui2048.solver.tables.source import Source
from tui2048.solver.tables.spec import TableSpec

LARGE_SEARCH_LIMIT = 5_000
"""Afterstates. On 4x3 a search that does not rejoin the table soon may never do so."""


class Answer(NamedTuple):
    """Advice by move number."""

    best: int
    values: Sequence[float]
    """Negative for an illegal move. Empty from a moves-only table."""
    sources: Sequence[Source]
    precision: float


class Won:
    """The goal is on the board, so no table is needed to say that every move keeps it."""

    def __init__(self, board: Board) -> None:
        self._rules = rules_for(board)

    def answer(self, board: int, origin: Position | None) -> Answer:
        legal = legal_mask(self._rules, board)
        values = [1.0 if legal >> move & 1 else ILLEGAL for move in range(4)]
        return Answer(values.index(1.0), values, (Source.EXACT,) * 4, 0.0)


class LookUp:
    """Answers where the table holds every move."""

    def __init__(self, table: Table) -> None:
        self.table, self.view = table, table.view
        self._sources = (table.spec.source,) * 4

    def answer(self, board: int, origin: Position | None) -> Answer | None:
        values, missing = self.table.probe(np.array([board]))
        return None if any(missing[0].tolist()) else self._answer(board, values[0].tolist())

    def _answer(self, board: int, values: list[float]) -> Answer:
        # The move table was made from unrounded values, so it breaks their ties the right way.
        best = self.table.stored_move(board)
        best = values.index(max(values)) if best is None else best
        return Answer(best, values, self._sources, self.table.view.unit)


class Search(LookUp):
    """Answers for positions that no game reaches."""

    def answer(self, board: int, origin: Position | None) -> Answer | None:
        limit = None if self.table.spec.board.is_small else LARGE_SEARCH_LIMIT
        values = search_values(self.table, np.array([board]), limit)
        return None if values is None else self._answer(board, values[0].tolist())


class MovesOnly(LookUp):
    """With no keys, it knows that a state is held only from where the game began."""

    def answer(self, board: int, origin: Position | None) -> Answer | None:
        table, spec = self.table, self.table.spec
        if origin is None or not table.holds_games_from(origin):
            return None
        if unpack(board, spec.board).age > spec.last_age:
            return super().answer(board, origin)  # Every move is worth the same: no look-up.
        best = table.stored_move(board, is_known_held=True)
        return None if best is None else Answer(best, (), self._sources, 0.0)


class Bounds(LookUp):
    """A corridor by itself. It answers where a move that it holds has a bound above nothing."""

    def answer(self, board: int, origin: Position | None) -> Answer | None:
        values, missing = self.table.probe(np.array([board]))
        if not ((values > 0) & (missing == 0)).any():
            return None
        return self._answer(board, values[0].tolist())


class Guided:
    """The estimator, with a corridor if there is one. It always answers."""

    def __init__(self, estimator: Estimator, corridor: Table | None) -> None:
        self.table = corridor
        self.view = corridor.view if corridor else empty_view(TableSpec(estimator.board))
        self.guide = new_guide(estimator, corridor)
        self._memory = threading.local()

    def answer(self, board: int, origin: Position | None) -> Answer:
        if not hasattr(self._memory, "work"):
            self._memory.work = new_work()
        work, values = self._memory.work, np.empty(4)
        best = guided_values(self.view, self.guide, board, work, values)
        if self.table:
            self.table.raise_if_damaged()
        are_bounds = (values == work.bounds) & (work.missing == 0)
        sources = [Source.BOUND if is_bound else Source.ESTIMATE for is_bound in are_bounds]
        return Answer(best, values.tolist(), sources, self.view.unit)
