"""The oracles for a partial table with no estimator: an optimal table, or a corridor.

They work from `Limits`, so they need not know how a table is stored.
"""

from tui2048.db.support.bits import Words
from tui2048.db.support.jit import inline, kernel
from tui2048.solver.advice.answers import (
    BOUND,
    EXACT,
    IS_FIRST_OF_TIE,
    Answers,
    Oracle,
    Question,
    finish_row,
)
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.moves import best_of
from tui2048.solver.tables.probe import NO_MOVE, Limits
from tui2048.solver.tables.reader import OpenTable

_EVERY_MOVE, _BEST_MOVE, _ANY_VALUE = range(3)  # What a table must know for it to answer.


class _PartialOracle(Oracle):
    table: OpenTable

    def __init__(self, table: OpenTable, needs: int) -> None:
        self.table, self._needs = table, needs
        self.value_of_new_game = Value(table.info.value, table.spec.source)

    def fill(self, answers: Answers, rows: Words, question: Question) -> Words:
        limits = self.table.limits(answers.states[rows])
        _fill_from_limits(limits, self._needs, self.table.unit, answers, rows)
        return answers.without_hints(rows)


class AllHeld(_PartialOracle):
    """Answers where a table of true values knows every move."""

    def __init__(self, table: OpenTable) -> None:
        super().__init__(table, _EVERY_MOVE)


class Lone(_PartialOracle):
    """Answers where the table has a move to recommend. One that it lacks is worth its points.

    A bound falls towards a corridor's edge, and so leads a game back inside. True values do not,
    so they serve only where no other move can be better.
    """

    plays_games = True

    def __init__(self, table: OpenTable) -> None:
        super().__init__(table, _BEST_MOVE if table.spec.is_swept else _ANY_VALUE)


class TrueMove(Oracle):
    """Gives a bare hint where a swept corridor of 0.2.0 has the best move but not its value."""

    def __init__(self, table: OpenTable) -> None:
        self._table = table

    def fill(self, answers: Answers, rows: Words, question: Question) -> Words:
        answers.hints[rows] = self._table.limits(answers.states[rows]).moves
        return answers.without_hints(rows)


@kernel
def _fill_from_limits(
    limits: Limits, needs: int, unit: float, answers: Answers, rows: Words
) -> None:
    for index, row in enumerate(rows):
        if _knows_enough(limits, index, needs):
            fill_with_floors(limits, index, needs != _ANY_VALUE, unit, answers, row)


@inline
def _knows_enough(limits: Limits, index: int, needs: int) -> bool:
    if needs == _BEST_MOVE:
        return proves_best(limits, index)
    knows_all, has_value = True, False
    for move in range(4):
        knows_all &= is_known(limits, index, move) or limits.floors[index, move] < 0
        has_value |= limits.floors[index, move] > 0 and not limits.unheld[index] >> move & 1
    return knows_all if needs == _EVERY_MOVE else has_value


@inline
def is_known(limits: Limits, index: int, move: int) -> bool:
    """Whether the move is legal, and the table gives its true value."""
    return bool(0 <= limits.ceilings[index, move] <= limits.floors[index, move])


@inline
def proves_best(limits: Limits, index: int) -> bool:
    """Whether the move with the highest floor is worth as much as any other can be."""
    floors, ceilings = limits.floors[index], limits.ceilings[index]
    return bool(floors[best_of(floors)] >= ceilings[best_of(ceilings)])


@inline
def fill_with_floors(
    limits: Limits, index: int, is_proven: bool, unit: float, answers: Answers, row: int
) -> None:
    """Each move gets its floor, which is a bound unless it is known to be the value."""
    for move in range(4):
        answers.values[row, move] = limits.floors[index, move]
    finish_row(answers, row, BOUND, unit)
    stored = limits.moves[index]
    if stored != NO_MOVE and (is_proven or answers.flags[row] & IS_FIRST_OF_TIE):
        answers.hints[row], answers.flags[row] = stored, 0
    answers.unheld[row] = limits.unheld[index]
    if is_proven:
        note_proof(limits, index, answers, row)


@inline
def note_proof(limits: Limits, index: int, answers: Answers, row: int) -> None:
    """Mark the exact values of a row whose hint is proven, and what other moves must lose."""
    best = limits.floors[index, best_of(limits.floors[index])]
    answers.unheld[row] = 0
    for move in range(4):
        if is_known(limits, index, move):
            answers.sources[row, move] = EXACT
        elif limits.floors[index, move] >= 0:
            answers.unheld[row] |= 1 << move
            answers.least_regrets[row, move] = best - limits.ceilings[index, move]
