"""The verdict on one game, or on several of one board and goal."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from tui2048.db.support.errors import InputError
from tui2048.review.review import Review
from tui2048.review.verdict.accuracy import accuracy, longest_run
from tui2048.review.verdict.level import Evidence, Level, Sample, estimate_level
from tui2048.review.verdict.losses import Losses, add_up, losses_by_pace, losses_by_phase
from tui2048.solver.advice.value import Value, least_certain
from tui2048.solver.rules.board import Board


@dataclass(frozen=True, slots=True)
class Verdict:
    """Only judged moves count."""

    board: Board
    goal: int | None
    games: int
    """Those with a judged move."""
    accuracy: Value | None
    """Goodness of fit, from 0 to 1; of several games, its mean. None if no move was judged."""
    longest_run: int
    """The most best moves in a row, within one game."""
    by_phase: Losses
    """By the tile being built."""
    by_pace: Losses
    """By the least thinking time of each pace, in milliseconds. Empty without times."""
    evidence: Evidence = field(repr=False)

    @property
    def judged_moves(self) -> int:
        return sum(loss.moves for loss in self.by_phase.values())

    @property
    def level(self) -> Level | None:
        """None if there is too little play to tell, or if it was judged for a goal."""
        return estimate_level(self.board, self.evidence)

    @property
    def weakest_phase(self) -> int | None:
        """The tile being built where the most was given up. None if every move was best."""
        if self.accuracy is None or self.accuracy.number == 1:
            return None
        return max(self.by_phase, key=lambda tile: self.by_phase[tile].regret.number)

    @staticmethod
    def of(review: Review) -> "Verdict":
        fit = Value.difference(accuracy(review), review.source)  # A ratio of bounds is no bound.
        return Verdict(
            board=review.board,
            goal=review.goal,
            games=1 if review.moves else 0,
            accuracy=fit if review.moves else None,
            longest_run=longest_run(review),
            by_phase=losses_by_phase(review),
            by_pace=losses_by_pace(review),
            evidence=_evidence(review),
        )

    @staticmethod
    def combined(verdicts: Sequence["Verdict"]) -> "Verdict":
        """One verdict on all of their games. Raises InputError unless they are comparable."""
        if not verdicts:
            raise InputError("a verdict needs at least one game")
        if len({(verdict.board, verdict.goal) for verdict in verdicts}) > 1:
            raise InputError("a verdict is on games of one board and one goal")
        return Verdict(
            board=verdicts[0].board,
            goal=verdicts[0].goal,
            games=sum(verdict.games for verdict in verdicts),
            accuracy=_mean_accuracy(verdicts),
            longest_run=max(verdict.longest_run for verdict in verdicts),
            by_phase=add_up(item for verdict in verdicts for item in verdict.by_phase.items()),
            by_pace=add_up(item for verdict in verdicts for item in verdict.by_pace.items()),
            evidence=Evidence.total(verdict.evidence for verdict in verdicts),
        )


def _mean_accuracy(verdicts: Sequence[Verdict]) -> Value | None:
    """Weighted by moves, or every game given up at the start would count as flawless."""
    fits = [(each.accuracy, each.judged_moves) for each in verdicts if each.accuracy]
    if not fits:
        return None
    number = math.fsum(fit.number * moves for fit, moves in fits) / sum(moves for _, moves in fits)
    return Value(number, least_certain(fit.source for fit, _ in fits))


def _evidence(review: Review) -> Evidence:
    if review.goal is not None:
        return Evidence.of(review.board, [])  # A goal's chances say nothing about points.
    samples = [
        Sample(move.position.age, advice.value, move.regret, move.judgement.margin)
        for move in review.moves
        if (advice := review.moments[move.number - 1].advice)
    ]
    return Evidence.of(review.board, samples)
