"""What is asked about a batch of states, and the arrays in which oracles answer."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Bytes, Floats, Words
from tui2048.db.support.bundles import bundle
from tui2048.db.support.jit import inline, kernel
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Position
from tui2048.solver.rules.moves import ILLEGAL, Rules, age_of, best_of, is_dead
from tui2048.solver.tables.probe import NO_MOVE
from tui2048.solver.tables.reader import OpenTable
from tui2048.solver.tables.source import SOURCES, Source

EXACT, BOUND, ESTIMATE = map(SOURCES.index, (Source.EXACT, Source.BOUND, Source.ESTIMATE))
MOST_SPAWNS = 24

# The flags of a row of answers.
IS_OVER = 1
IS_ESTIMATED = 2
"""The estimator had a part, so the row has margins."""
IS_GUESS = 4
"""The estimator only glanced ahead, so a full answer may differ."""
IS_BY_POINTS = 8
"""A goal's chances do not choose the hint, so it is the move with the most points to come."""
IS_FIRST_OF_TIE = 16
"""The hint is merely the first of several best moves, so a mirror image may not mirror it."""
HAS_OUTLOOK = 32


class Question(NamedTuple):
    """What the asker knows, and how much it needs. Needing less never changes what it gets."""

    origin: Position | None = None
    """The first position of the games. A moves-only table answers only if it is given."""
    needs_hints: bool = True
    needs_other_values: bool = True
    """Whether every move needs a value. If not, those that a proven hint beats may get bounds."""
    takes_bare_hints: bool = False
    """Whether a hint with no values will do, where a game has left a partial table."""
    wants_outlooks: bool = False
    searches: int | None = None
    """If given, the estimator searches only so many states, and guesses at the rest."""
    priorities: Floats | None = None
    """A number for each row. The rows with the highest get the `searches`."""


@bundle
class Answers(NamedTuple):
    """A batch's answers, with a row for each state. Columns are left, right, up and down."""

    states: Words
    values: Floats
    """ILLEGAL for an illegal move, and for every move of a row that has no values."""
    sources: Bytes
    """Indices into SOURCES. In a row with only a hint, that move's says how sure the hint is."""
    margins: Floats
    least_regrets: Floats
    """What each move in `unheld` is proven to lose, where the hint is exact."""
    unheld: Bytes
    """A bit for each legal move that the answering partial table lacks."""
    hints: Words
    """NO_MOVE where the game is over, or nothing answered."""
    precisions: Floats
    flags: Bytes
    outlooks: Floats
    """In a row that HAS_OUTLOOK: the value after each spawn that can follow the hint."""

    def without_hints(self, rows: Words) -> Words:
        remaining: Words = rows[self.hints[rows] == NO_MOVE]
        return remaining

    @property
    def is_unanswered(self) -> NDArray[np.bool_]:
        is_unanswered: NDArray[np.bool_] = (self.hints == NO_MOVE) & (self.flags & IS_OVER == 0)
        return is_unanswered


def blank_answers(rules: Rules, states: Words, has_outlooks: bool = False) -> tuple[Answers, Words]:
    """Empty answers, and the rows to fill, sorted by age so that a table's age stays in cache."""
    count = len(states)
    values, (margins, least_regrets) = np.empty((count, 4)), np.zeros((2, count, 4))
    hints, rows = np.empty((2, count), np.int64)
    unheld, flags = np.zeros((2, count), np.uint8)
    sources, ages = np.zeros((count, 4), np.uint8), np.empty(count, np.uint16)
    outlooks = np.zeros((count * has_outlooks, MOST_SPAWNS))
    answers = Answers(
        states,
        values,
        sources,
        margins,
        least_regrets,
        unheld,
        hints,
        np.zeros(count),
        flags,
        outlooks,
    )
    living = _clear(rules, answers, rows, ages)
    return answers, rows[ages[:living].argsort(kind="stable")] if living > 1 else rows[:living]


@kernel
def _clear(rules: Rules, answers: Answers, rows: Words, ages: NDArray[np.uint16]) -> int:
    """List the rows whose games go on, with their ages, and return how many there are."""
    living = 0
    for row, state in enumerate(answers.states):
        clear_row(answers, row)
        if is_dead(rules, state):
            answers.flags[row] = IS_OVER
        else:
            rows[living], ages[living] = row, age_of(state)
            living += 1
    return living


class Oracle(ABC):
    """A source of answers. `priority.py` lists which are asked, and in what order."""

    table: OpenTable | None = None
    plays_games = False
    """Whether it is meant for whole games from any opening, so that `simulate` can play by it."""
    value_of_new_game: Value | None = None
    """What a new game is worth, if the oracle has that stored."""

    @abstractmethod
    def fill(self, answers: Answers, rows: Words, question: Question) -> Words:
        """Answer those of the rows that it can. Returns the others, in the same order."""


@inline
def clear_row(answers: Answers, row: int) -> None:
    answers.hints[row] = NO_MOVE
    for move in range(4):
        answers.values[row, move] = ILLEGAL


@inline
def finish_row(answers: Answers, row: int, source: int, precision: float) -> None:
    """Give a row whose values are set one source for all, and the highest as its hint."""
    values, best, sharers = answers.values[row], best_of(answers.values[row]), 0
    for move in range(4):
        answers.sources[row, move] = source if values[move] >= 0 else EXACT
        sharers += values[move] == values[best]
    answers.hints[row], answers.precisions[row] = best, precision
    answers.flags[row] = IS_FIRST_OF_TIE if sharers > 1 else 0


@kernel
def fill_rows(answers: Answers, rows: Words, values: Floats, source: int, precision: float) -> None:
    """Answer the rows with these values, four for each, which all have one source."""
    for index, row in enumerate(rows):
        for move in range(4):
            answers.values[row, move] = values[index, move]
        finish_row(answers, row, source, precision)
