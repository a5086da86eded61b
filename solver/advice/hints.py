"""The hint in each of many states, and where it leads."""

import contextlib
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Bytes, Floats, Words
from tui2048.db.support.errors import Tui2048Error
from tui2048.db.support.jit import kernel
from tui2048.solver.advice.advice import Advisor, NoAdviceError
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.advice.goal_ties import settled_moves_of
from tui2048.solver.advice.guesses import fill_with_guesses
from tui2048.solver.advice.oracles import Answer, Batch, Guided, Oracle, Query
from tui2048.solver.advice.ties import is_tied
from tui2048.solver.rules.board import MOVES
from tui2048.solver.rules.moves import (
    ILLEGAL,
    Rules,
    age_of,
    best_of,
    has_made,
    is_dead,
    rules_for,
    slide_all,
)
from tui2048.solver.tables.probe import NO_MOVE

Flags: TypeAlias = NDArray[np.bool_]


class Hints(NamedTuple):
    """An entry for each state: what `advise` says of it."""

    is_over: Flags
    is_guess: Flags
    """Where the estimator did not search, so that `advise` may say otherwise."""
    may_be_asymmetric: Flags
    """Where the state's mirror image may not get the mirror image of its hint."""
    moves: Words
    """NO_MOVE where the game is over, or nothing installed has values. The rest are then 0."""
    values: Floats
    """1 for a game that is over and has made the goal."""
    sources: Bytes
    afterstates: Words
    points: Words

    @staticmethod
    def blank(count: int) -> "Hints":
        is_over, is_guess, may_be_asymmetric = np.zeros((3, count), np.bool_)
        afterstates, points = np.zeros((2, count), np.int64)
        moves, sources = np.full(count, NO_MOVE, np.int64), np.zeros(count, np.uint8)
        return Hints(
            is_over,
            is_guess,
            may_be_asymmetric,
            moves,
            np.zeros(count),
            sources,
            afterstates,
            points,
        )


class Hinter:
    """Caches hints, since many lines reach the same state. Not thread-safe."""

    def __init__(self, advisor: Advisor) -> None:
        self.advisor = advisor
        self._given = Hints.blank(0)
        # Sorted, with a last entry above every state. Guesses are left out.
        self._states, self._rows = np.array([np.iinfo(np.int64).max]), np.zeros(1, np.int64)

    def hints(self, states: Words, searches: int, priority: Floats) -> Hints:
        """The estimator searches that many new states, by priority, and guesses at the rest."""
        places = self._states.searchsorted(states)
        rows, new = self._rows[places], np.flatnonzero(self._states[places] != states)
        new = new[np.argsort(states[new])]
        found = _look_up(self.advisor, states[new], searches, priority[new])
        rows[new] = len(self._given.moves) + np.arange(len(new))
        fields: Iterable[tuple[Any, Any]] = zip(self._given, found, strict=True)
        self._given = Hints._make(np.concatenate(pair) for pair in fields)
        kept = new[~found.is_guess]
        self._states = np.insert(self._states, places[kept], states[kept])
        self._rows = np.insert(self._rows, places[kept], rows[kept])
        return Hints._make(field[rows] for field in self._given)


def _look_up(advisor: Advisor, states: Words, searches: int, priority: Floats) -> Hints:
    rules, count = rules_for(advisor.board), len(states)
    hints, ages = Hints.blank(count), np.empty(count, np.int64)
    _find_ages_and_endings(rules, advisor.goal or 0, states, ages, hints)
    values, sources = np.full((count, 4), ILLEGAL), np.zeros((count, 4), np.uint8)
    batch = Batch(advisor.board, states, values, sources, hints.moves)
    living = np.flatnonzero(~hints.is_over)
    # One age after another keeps each age's part of the table in the cache.
    rows = living[np.argsort(ages[living], kind="stable")]
    budget = _SearchBudget(searches, priority, hints.is_guess)
    oracles = advisor.oracles if isinstance(advisor, TableAdvisor) else [_AdvisorOracle(advisor)]
    answered = _fill(oracles, batch, rows, budget)
    if isinstance(advisor, TableAdvisor) and advisor.goal:
        _break_goal_ties(advisor, batch, answered, budget, hints)
    _play(rules, states, answered, values, sources, hints)
    # Only exact tables say whether they broke a tie by the order of the moves.
    unsure = hints.sources > 0 if isinstance(advisor, TableAdvisor) else living
    hints.may_be_asymmetric[unsure] = True
    return hints


class _SearchBudget(NamedTuple):
    """The estimator searches so many rows, by priority, and marks the others as guesses."""

    searches: int
    priority: Floats
    is_guess: Flags


def _fill(oracles: Sequence[Oracle], batch: Batch, asked: Words, budget: _SearchBudget) -> Words:
    """Returns the rows that were answered."""
    rows = asked
    for oracle in oracles:
        if isinstance(oracle, Guided):
            by_priority = rows[np.argsort(-budget.priority[rows], kind="stable")]
            rows, guessed = np.split(by_priority, [budget.searches])
            fill_with_guesses(oracle, batch, guessed)
            budget.is_guess[guessed] = True
        if len(rows):
            rows = oracle.fill(batch, rows)
    return np.setdiff1d(asked, rows, assume_unique=True)


def _break_goal_ties(
    advisor: TableAdvisor, chances: Batch, rows: Words, budget: _SearchBudget, hints: Hints
) -> None:
    """As `advise` does."""
    is_settled = settled_moves_of(chances.values)
    rows = rows[is_settled[rows].any(axis=1)]
    if len(rows) == 0 or advisor.for_points is None:
        return
    values, best = np.full_like(chances.values, ILLEGAL), np.full_like(hints.moves, NO_MOVE)
    points = Batch(chances.board, chances.states, values, np.zeros_like(chances.sources), best)
    with contextlib.suppress(Tui2048Error):
        rows = _fill(advisor.for_points.oracles, points, rows, budget)
        highest = np.where(is_settled[rows], values[rows], ILLEGAL).argmax(axis=1)
        is_usable = (best[rows] != NO_MOVE) & is_settled[rows, best[rows]]
        hints.moves[rows] = np.where(is_usable, best[rows], highest)
        hints.may_be_asymmetric[rows] = True


class _AdvisorOracle(Oracle):
    """Any advisor, a position at a time."""

    def __init__(self, advisor: Advisor) -> None:
        self._advisor = advisor

    def answer(self, query: Query) -> Answer | None:
        try:
            advice = self._advisor.advise(query.position)
        except NoAdviceError:
            return None
        if not (advice.best and advice.values):
            return None
        values = [advice.values.get(move, ILLEGAL) for move in MOVES]
        return Answer(MOVES.index(advice.best), values, (advice.source,) * 4, advice.precision)


@kernel
def _find_ages_and_endings(
    rules: Rules, goal: int, states: Words, ages: Words, hints: Hints
) -> None:
    for row, state in enumerate(states):
        ages[row], hints.is_over[row] = age_of(state), is_dead(rules, state)
        if hints.is_over[row] and has_made(state, goal):
            hints.values[row] = 1.0


@kernel
def _play(
    rules: Rules, states: Words, rows: Words, values: Floats, sources: Bytes, hints: Hints
) -> None:
    """Complete the hints of the rows that were answered."""
    for row in rows:
        highest = best_of(values[row])
        if hints.moves[row] == NO_MOVE:
            hints.moves[row], hints.may_be_asymmetric[row] = highest, is_tied(values[row])
        move = hints.moves[row]
        afterstates, points = slide_all(rules, states[row])
        hints.values[row], hints.sources[row] = values[row, highest], sources[row, move]
        hints.afterstates[row], hints.points[row] = afterstates[move], points[move]
