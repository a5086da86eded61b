"""True values for any positions: one sweep for all that nothing stored answers exactly."""

import itertools
from collections.abc import Iterable

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.files import explaining_shortages
from tui2048.solver.advice.advisor import open_exact_advisor
from tui2048.solver.advice.search import Prober, search_values
from tui2048.solver.build.forecast import Forecast, sweep_forecast
from tui2048.solver.jobs.progress import Report, ignore_progress
from tui2048.solver.jobs.workers import core_count
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.rules.moves import ages_of, pack
from tui2048.solver.rules.starts import LAST_OPENING_AGE, openings
from tui2048.solver.sweep.answers import KeptAnswers, moves_of
from tui2048.solver.sweep.closure import patterns_for
from tui2048.solver.sweep.descent import descend, sole_sweeper
from tui2048.solver.sweep.lookup import mark_covered
from tui2048.solver.sweep.space import Space
from tui2048.solver.sweep.sweep import coverage_of
from tui2048.solver.tables.spec import SpawnRule

SEARCH_LIMIT = 1_000_000
"""Afterstates that may lie between a position that no game reaches and those that are swept."""


def unsolved(board: Board, goal: int | None, positions: Iterable[Position]) -> list[Position]:
    """Those of the board's positions, up to symmetry, that nothing stored answers exactly."""
    asked = list({position.canonical() for position in positions if not position.is_dead})
    states = np.array([pack(position) for position in asked], np.int64)
    is_unanswered = open_exact_advisor(board, goal).answer(states).is_unanswered
    return list(itertools.compress(asked, is_unanswered))


def forecast_solving(
    board: Board, goal: int | None, positions: Iterable[Position], threads: int | None = None
) -> Forecast | None:
    """The cost of the sweep that the positions need; None if they need none."""
    ages = [position.age for position in unsolved(board, goal, positions)]
    return sweep_forecast(board, goal, max(ages), min(ages), threads) if ages else None


def solve(
    board: Board,
    goal: int | None,
    positions: Iterable[Position],
    threads: int | None = None,
    report: Report = ignore_progress,
) -> None:
    """Keep their true values, for advisors that are opened afterwards.

    One that no game reaches stays `unsolved` if too much lies between it and those that games do.
    """
    threads = threads or core_count()
    with explaining_shortages("sweep"), sole_sweeper(board, goal, report):
        asked = unsolved(board, goal, positions)
        if not asked:
            return
        if min(position.age for position in asked) <= LAST_OPENING_AGE:
            asked += openings(board)  # So that a new game's value is known too.
        space = Space(board, goal, patterns_for(board, threads, report))
        answers = KeptAnswers(board, goal)
        wanted = _Wanted(space, answers)
        uncovered = wanted.add(np.array([pack(position) for position in asked]))
        _sweep_for(wanted.afterstates(), space, answers, threads, report)
        _search_from(uncovered, answers)


class _Wanted:
    """Collects the afterstates to read as the sweep goes by."""

    def __init__(self, space: Space, answers: KeptAnswers) -> None:
        self._coverage, self._answers = coverage_of(space), answers
        self._parts = [np.zeros(0, np.int64)]

    def add(self, states: Words) -> Words:
        """Returns the states that need a search too, having added what the search will need."""
        prober = Prober(self._answers.board, SpawnRule.RANDOM, self._probe)
        searchable = []
        for state in states[self._probe(states)[1].any(axis=1)]:
            parts = len(self._parts)
            if search_values(prober, np.array([state]), SEARCH_LIMIT) is None:
                del self._parts[parts:]
            else:
                searchable.append(state)
        return np.array(searchable, np.int64)

    def _probe(self, states: Words) -> tuple[Floats, Words]:
        """Takes every afterstate that the sweep covers as known. The values are placeholders."""
        values, lacking = self._answers.probe(states)
        is_covered = np.empty(lacking.shape, np.bool_)
        mark_covered(self._coverage, lacking.ravel(), is_covered.ravel())
        is_covered &= lacking != 0
        self._parts.append(lacking[is_covered])
        lacking[is_covered] = 0
        return values, lacking

    def afterstates(self) -> Words:
        return np.unique(np.concatenate(self._parts))


def _sweep_for(
    afterstates: Words, space: Space, answers: KeptAnswers, threads: int, report: Report
) -> None:
    if len(afterstates) == 0:
        return
    afterstates = afterstates[np.argsort(ages_of(afterstates), kind="stable")]
    ages, values = ages_of(afterstates), np.full(len(afterstates), np.nan)
    first_read = len(afterstates)

    def keep() -> None:
        answers.add(afterstates[first_read:], values[first_read:])

    for sweep in descend(space, range(ages[-1], ages[0] - 2, -2), threads, report, keep):
        start = int(ages.searchsorted(sweep.age))
        values[start:first_read] = sweep.values_of(afterstates[start:first_read])
        first_read = start


def _search_from(states: Words, answers: KeptAnswers) -> None:
    if len(states) == 0:
        return
    values = search_values(Prober(answers.board, SpawnRule.RANDOM, answers.probe), states, None)
    assert values is not None
    afterstates, rewards = moves_of(answers.board, answers.goal, states)
    answers.add(afterstates[afterstates != 0], (values - rewards)[afterstates != 0])
