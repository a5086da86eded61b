"""The ways in which the rules, a table or the estimator can answer for a position.

Each says only what it knows. `priority.py` decides which are asked, and in what order.
"""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Bytes, Floats, Words
from tui2048.db.support.jit import kernel
from tui2048.solver.advice.guide import (
    ESTIMATE_PRECISION,
    GuideScratch,
    guided_move,
    new_guide_scratch,
)
from tui2048.solver.advice.leaving import has_values
from tui2048.solver.advice.search import Prober, search_values
from tui2048.solver.advice.ties import break_ties
from tui2048.solver.advice.value import Value
from tui2048.solver.estimator import Estimator
from tui2048.solver.estimator.search import FULL_SEARCH
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.rules.moves import (
    ILLEGAL,
    Rules,
    has_made,
    legal_mask,
    pack,
    rules_for,
    slide_all,
    unpack,
)
from tui2048.solver.rules.starts import openings
from tui2048.solver.sweep.answers import Answers
from tui2048.solver.tables.probe import NO_MOVE, TableView
from tui2048.solver.tables.reader import Table, empty_view
from tui2048.solver.tables.source import SOURCES, Source
from tui2048.solver.tables.spec import TableSpec

LARGE_SEARCH_LIMIT = 5_000
"""Afterstates. On 4x3 a search that does not rejoin the table soon may never do so."""
_EXACT = SOURCES.index(Source.EXACT)


class Query(NamedTuple):
    """A position that has a legal move."""

    position: Position
    state: int
    """The position, packed."""
    origin: Position | None = None
    """The first position of the game that led here, if there is one."""


class Answer(NamedTuple):
    """Advice by move number."""

    best: int
    values: Sequence[float]
    """Negative for an illegal move. Empty from a moves-only table."""
    sources: Sequence[Source]
    precision: float
    margins: Sequence[float] = ()
    """Empty unless the estimator had a part."""
    leaving: Sequence[int] = ()
    """The moves that leave a lone corridor."""


class Batch(NamedTuple):
    """Many states, and a row of four values and four source numbers to fill in for each."""

    board: Board
    states: Words
    values: Floats
    sources: Bytes
    """Exact until a row is answered."""
    best: Words | None = None
    """If wanted, each row's best move. Left at NO_MOVE, it is the first with the highest value."""


class Policy(NamedTuple):
    """What a kernel needs to play an oracle's best moves."""

    table: TableView
    estimator: Estimator | None = None
    holds_every_game: bool = False
    """Whether the move table is used without the keys."""


class Oracle(ABC):
    """A new source of answers needs only `answer`, and a place in `priority.py`."""

    table: Table | None = None
    policy: Policy | None = None
    """None unless it answers for a whole game from any opening."""
    value_of_new_game: Value | None = None
    """None unless it is stored."""

    @abstractmethod
    def answer(self, query: Query) -> Answer | None:
        """None if it does not know."""

    def fill(self, batch: Batch, rows: Words) -> Words:
        """`answer` for these rows of a batch. Returns those that remain, in the same order."""
        remaining = []
        for row in rows.tolist():
            state = int(batch.states[row])
            position = unpack(state, batch.board)
            answer = None if position.is_dead else self.answer(Query(position, state))
            if answer is None:
                remaining.append(row)
                continue
            batch.values[row] = answer.values
            if batch.best is not None:
                batch.best[row] = answer.best
            batch.sources[row] = [
                SOURCES.index(source) if value >= 0 else _EXACT
                for value, source in zip(answer.values, answer.sources, strict=True)
            ]
        return np.array(remaining, np.int64)


class Won(Oracle):
    """Answers where the goal is on the board after every legal move."""

    def __init__(self, board: Board, goal: int) -> None:
        self._rules, self._goal = rules_for(board), goal

    def answer(self, query: Query) -> Answer | None:
        if not _is_won(self._rules, self._goal, query.state):
            return None
        legal = legal_mask(self._rules, query.state)
        values = [1.0 if legal >> move & 1 else ILLEGAL for move in range(4)]
        return Answer(values.index(1.0), values, (Source.EXACT,) * 4, 0.0)

    def fill(self, batch: Batch, rows: Words) -> Words:
        remaining = rows.copy()
        count = _fill_won(self._rules, self._goal, batch.states, remaining, batch.values)
        return remaining[:count]


@kernel
def _is_won(rules: Rules, goal: int, state: int) -> bool:
    is_won = has_made(state, goal)
    for afterstate in slide_all(rules, state)[0]:
        if afterstate != state:
            if not has_made(afterstate, goal):
                return False
            is_won = True
    return is_won


@kernel
def _fill_won(rules: Rules, goal: int, states: Words, rows: Words, values: Floats) -> int:
    """Move the rows that are not won to the front of `rows`; return how many those are."""
    count = 0
    for row in rows:
        if _is_won(rules, goal, states[row]):
            legal = legal_mask(rules, states[row])
            for move in range(4):
                values[row, move] = 1.0 if legal >> move & 1 else ILLEGAL
        else:
            rows[count] = row
            count += 1
    return count


class _TableOracle(Oracle):
    """Answers from one table, with that table's source."""

    table: Table

    def __init__(self, table: Table) -> None:
        self.table = table
        self._sources = (table.spec.source,) * 4
        if table.spec.start is None:
            self.value_of_new_game = Value(table.info.value, table.spec.source)
            self.policy = Policy(table.view, None, table.spec.moves_only)

    def _look_up(self, state: int) -> Answer | None:
        values, missing = self.table.probe(np.array([state]))
        return None if any(missing[0].tolist()) else self._answer(state, values[0].tolist())

    def _answer(self, state: int, values: list[float]) -> Answer:
        # The move table was made from unrounded values, so it breaks their ties the right way.
        best = self.table.stored_move(state)
        best = values.index(max(values)) if best is None else best
        return Answer(best, values, self._sources, self.table.view.unit)

    def _set_rows(self, batch: Batch, rows: Words, values: Floats) -> None:
        batch.values[rows] = values
        if self.table.spec.source is not Source.EXACT:
            batch.sources[rows] = SOURCES.index(self.table.spec.source)
        if batch.best is not None:
            batch.best[rows] = break_ties(self.table, batch.states[rows], values)


class LookUp(_TableOracle):
    """Answers where the table holds every move."""

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        if table.spec.budget:
            self.policy = None  # Games leave a corridor.

    def answer(self, query: Query) -> Answer | None:
        return self._look_up(query.state)

    def fill(self, batch: Batch, rows: Words) -> Words:
        values, missing = self.table.probe(batch.states[rows])
        self._set_rows(batch, rows, values)
        remaining = rows[np.unique(missing.ravel().nonzero()[0] // 4)]
        batch.sources[remaining] = _EXACT
        if batch.best is not None:
            batch.best[remaining] = NO_MOVE
        return remaining


class KeptAnswers(Oracle):
    """Answers where a sweep was asked."""

    def __init__(self, answers: Answers) -> None:
        self._answers = answers
        self._precision = 2.0 ** -TableSpec(answers.board, answers.goal).fraction_bits
        chances = openings(answers.board)
        values, lacking = answers.probe(np.array([pack(opening) for opening in chances]))
        if not lacking.any():
            shares = values.max(axis=1) * list(chances.values())
            self.value_of_new_game = Value.exact(math.fsum(shares))

    def answer(self, query: Query) -> Answer | None:
        values, lacking = self._answers.probe(np.array([query.state]))
        if lacking.any():
            return None
        return Answer(
            int(values.argmax()), values[0].tolist(), (Source.EXACT,) * 4, self._precision
        )

    def fill(self, batch: Batch, rows: Words) -> Words:
        batch.values[rows], lacking = self._answers.probe(batch.states[rows])
        return rows[lacking.any(axis=1)]


class Search(_TableOracle):
    """Answers for positions that no game reaches."""

    @property
    def _prober(self) -> Prober:
        return Prober(self.table.spec.board, self.table.spec.spawn, self.table.probe)

    def answer(self, query: Query) -> Answer | None:
        limit = None if self.table.spec.board.is_small else LARGE_SEARCH_LIMIT
        values = search_values(self._prober, np.array([query.state]), limit)
        return None if values is None else self._answer(query.state, values[0].tolist())

    def fill(self, batch: Batch, rows: Words) -> Words:
        if not batch.board.is_small:  # The limit applies to each position.
            return super().fill(batch, rows)
        values = search_values(self._prober, batch.states[rows], None)
        assert values is not None
        self._set_rows(batch, rows, values)
        return rows[:0]


class MovesOnly(_TableOracle):
    """With no keys, it knows that a state is held only from where the game began."""

    def answer(self, query: Query) -> Answer | None:
        if query.origin is None or not self.table.holds_games_from(query.origin):
            return None
        if query.position.age > self.table.spec.last_age:
            return self._look_up(query.state)  # Every move is worth 0, so this needs no keys.
        best = self.table.stored_move(query.state, is_known_held=True)
        return None if best is None else Answer(best, (), self._sources, 0.0)


class LoneCorridor(_TableOracle):
    """A corridor with no estimator beside it. `leaving.py` says where it answers."""

    def answer(self, query: Query) -> Answer | None:
        values, missing = (rows[0] for rows in self.table.probe(np.array([query.state])))
        is_known = has_values(self.table.view, query.state, values, missing)
        self.table.raise_if_damaged()
        if not is_known:
            return None
        if (best := self.true_move(query.state)) is None:
            answer = self._answer(query.state, values.tolist())._replace(
                sources=(Source.BOUND,) * 4
            )
        else:
            sources = [Source.BOUND if lacked else Source.EXACT for lacked in missing]
            answer = Answer(best, values.tolist(), sources, self.table.view.unit)
        return answer._replace(leaving=missing.nonzero()[0].tolist())

    def true_move(self, state: int) -> int | None:
        return self.table.stored_move(state) if self.table.spec.is_swept else None


class Guided(Oracle):
    """The estimator, with a corridor if there is one. It always answers."""

    def __init__(self, estimator: Estimator, corridor: Table | None) -> None:
        self.table = corridor
        self._view = corridor.view if corridor else empty_view(TableSpec(estimator.board))
        self._estimator = estimator
        self.policy = Policy(self._view, estimator)
        self._per_thread = threading.local()

    @property
    def scratch(self) -> GuideScratch:
        """This thread's."""
        if not hasattr(self._per_thread, "scratch"):
            self._per_thread.scratch = new_guide_scratch()
        scratch: GuideScratch = self._per_thread.scratch
        return scratch

    def answer(self, query: Query) -> Answer:
        found = self.scratch
        best = guided_move(self._view, self._estimator, query.state, FULL_SEARCH, found)
        if self.table:
            self.table.raise_if_damaged()
        sources = [SOURCES[number] for number in found.sources.tolist()]
        is_stored = self._view.is_swept and sources[best] is not Source.ESTIMATE
        precision = self._view.unit if is_stored else ESTIMATE_PRECISION
        return Answer(best, found.values.tolist(), sources, precision, found.margins.tolist())
