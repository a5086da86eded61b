"""The oracle that always answers: the estimator, held to what a partial table proves."""

import math
import threading

import numpy as np

from tui2048.db.support.bits import Floats, Words, popcount
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.solver.advice.answers import (
    BOUND,
    ESTIMATE,
    EXACT,
    HAS_OUTLOOK,
    IS_ESTIMATED,
    IS_GUESS,
    Answers,
    Oracle,
    Question,
)
from tui2048.solver.advice.partial import fill_with_floors, is_known, note_proof, proves_best
from tui2048.solver.estimator import Estimator, SearchTree, estimate_moves, new_search_tree
from tui2048.solver.estimator.search import (
    FULL_SEARCH,
    GLANCE,
    Effort,
    root_node,
    value_after_spawn,
)
from tui2048.solver.rules.moves import Rules, best_of, empty_cells, rules_for, slide_all, with_spawn
from tui2048.solver.rules.symmetry import canonical
from tui2048.solver.tables.probe import NO_MOVE, Limits, no_limits
from tui2048.solver.tables.reader import OpenTable

ESTIMATE_PRECISION = 2.0**-8
"""Estimates no further apart are a tie, however coarse the table beside them."""
_CALL_ROWS = 64  # So that Ctrl-C is prompt.


class Estimated(Oracle):
    plays_games = True

    def __init__(self, estimator: Estimator, table: OpenTable | None) -> None:
        self.table, self._estimator = table, estimator
        self._rules = rules_for(estimator.board)
        self._has_true_values = table is not None and table.spec.is_swept
        self._unit = table.unit if table and self._has_true_values else ESTIMATE_PRECISION
        self._per_thread = threading.local()

    def fill(self, answers: Answers, rows: Words, question: Question) -> Words:
        searched, guessed = rows, rows[:0]
        if question.searches is not None and question.priorities is not None:
            by_priority = rows[np.argsort(-question.priorities[rows], kind="stable")]
            searched, guessed = np.split(by_priority, [question.searches])
        for part, effort in ((searched, FULL_SEARCH), (guessed, GLANCE)):
            for first in range(0, len(part), _CALL_ROWS):
                self._fill(answers, part[first : first + _CALL_ROWS], question, effort)
        if len(guessed):
            answers.flags[guessed] |= IS_GUESS
        return rows[:0]

    def _fill(self, answers: Answers, rows: Words, question: Question, effort: Effort) -> None:
        if not hasattr(self._per_thread, "tree"):
            self._per_thread.tree = new_search_tree()
        limits = self.table.limits(answers.states[rows]) if self.table else no_limits(len(rows))
        _estimate(
            self._estimator,
            self._rules,
            effort,
            self._per_thread.tree,
            limits,
            self._unit,
            question.needs_other_values,
            # The search knows nothing of true values, which say more about what follows.
            question.wants_outlooks and not self._has_true_values,
            answers,
            rows,
        )


@kernel
def _estimate(
    estimator: Estimator,
    rules: Rules,
    effort: Effort,
    tree: SearchTree,
    limits: Limits,
    unit: float,
    needs_other_values: bool,
    wants_outlooks: bool,
    answers: Answers,
    rows: Words,
) -> None:
    for index, row in enumerate(rows):
        state, is_proven = answers.states[row], proves_best(limits, index)
        if is_proven:
            fill_with_floors(limits, index, True, unit, answers, row)
            if not needs_other_values:
                continue
        values, margins = answers.values[row], answers.margins[row]
        estimate_moves(estimator, rules, state, effort, tree, values, margins)
        _hold_to_limits(limits, index, answers, row)
        answers.flags[row] |= IS_ESTIMATED
        if is_proven:
            note_proof(limits, index, answers, row)
            _lower_rivals(limits.floors[index], 2 * unit, answers, row)
        else:
            _choose_hint(limits, index, unit, answers, row)
        if wants_outlooks:
            _note_outlook(rules, tree, answers, row)


@subroutine
def _hold_to_limits(limits: Limits, index: int, answers: Answers, row: int) -> None:
    """A move that the table lacks keeps its estimated distance from the best that it has."""
    values, margins = answers.values[row], answers.margins[row]
    floors, ceilings = limits.floors[index], limits.ceilings[index]
    anchor = _best_known(limits, index)
    shift = anchor_margin = 0.0
    if anchor != NO_MOVE:
        shift, anchor_margin = floors[anchor] - values[anchor], margins[anchor]
    elif values[best_of(values)] > ceilings[best_of(values)]:
        shift = (
            ceilings[best_of(values)] - values[best_of(values)]
        )  # All fall, to keep their order.
    for move in range(4):
        if is_known(limits, index, move):
            values[move], margins[move], answers.sources[row, move] = floors[move], 0.0, BOUND
        elif values[move] >= 0:
            estimate = min(values[move] + shift, ceilings[move])
            is_bound = estimate <= floors[move] and not limits.unheld[index] >> move & 1
            values[move] = max(estimate, floors[move])
            margins[move] = math.hypot(margins[move], anchor_margin)
            answers.sources[row, move] = BOUND if is_bound else ESTIMATE


@inline
def _best_known(limits: Limits, index: int) -> int:
    best = NO_MOVE
    for move in range(4):
        is_better = best == NO_MOVE or limits.floors[index, move] > limits.floors[index, best]
        best = move if is_better and is_known(limits, index, move) else best
    return best


@inline
def _choose_hint(limits: Limits, index: int, unit: float, answers: Answers, row: int) -> None:
    """Hint the highest value, unless a move table has the true best move, whose value it lacks."""
    values, floors = answers.values[row], limits.floors[index]
    answers.hints[row], answers.precisions[row] = best_of(values), ESTIMATE_PRECISION
    hint = limits.moves[index]
    if hint != NO_MOVE and limits.has_true_moves:
        answers.hints[row] = hint
        values[hint] = max(values[hint], floors[best_of(floors)] + 2 * unit)
        _lower_rivals(floors, 2 * unit, answers, row)
        for move in range(4):
            if is_known(limits, index, move):
                answers.sources[row, move] = EXACT


@inline
def _lower_rivals(floors: Floats, lead: float, answers: Answers, row: int) -> None:
    """No estimate may seem to tie with the true best move. What one loses, its margin gains."""
    values, hint = answers.values[row], answers.hints[row]
    for move in range(4):
        if move != hint and answers.sources[row, move] == ESTIMATE:
            lowered = max(min(values[move], values[hint] - lead), floors[move])
            answers.margins[row, move] += values[move] - lowered
            values[move] = lowered


@subroutine
def _note_outlook(rules: Rules, tree: SearchTree, answers: Answers, row: int) -> None:
    """Record the value after each spawn, which the search for the hint has already found."""
    afterstate = slide_all(rules, answers.states[row])[0][answers.hints[row]]
    node = root_node(rules, tree, afterstate)
    for spawn in range(2 * popcount(empty_cells(rules, afterstate))):
        turned = _same_spawn(rules, afterstate, spawn, tree.afterstates[node])
        answers.outlooks[row, spawn] = value_after_spawn(tree, node, turned)
    answers.flags[row] |= HAS_OUTLOOK


@inline
def _same_spawn(rules: Rules, afterstate: int, spawn: int, symmetry: int) -> int:
    """The spawn that makes the same state of a symmetry of the afterstate."""
    same, state = spawn & 1, canonical(rules, with_spawn(rules, afterstate, spawn))
    while canonical(rules, with_spawn(rules, symmetry, same)) != state:
        same += 2
    return same
