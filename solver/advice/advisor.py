"""The one way to answer: a batch of states, each by the first oracle that knows it."""

import contextlib
import functools
import math

import numpy as np

from tui2048.db.support.bits import Bytes, Floats, Words
from tui2048.db.support.errors import DamagedTableError, InputError, Tui2048Error
from tui2048.solver.advice.advice import Advice, NoAdviceError
from tui2048.solver.advice.answers import (
    IS_BY_POINTS,
    IS_ESTIMATED,
    Answers,
    Oracle,
    Question,
    blank_answers,
)
from tui2048.solver.advice.by_points import break_ties_by_points, fill_by_points, tied_rows
from tui2048.solver.advice.fingerprint import fingerprint_of
from tui2048.solver.advice.oracles import MovesOnly
from tui2048.solver.advice.partial import Lone, TrueMove
from tui2048.solver.advice.priority import oracles_in_order
from tui2048.solver.advice.value import Value, least_certain
from tui2048.solver.estimator import Estimator, shipped_estimator
from tui2048.solver.rules.board import MOVES, TRANSPOSED, Board, Move, Position
from tui2048.solver.rules.goals import goal_name
from tui2048.solver.rules.moves import pack, rules_for, unpack
from tui2048.solver.rules.starts import openings
from tui2048.solver.sweep.answers import KeptAnswers, read_answers
from tui2048.solver.tables.catalog import TableInfo, pass_over, table_named_for, tables_for
from tui2048.solver.tables.probe import NO_MOVE
from tui2048.solver.tables.source import SOURCES, Source
from tui2048.solver.tables.spec import answers_for

_IN_FULL = Question()
_GAME_OVER = Advice(None, {}, {}, Source.EXACT)


def open_advisor(board: Board, goal: int | None = None, table: str | None = None) -> "TableAdvisor":
    """Use the tables that are there now, or only the one named, whose goal then holds."""
    if goal is not None:
        board.check_goal(goal)
    if table is None:
        estimator = None if goal else shipped_estimator(board)
        return TableAdvisor(
            board, goal, tables_for(board, goal), estimator, read_answers(board, goal)
        )
    named = table_named_for(table, board, goal)
    needs_estimator = named.spec.budget and answers_for(table, goal=None)
    estimator = shipped_estimator(board) if needs_estimator else None
    return TableAdvisor(board, named.spec.goal, [named], estimator, is_named=True)


def open_exact_advisor(board: Board, goal: int | None = None) -> "TableAdvisor":
    """Open an advisor that gives true values or none, as after `exact.solve`."""
    if goal is not None:
        board.check_goal(goal)
    return _ExactAdvisor(board, goal)


class TableAdvisor:
    """An Advisor that answers from tables, kept answers and the estimator, in a fixed order."""

    def __init__(
        self,
        board: Board,
        goal: int | None,
        tables: list[TableInfo],
        estimator: Estimator | None = None,
        answers: KeptAnswers | None = None,
        is_named: bool = False,
    ) -> None:
        self.board, self.goal = board, goal
        self._rules, self._is_named = rules_for(board), is_named
        self._given, self._kept, self._estimator = tables, answers, estimator
        self._open(tables)

    def _open(self, infos: list[TableInfo]) -> None:
        try:
            self.oracles = self._oracles_of(infos)
        except DamagedTableError as fault:
            self._open(self._without(fault, infos))
            return
        self.tables = list(dict.fromkeys(oracle.table for oracle in self.oracles if oracle.table))
        self.lone_table = next(
            (each.table for each in self.oracles if isinstance(each, Lone)), None
        )
        """A partial table with no estimator beside it, which games can therefore leave."""
        self._infos = infos
        self.__dict__.pop("fingerprint", None)

    def _oracles_of(self, infos: list[TableInfo]) -> list[Oracle]:
        return oracles_in_order(self.board, self.goal, infos, self._kept, self._estimator)

    def _without(self, fault: DamagedTableError, infos: list[TableInfo]) -> list[TableInfo]:
        """The tables that are left once a damaged one is passed over. Raises if it cannot be."""
        if self._is_named or all(info.folder != fault.path.parent for info in self._given):
            raise fault
        others = [info for info in infos if info.folder != fault.path.parent]
        pass_over(fault, others, has_estimator=self._estimator is not None)
        return others

    @functools.cached_property
    def fingerprint(self) -> str:
        return fingerprint_of(self._infos, self._kept, self._estimator)

    @functools.cached_property
    def for_points(self) -> "TableAdvisor | None":
        """A goal's advisor for points, from whatever is installed. It is opened when first needed.

        A named table answers alone. A fault in another table does not spoil a goal's advice.
        """
        if self.goal and not self._is_named:
            with contextlib.suppress(Tui2048Error, OSError):
                return open_advisor(self.board)
        return None

    def oracle_for_new_games(self) -> Oracle:
        """The first oracle that answers for a whole game, whatever its opening."""
        for oracle in self.oracles:
            if oracle.plays_games:
                return oracle
        raise NoAdviceError(self.why_no_advice(next(iter(openings(self.board)))))

    def answer(self, states: Words, question: Question = _IN_FULL) -> Answers:
        """Answer for valid packed states. Every value and hint that is used comes from here."""
        try:
            return self._answer(states, question)
        except DamagedTableError as fault:  # A shard is checked only when it is first read.
            self._open(self._without(fault, self._infos))
            return self.answer(states, question)

    def _answer(self, states: Words, question: Question) -> Answers:
        answers, rows = blank_answers(self._rules, states, question.wants_outlooks)
        for oracle in self.oracles:
            if len(rows):
                rows = oracle.fill(answers, rows, question)
        if self.goal and question.needs_hints:
            self._break_ties(answers, question)
        if len(rows) and question.takes_bare_hints and self.lone_table:
            self._fill_bare_hints(answers, rows, question)
        return answers

    def _break_ties(self, answers: Answers, question: Question) -> None:
        rows, in_full = tied_rows(answers), question._replace(needs_other_values=True)
        if len(rows) and (points := self.ask_for_points(answers, rows, in_full)):
            break_ties_by_points(answers, rows, points)

    def _fill_bare_hints(self, answers: Answers, rows: Words, question: Question) -> None:
        if self.lone_table and self.lone_table.spec.is_swept:
            rows = TrueMove(self.lone_table).fill(answers, rows, question)
        only_hints = question._replace(needs_other_values=False)
        if len(rows) and (points := self.ask_for_points(answers, rows, only_hints)):
            fill_by_points(answers, rows, points)

    def ask_for_points(self, answers: Answers, rows: Words, question: Question) -> Answers | None:
        """Answer some rows of a goal's batch for points; None if nothing sound is installed."""
        priorities = None if question.priorities is None else question.priorities[rows]
        question = question._replace(
            priorities=priorities, takes_bare_hints=False, wants_outlooks=False
        )
        if self.for_points:
            with contextlib.suppress(Tui2048Error):
                return self.for_points.answer(answers.states[rows], question)
        return None

    def move_values(self, states: Words) -> tuple[Floats, Bytes]:
        """Each move's value, NaN if it is illegal, and its source's number; or NoAdviceError."""
        answers = self.answer(states, Question(needs_hints=False))
        for state in states[answers.is_unanswered][:1].tolist():
            raise NoAdviceError(self.why_no_advice(unpack(state, self.board)))
        answers.values[answers.values < 0] = np.nan
        return answers.values, answers.sources

    def advise(self, position: Position, origin: Position | None = None) -> Advice:
        return self._advice(position, Question(origin))

    def hint(self, position: Position, origin: Position | None = None) -> Advice:
        return self._advice(position, Question(origin, takes_bare_hints=True))

    def _advice(self, position: Position, question: Question) -> Advice:
        position.check()
        if position.board != self.board:
            raise InputError(f"{position} is a {position.board} position, not {self.board}")
        answers = self.answer(np.array([pack(position.landscape())]), question)
        if answers.hints[0] != NO_MOVE:
            return _first_advice(answers, _moves_of(position))
        if position.is_dead:
            return _GAME_OVER
        raise NoAdviceError(self.why_no_advice(position))

    def value_of_new_game(self) -> Value:
        for oracle in self.oracles:
            if oracle.value_of_new_game is not None:
                return oracle.value_of_new_game
        self.oracle_for_new_games()
        chances = openings(self.board)
        values = {opening: self.advise(opening).best_value for opening in chances}
        mean = math.fsum(chances[opening] * value.number for opening, value in values.items())
        return Value(mean, least_certain(value.source for value in values.values()))

    def why_no_advice(self, position: Position) -> str:
        """What to tell the user when no oracle knows a position."""
        for_goal = f" --goal {goal_name(self.goal)}" if self.goal else ""
        build = f"tui2048 build-db --board {self.board}{for_goal}"
        if self.tables and all(table.spec.moves_only for table in self.tables):
            start = self.tables[0].spec.start or "a normal start"
            return (
                f"the moves-only table {self.tables[0].spec.name} serves only games played from "
                f"{start}; for any other position, build one with values: `{build}`"
            )
        lone, state = self.lone_table, pack(position.landscape())
        if lone and lone.spec.is_swept and lone.limits(np.array([state])).moves[0] != NO_MOVE:
            return f"{position} has no values, because its best move leaves the table"
        if self._is_named:
            return f"the table {self.tables[0].spec.name} does not hold {position}"
        if any(table.spec.is_swept for table in self.tables):  # A table from here may be vast.
            solve = f"tui2048 eval {position}{for_goal} --exact"
            return f"no table holds {position}; `{solve}` finds its true values"
        if any(table.spec.start is None for table in self.tables):
            build += f" --from {position}"
        return f"no table holds {position}; `{build}` builds one"


class _ExactAdvisor(TableAdvisor):
    """An advisor with only the oracles that know every move's true value."""

    def __init__(self, board: Board, goal: int | None) -> None:
        tables = [table for table in tables_for(board, goal) if table.spec.source is Source.EXACT]
        super().__init__(board, goal, tables, answers=KeptAnswers(board, goal))

    def _oracles_of(self, infos: list[TableInfo]) -> list[Oracle]:
        oracles = super()._oracles_of(infos)
        return [each for each in oracles if not isinstance(each, Lone | MovesOnly)]

    def why_no_advice(self, position: Position) -> str:
        return (
            f"no sweep has valued {position}: either it was not asked for, or no game reaches it "
            "and it is too far from those that do"
        )


def _moves_of(position: Position) -> tuple[Move, ...]:
    """The position's moves, in the order that they have once its longer side lies across."""
    return MOVES if position.width == position.board.width else tuple(TRANSPOSED.values())


def _first_advice(answers: Answers, moves: tuple[Move, ...]) -> Advice:
    """Turn the first row, which must have a hint, into Advice."""
    numbers, sources = answers.values[0].tolist(), answers.sources[0].tolist()
    hint, flags, unheld = answers.hints.item(0), answers.flags.item(0), answers.unheld.item(0)
    legal = [number for number in range(4) if numbers[number] >= 0]
    lacked = [number for number in legal if unheld >> number & 1]
    source, is_estimated = SOURCES[sources[hint]], flags & IS_ESTIMATED

    def by_move(column: Floats, chosen: list[int]) -> dict[Move, float]:
        return {moves[number]: column.item(0, number) for number in chosen}

    return Advice(
        best=moves[hint],
        values={moves[number]: numbers[number] for number in legal},
        sources={moves[number]: SOURCES[sources[number]] for number in legal},
        source=source,
        precision=answers.precisions.item(0),
        is_chosen_by_points=bool(flags & IS_BY_POINTS),
        margins=by_move(answers.margins, legal) if is_estimated else {},
        leaving_moves=() if is_estimated else tuple(moves[number] for number in lacked),
        least_regrets=by_move(answers.least_regrets, lacked) if source is Source.EXACT else {},
    )
