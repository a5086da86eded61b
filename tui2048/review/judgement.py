"""The regret and luck of one move, and their totals over many."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from tui2048.game.record import Step
from tui2048.review.certainty import is_unknown
from tui2048.review.grades import Grade, grade
from tui2048.solver.advice.advice import Advice
from tui2048.solver.advice.value import Value, least_certain, total
from tui2048.solver.rules.board import Position
from tui2048.solver.tables.source import Source

TOTAL_MARGIN_SHARE = 0.05
"""The margin of a sum of regrets, as a share of the sum of their margins: errors partly cancel."""


def total_margin(margins: float, squared_margins: float) -> float:
    """From sums over the moves. Errors cancel no better than independent ones."""
    return max(TOTAL_MARGIN_SHARE * margins, math.sqrt(squared_margins))


def expectation(position: Position, score: int, advice: Advice, goal: int | None) -> Value:
    """The final score to expect with best play, or the goal's chance."""
    if goal is None:
        return Value.exact(score) + advice.best_value
    return Value.exact(1.0) if position.has_made(goal) else advice.best_value


@dataclass(frozen=True, slots=True)
class Judgement:
    grade: Grade
    regret: Value
    """The best move's value minus the played one's."""
    luck: Value
    """The value after the spawn minus the value expected before it."""
    source: Source
    """The least certain of the values that were compared. Unlike a regret, it can be a bound."""
    margin: float = 0.0
    """How far the regret may be off, if the estimator had a part in it."""


def judge(step: Step, before: Advice, after: Advice, goal: int | None) -> Judgement | None:
    """Judge a step from the advice for its two positions. Both must have values.

    None if nothing is known of the move, and once the goal is made, because then no move is
    better than another.
    """
    move = step.turn.move
    if step.before.has_made(goal) or is_unknown(before, move):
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
class Totals:
    """Sums over judged moves."""

    judged_moves: int
    best_moves: int
    regret: Value
    luck: Value
    source: Source
    """The least certain of the values that were compared."""
    margins: float = 0.0
    """The sum of those of the regrets."""
    squared_margins: float = 0.0

    @staticmethod
    def of(judgements: Sequence[Judgement], source: Source = Source.EXACT) -> "Totals":
        """The totals are no more certain than `source`, even if there are no judgements."""
        zero = Value.difference(0.0, source)
        return Totals(
            judged_moves=len(judgements),
            best_moves=sum(judgement.grade is Grade.BEST for judgement in judgements),
            regret=zero + total([judgement.regret for judgement in judgements]),
            luck=zero + total([judgement.luck for judgement in judgements]),
            source=least_certain({source} | {judgement.source for judgement in judgements}),
            margins=math.fsum(judgement.margin for judgement in judgements),
            squared_margins=math.fsum(judgement.margin**2 for judgement in judgements),
        )

    def plus(self, judgement: Judgement) -> "Totals":
        return Totals(
            judged_moves=self.judged_moves + 1,
            best_moves=self.best_moves + int(judgement.grade is Grade.BEST),
            regret=self.regret + judgement.regret,
            luck=self.luck + judgement.luck,
            source=least_certain((self.source, judgement.source)),
            margins=self.margins + judgement.margin,
            squared_margins=self.squared_margins + judgement.margin**2,
        )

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
        """None if no move was judged."""
        return self.best_moves / self.judged_moves if self.judged_moves else None
