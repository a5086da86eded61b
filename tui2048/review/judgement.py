"""What a review is made of: each move's regret and luck, their totals, and the game's moments."""

import functools
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from tui2048.game.record import Step
from tui2048.review.certainty import is_unknown, least_regret
from tui2048.review.grades import MISTAKE_MARKS, Grade, grade
from tui2048.solver.advice.advice import Advice
from tui2048.solver.advice.value import Value, least_certain
from tui2048.solver.rules.board import Move, Position
from tui2048.solver.tables.source import Source

TOTAL_MARGIN_SHARE = 0.05
"""The margin of a sum of regrets, as a share of the sum of their margins: errors partly cancel."""

_UNKNOWN_LUCK = Value(0.0, Source.ESTIMATE)
"""Luck is 0 on average, so a total that leaves some out is an estimate of the whole."""


def total_margin(margins: float, squared_margins: float) -> float:
    """A total regret's margin, from sums over its moves."""
    # Errors cancel no better than independent ones.
    return max(TOTAL_MARGIN_SHARE * margins, math.sqrt(squared_margins))


def expectation(position: Position, score: int, advice: Advice, goal: int | None) -> Value:
    """The final score to expect with best play, or the goal's chance."""
    if goal is None:
        return Value(score + advice.value, advice.source)
    return Value.exact(1.0) if position.has_made(goal) else advice.best_value


@dataclass(frozen=True, slots=True)
class Judgement:
    grade: Grade
    regret: Value
    """The best move's value minus the played one's, or the least that this is proven to be."""
    luck: Value | None
    """The value after the spawn minus that expected before it. None if `regret` is a bound."""
    source: Source
    """The least certain of the values that were compared."""
    margin: float = 0.0
    """How far the regret may be off, if the estimator had a part in it."""


def judge(step: Step, before: Advice, after: Advice | None, goal: int | None) -> Judgement | None:
    """Judge a step from the advice, with values, for its two positions.

    None if the move's value or its outcome's is not known, unless it has a least regret. None too
    if the move itself is unknown, and once the goal is made, when no move is better than another.
    """
    move = step.played
    if move is None or step.before.has_made(goal) or is_unknown(before, move):
        return None
    if least := least_regret(before, move):
        return Judgement(grade(before, move), least, None, Source.BOUND)
    if after is None:
        return None
    played = before.value_of(move)
    return Judgement(
        grade=grade(before, move),
        regret=before.regret_of(move),
        luck=expectation(step.after, step.points, after, goal) - played,
        source=least_certain((before.source, played.source, after.source)),
        margin=before.regret_margin(move),
    )


@dataclass(frozen=True, slots=True)
class ReviewedMove:
    """A judged move of a game. The floats are the public API; what is shown is in `judgement`."""

    number: int
    """The first move is 1."""
    position: Position
    """The position before the move."""
    played: Move
    best: Move
    """The played move itself, if it ties for best."""
    grade: Grade
    regret: float
    """The best move's value minus the played one's."""
    luck: float
    """The value after the spawn minus that expected before it. 0 if `regret` is only a bound."""
    source: Source
    """The least certain of the values behind `regret` and `luck`."""
    _judgement: Judgement | None = field(default=None, compare=False, repr=False)
    """Its regret and luck each have their own source. None in a move that a caller made up."""

    @staticmethod
    def of(number: int, step: Step, before: Advice, judgement: Judgement) -> "ReviewedMove":
        played = step.turn.move
        is_best = judgement.grade is Grade.BEST
        return ReviewedMove(
            number=number,
            position=step.before,
            played=played,
            best=played if is_best else max(before.values, key=before.values.__getitem__),
            grade=judgement.grade,
            regret=judgement.regret.number,
            luck=judgement.luck.number if judgement.luck else 0.0,
            source=judgement.source,
            _judgement=judgement,
        )

    @property
    def is_mistake(self) -> bool:
        """Whether the move is an inaccuracy or worse."""
        return self.grade in MISTAKE_MARKS

    @property
    def judgement(self) -> Judgement:
        if self._judgement:
            return self._judgement
        regret = Value.difference(self.regret, self.source)
        luck = Value.difference(self.luck, self.source)
        return Judgement(self.grade, regret, luck, self.source)


class Totals(NamedTuple):
    """Sums over the judged moves of a game, or of a part of one."""

    judged_moves: int
    best_moves: int
    regret: Value
    luck: Value
    source: Source
    """The least certain of the values that were compared."""
    margins: float = 0.0
    """The sum of the regrets' margins."""
    squared_margins: float = 0.0

    @staticmethod
    def of(judgements: Iterable[Judgement], source: Source = Source.EXACT) -> "Totals":
        """The totals are no more certain than `source`, even if there are no judgements."""
        zero = Value.difference(0.0, source)
        return functools.reduce(Totals.plus, judgements, Totals(0, 0, zero, zero, source))

    def plus(self, judgement: Judgement) -> "Totals":
        return Totals(
            judged_moves=self.judged_moves + 1,
            best_moves=self.best_moves + int(judgement.grade is Grade.BEST),
            regret=self.regret + judgement.regret,
            luck=self.luck + (judgement.luck or _UNKNOWN_LUCK),
            source=least_certain((self.source, judgement.source)),
            margins=self.margins + judgement.margin,
            squared_margins=self.squared_margins + judgement.margin**2,
        )

    @property
    def regret_per_move(self) -> Value:
        """The mean regret, of totals that have `judged_moves`."""
        return self.regret / self.judged_moves

    @property
    def regret_margin(self) -> float:
        return total_margin(self.margins, self.squared_margins)

    @property
    def regret_range(self) -> tuple[Value, Value] | None:
        """Where the true regret very likely is. None unless the estimator had a part."""
        if not self.margins:
            return None
        margin = Value(self.regret_margin, Source.ESTIMATE)
        low = self.regret - margin
        return Value(max(low.number, 0.0), low.source), self.regret + margin

    @property
    def best_share(self) -> float | None:
        """The share of the judged moves that were best. None if no move was judged."""
        return self.best_moves / self.judged_moves if self.judged_moves else None


class Moment(NamedTuple):
    """The game at one position: the start, or just after a move."""

    position: Position
    score: int
    advice: Advice | None
    """The advice here, or None where no table has values."""
    expectation: Value | None
    """The final score, or the goal's chance, with best play from here. None if it is not known."""
    totals: Totals
    """The sums over all the moves that led here."""
    step: Step | None = None
    """The step that led here. None at the start."""
    move: ReviewedMove | None = None
    """That step's move, if it could be judged."""

    @property
    def expected(self) -> float | None:
        """The expectation's number alone, for the public API, JSON and the points of a chart."""
        return None if self.expectation is None else self.expectation.number
