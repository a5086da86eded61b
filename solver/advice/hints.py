"""The hint in each of many states, and where it leads."""

import contextlib
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Bytes, Floats, Words
from tui2048.db.support.jit import kernel
from tui2048.solver.advice.advice import Advisor, NoAdviceError
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.advice.answers import (
    EXACT,
    IS_BY_POINTS,
    IS_FIRST_OF_TIE,
    IS_GUESS,
    IS_OVER,
    Answers,
    Question,
    blank_answers,
)
from tui2048.solver.rules.board import MOVES
from tui2048.solver.rules.moves import (
    ILLEGAL,
    Rules,
    best_of,
    has_made,
    rules_for,
    slide_all,
    unpack,
)
from tui2048.solver.tables.probe import NO_MOVE
from tui2048.solver.tables.source import SOURCES

Flags: TypeAlias = NDArray[np.bool_]

_MAY_BE_ASYMMETRIC = IS_FIRST_OF_TIE | IS_BY_POINTS


class Hints(NamedTuple):
    """The hint in each of many states, and where it leads. Each array has an entry for each."""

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
    if isinstance(advisor, TableAdvisor):
        question = Question(needs_other_values=False, searches=searches, priorities=priority)
        answers = advisor.answer(states, question)
    else:
        answers = _ask_each(advisor, states)
    hints = Hints.blank(len(states))
    _follow(rules_for(advisor.board), advisor.goal or 0, answers, hints)
    return hints


def _ask_each(advisor: Advisor, states: Words) -> Answers:
    """Answer a batch with any advisor, by asking about one position at a time."""
    answers, rows = blank_answers(rules_for(advisor.board), states)
    for row in rows:
        with contextlib.suppress(NoAdviceError):
            advice = advisor.advise(unpack(int(states[row]), advisor.board))
            if advice.best and advice.values:
                answers.values[row] = [advice.values.get(move, ILLEGAL) for move in MOVES]
                answers.sources[row] = SOURCES.index(advice.source)
                answers.hints[row], answers.flags[row] = MOVES.index(advice.best), IS_FIRST_OF_TIE
    return answers


@kernel
def _follow(rules: Rules, goal: int, answers: Answers, hints: Hints) -> None:
    for row, state in enumerate(answers.states):
        move, flags, values = answers.hints[row], answers.flags[row], answers.values[row]
        hints.is_over[row], hints.is_guess[row] = flags & IS_OVER != 0, flags & IS_GUESS != 0
        if hints.is_over[row]:
            hints.values[row] = has_made(state, goal)
        elif move != NO_MOVE:
            source, (afterstates, points) = answers.sources[row, move], slide_all(rules, state)
            hints.moves[row], hints.sources[row] = move, source
            hints.may_be_asymmetric[row] = source != EXACT or flags & _MAY_BE_ASYMMETRIC != 0
            hints.values[row] = values[best_of(values)]
            hints.afterstates[row], hints.points[row] = afterstates[move], points[move]
