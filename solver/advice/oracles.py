"""The oracles that know every move of a position, or at least its best one.

Each says only what it knows. `priority.py` decides which are asked, and in what order.
"""

import math

import numpy as np

from tui2048.db.support.bits import Words
from tui2048.db.support.jit import inline, kernel
from tui2048.solver.advice.answers import (
    EXACT,
    IS_FIRST_OF_TIE,
    Answers,
    Oracle,
    Question,
    clear_row,
    fill_rows,
    finish_row,
)
from tui2048.solver.advice.search import Prober, search_values
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import ILLEGAL, Rules, ages_of, has_made, pack, rules_for, slide_all
from tui2048.solver.rules.starts import openings
from tui2048.solver.sweep.answers import KeptAnswers
from tui2048.solver.tables.probe import NO_MOVE, TableView, probe_moves, stored_move
from tui2048.solver.tables.reader import Table
from tui2048.solver.tables.source import SOURCES
from tui2048.solver.tables.spec import TableSpec

LARGE_SEARCH_LIMIT = 5_000
"""Afterstates. On 4x3 a search that does not rejoin the table soon may never do so."""


class Won(Oracle):
    """Answers where the goal is on the board after every legal move."""

    def __init__(self, board: Board, goal: int) -> None:
        self._rules, self._goal = rules_for(board), goal

    def fill(self, answers: Answers, rows: Words, question: Question) -> Words:
        remaining = rows.copy()
        return remaining[: _fill_won(self._rules, self._goal, answers, remaining)]


@kernel
def _fill_won(rules: Rules, goal: int, answers: Answers, rows: Words) -> int:
    """Move the other rows to the front of `rows`, and return how many they are."""
    count = 0
    for row in rows:
        state, is_won = answers.states[row], True
        for move, afterstate in enumerate(slide_all(rules, state)[0]):
            answers.values[row, move] = ILLEGAL if afterstate == state else 1.0
            is_won &= afterstate == state or has_made(afterstate, goal)
        if is_won:
            finish_row(answers, row, EXACT, 0.0)
        else:
            clear_row(answers, row)
            rows[count] = row
            count += 1
    return count


class _TableOracle(Oracle):
    """Answers from one table, with that table's source."""

    table: Table

    def __init__(self, table: Table) -> None:
        self.table = table
        self._source = SOURCES.index(table.spec.source)
        if table.spec.start is None:
            self.plays_games = True
            self.value_of_new_game = Value(table.info.value, table.spec.source)


class LookUp(_TableOracle):
    """Answers where the table holds every move."""

    def fill(self, answers: Answers, rows: Words, question: Question) -> Words:
        remaining, missing = rows.copy(), np.empty(4, np.int64)
        view, source = self.table.view, self._source
        count = look_up(view, source, question.needs_hints, answers, remaining, missing)
        self.table.raise_if_damaged()
        return remaining[:count]


@kernel
def look_up(
    table: TableView, source: int, breaks_ties: bool, answers: Answers, rows: Words, missing: Words
) -> int:
    """Move the other rows to the front of `rows`, and return how many they are."""
    count = 0
    for row in rows:
        probe_moves(table, answers.states[row], answers.values[row], missing)
        if missing[0] | missing[1] | missing[2] | missing[3]:
            clear_row(answers, row)
            rows[count] = row
            count += 1
            continue
        finish_row(answers, row, source, table.unit)
        if breaks_ties and answers.flags[row] & IS_FIRST_OF_TIE:
            _break_tie(table, answers, row)
    return count


@inline
def _break_tie(table: TableView, answers: Answers, row: int) -> None:
    """The move table was made from unrounded values, so it breaks their ties the right way."""
    move = stored_move(table, answers.states[row], False)
    if move != NO_MOVE:
        answers.hints[row], answers.flags[row] = move, 0


class Search(_TableOracle):
    """Answers for positions that no game reaches, by playing on until the table answers."""

    def fill(self, answers: Answers, rows: Words, question: Question) -> Words:
        spec = self.table.spec
        prober = Prober(spec.board, spec.spawn, self.table.probe)
        # The limit applies to each position.
        parts, limit = (
            ([rows], None) if spec.board.is_small else (rows[:, None], LARGE_SEARCH_LIMIT)
        )
        for part in parts:
            if (values := search_values(prober, answers.states[part], limit)) is not None:
                fill_rows(answers, part, values, self._source, self.table.view.unit)
        return answers.without_hints(rows)


class MovesOnly(LookUp):
    """Answers from a move table. It has no keys, so it must know where the game began."""

    def fill(self, answers: Answers, rows: Words, question: Question) -> Words:
        if question.origin is None or not self.table.holds_games_from(question.origin):
            return rows
        is_past = ages_of(answers.states[rows]) > self.table.spec.last_age
        super().fill(
            answers, rows[is_past], question
        )  # Every move is worth 0, which needs no keys.
        held = rows[~is_past]
        answers.hints[held] = self.table.stored_moves(answers.states[held], are_known_held=True)
        answers.sources[held[answers.hints[held] != NO_MOVE]] = self._source
        return answers.without_hints(rows)


class KeptLookUp(Oracle):
    """Answers where a sweep was asked."""

    def __init__(self, kept: KeptAnswers) -> None:
        self._kept = kept
        self._precision = 2.0 ** -TableSpec(kept.board, kept.goal).fraction_bits
        chances = openings(kept.board)
        values, lacking = kept.probe(np.array([pack(opening) for opening in chances]))
        if not lacking.any():
            shares = values.max(axis=1) * list(chances.values())
            self.value_of_new_game = Value.exact(math.fsum(shares))

    def fill(self, answers: Answers, rows: Words, question: Question) -> Words:
        values, lacking = self._kept.probe(answers.states[rows])
        is_known = ~lacking.any(axis=1)
        fill_rows(answers, rows[is_known], values[is_known], EXACT, self._precision)
        return rows[~is_known]
