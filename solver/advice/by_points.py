"""Where a goal's chances do not choose a move, the points to come do.

That is so where moves tie at certain or hopeless, and where a game has left the goal's table.
"""

import numpy as np

from tui2048.db.support.bits import Words
from tui2048.db.support.jit import inline, kernel
from tui2048.solver.advice.answers import ESTIMATE, IS_BY_POINTS, IS_GUESS, Answers
from tui2048.solver.rules.moves import best_of
from tui2048.solver.tables.probe import NO_MOVE


def tied_rows(chances: Answers) -> Words:
    """The rows with several best moves, whose chance is 0 or 1."""
    rows = np.empty(len(chances.states), np.int64)
    return rows[: _list_tied(chances, rows)]


@kernel
def _list_tied(chances: Answers, rows: Words) -> int:
    count = 0
    for row, values in enumerate(chances.values):
        highest, sharers = values[best_of(values)], 0
        for value in values:
            sharers += value == highest
        rows[count] = row
        count += sharers > 1 and (highest == 0 or highest == 1)
    return count


@kernel
def break_ties_by_points(chances: Answers, rows: Words, points: Answers) -> None:
    """Hint the tied move that `points`, an answer for each of the rows, rates highest."""
    for index, row in enumerate(rows):
        move = _tied_with_most_points(chances, row, points, index)
        if move != NO_MOVE:
            chances.hints[row] = move
            chances.flags[row] |= IS_BY_POINTS | points.flags[index] & IS_GUESS


@inline
def _tied_with_most_points(chances: Answers, row: int, points: Answers, index: int) -> int:
    highest, hint = chances.values[row, best_of(chances.values[row])], points.hints[index]
    if hint != NO_MOVE and chances.values[row, hint] == highest:
        return int(hint)
    best, most = NO_MOVE, -1.0
    for move in range(4):
        if chances.values[row, move] == highest and points.values[index, move] > most:
            best, most = move, points.values[index, move]
    return best


def fill_by_points(chances: Answers, rows: Words, points: Answers) -> None:
    """Give the rows hints with no values."""
    has_hint = points.hints != NO_MOVE
    rows = rows[has_hint]
    chances.hints[rows], chances.sources[rows] = points.hints[has_hint], ESTIMATE
    chances.flags[rows] = IS_BY_POINTS | points.flags[has_hint] & IS_GUESS
