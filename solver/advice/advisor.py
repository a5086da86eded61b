"""Advice for a position, from the first oracle that knows it."""

import contextlib
import functools
import math

from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.solver.advice.advice import Advice, NoAdviceError
from tui2048.solver.advice.fingerprint import fingerprint_of
from tui2048.solver.advice.goal_ties import chosen_by_points, settled_moves
from tui2048.solver.advice.oracles import Answer, LoneCorridor, Oracle, Query
from tui2048.solver.advice.priority import oracles_in_order
from tui2048.solver.advice.value import Value, least_certain
from tui2048.solver.estimator import Estimator, shipped_estimator
from tui2048.solver.rules.board import MOVES, TRANSPOSED, Board, Move, Position
from tui2048.solver.rules.goals import goal_name
from tui2048.solver.rules.moves import pack
from tui2048.solver.rules.starts import openings
from tui2048.solver.sweep.answers import Answers, read_answers
from tui2048.solver.tables.catalog import TableInfo, table_named_for, tables_for
from tui2048.solver.tables.source import Source
from tui2048.solver.tables.spec import answers_for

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
    """For after `exact.solve`. It gives true values or none."""
    if goal is not None:
        board.check_goal(goal)
    return _ExactAdvisor(board, goal, tables_for(board, goal), answers=Answers(board, goal))


class TableAdvisor:
    """The Advisor."""

    def __init__(
        self,
        board: Board,
        goal: int | None,
        tables: list[TableInfo],
        estimator: Estimator | None = None,
        answers: Answers | None = None,
        is_named: bool = False,
    ) -> None:
        self.board, self.goal = board, goal
        self.oracles = oracles_in_order(board, goal, tables, answers, estimator)
        self.tables = list(dict.fromkeys(oracle.table for oracle in self.oracles if oracle.table))
        lone = (oracle for oracle in self.oracles if isinstance(oracle, LoneCorridor))
        self.lone_corridor = next(lone, None)
        self._is_named = is_named
        self._stored = tables, answers, estimator

    @functools.cached_property
    def fingerprint(self) -> str:
        return fingerprint_of(*self._stored)

    @functools.cached_property
    def for_points(self) -> "TableAdvisor | None":
        """For a goal: whatever is installed for points, opened when it is first needed.

        A named table answers alone. A fault in another table does not spoil a goal's advice.
        """
        if self.goal and not self._is_named:
            with contextlib.suppress(Tui2048Error, OSError):
                return open_advisor(self.board)
        return None

    def oracle_for_new_games(self) -> Oracle:
        """The first that answers for a whole game, whatever its opening."""
        for oracle in self.oracles:
            if oracle.policy:
                return oracle
        raise NoAdviceError(self.why_no_advice(next(iter(openings(self.board)))))

    def advise(self, position: Position, origin: Position | None = None) -> Advice:
        position.check()
        if position.board != self.board:
            raise InputError(f"{position} is a {position.board} position, not {self.board}")
        if position.is_dead:
            return _GAME_OVER
        query = Query(position, pack(position.landscape()), origin)
        for oracle in self.oracles:
            if answer := oracle.answer(query):
                advice = _advice(answer, _moves_of(position))
                return self._with_tie_broken(advice, query) if self.goal else advice
        raise NoAdviceError(self.why_no_advice(position))

    def hint(self, position: Position, origin: Position | None = None) -> Advice:
        try:
            return self.advise(position, origin)
        except NoAdviceError:
            if self.lone_corridor is None:
                raise
            if move := self._true_move(position):
                return Advice(move, {}, {}, Source.EXACT)
            if hint := self._hint_by_points(position, origin):
                return hint
            raise

    def _true_move(self, position: Position) -> Move | None:
        """By a lone corridor that was swept."""
        corridor = self.lone_corridor
        number = corridor.true_move(pack(position.landscape())) if corridor else None
        return None if number is None else _moves_of(position)[number]

    def _hint_by_points(self, position: Position, origin: Position | None) -> Advice | None:
        if self.for_points:
            with contextlib.suppress(Tui2048Error):
                move = self.for_points.advise(position, origin).best
                return Advice(move, {}, {}, Source.ESTIMATE, is_chosen_by_points=True)
        return None

    def _with_tie_broken(self, advice: Advice, query: Query) -> Advice:
        if settled_moves(advice) and self.for_points:
            with contextlib.suppress(Tui2048Error):
                points = self.for_points.advise(query.position, query.origin)
                return chosen_by_points(advice, points)
        return advice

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
        build = f"tui2048 build-db --board {self.board}"
        if self.goal:
            build += f" --goal {goal_name(self.goal)}"
        if self.tables and all(table.spec.moves_only for table in self.tables):
            start = self.tables[0].spec.start or "a normal start"
            return (
                f"the moves-only table {self.tables[0].spec.name} serves only games played from "
                f"{start}; for any other position, build one with values: `{build}`"
            )
        if self._true_move(position):
            return f"{position} has no values, because its best move leaves the table"
        if self._is_named:
            return f"the table {self.tables[0].spec.name} does not hold {position}"
        if any(table.spec.start is None for table in self.tables):
            build += f" --from {position}"
        return f"no table holds {position}; `{build}` builds one"


class _ExactAdvisor(TableAdvisor):
    def advise(self, position: Position, origin: Position | None = None) -> Advice:
        advice = super().advise(position)
        if any(source is not Source.EXACT for source in advice.sources.values()):
            raise NoAdviceError(self.why_no_advice(position))
        return advice

    def value_of_new_game(self) -> Value:
        value = super().value_of_new_game()
        if value.source is not Source.EXACT:
            raise NoAdviceError(self.why_no_advice(next(iter(openings(self.board)))))
        return value

    def why_no_advice(self, position: Position) -> str:
        return (
            f"no sweep has valued {position}: either it was not asked for, or no game reaches it "
            "and it is too far from those that do"
        )


def _moves_of(position: Position) -> tuple[Move, ...]:
    """By their numbers on the board that has its longer side across."""
    return MOVES if position.width == position.board.width else tuple(TRANSPOSED.values())


def _advice(answer: Answer, moves: tuple[Move, ...]) -> Advice:
    values = {move: value for move, value in zip(moves, answer.values, strict=False) if value >= 0}
    return Advice(
        best=moves[answer.best],
        values=values,
        sources={move: answer.sources[moves.index(move)] for move in values},
        source=answer.sources[answer.best],
        precision=answer.precision,
        leaving_moves=tuple(moves[number] for number in answer.leaving),
        margins={
            move: margin
            for move, margin in zip(moves, answer.margins, strict=False)
            if move in values
        },
    )
