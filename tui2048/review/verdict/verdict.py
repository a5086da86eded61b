"""The verdict on one game, or on several of one board and goal."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Protocol

from tui2048.db.support.errors import InputError
from tui2048.review.grades import Grade
from tui2048.review.judgement import Moment
from tui2048.review.verdict.habits import Habit, find_habits
from tui2048.review.verdict.level import Evidence, Level, Sample, estimate_level, estimate_skill
from tui2048.review.verdict.losses import Losses, add_up, losses_by_pace, losses_by_phase
from tui2048.review.verdict.slips import Decision, GameSlips, slips_of
from tui2048.solver.advice.value import Value, least_certain
from tui2048.solver.rules.board import Board


@dataclass(frozen=True)
class Verdict:
    """How well one or more games were played. Only judged moves count."""

    board: Board
    goal: int | None
    games: int
    """How many of the games have a judged move."""
    accuracy: Value | None
    """Goodness of fit, from 0 to 1; of several games, its mean. None if no move was judged."""
    longest_run: int
    """The most best moves in a row, within one game."""
    by_phase: Losses
    """The moves and regret of each phase, by the tile being built."""
    by_pace: Losses
    """The same for each pace, by its least thinking time in milliseconds. Empty without times."""
    evidence: Evidence = field(repr=False)
    slips: tuple[GameSlips, ...] = field(default=(), repr=False)
    """The evidence for habits, game by game."""

    @property
    def judged_moves(self) -> int:
        return sum(loss.moves for loss in self.by_phase.values())

    @property
    def skill(self) -> Value | None:
        """The standard of play, from 0 for random moves to 100 for the best. None for an opening.

        It is the figure to rank games by: unlike accuracy, it does not fall as a game goes on.
        """
        skill = estimate_skill(self.board, self.goal, self.evidence)
        return None if skill is None or not self.accuracy else Value(skill, self.accuracy.source)

    @property
    def level(self) -> Level | None:
        """The skill as a mean score. None if there is too little to tell, or it was for a goal."""
        return estimate_level(self.board, self.evidence) if self.goal is None else None

    @property
    def weakest_phase(self) -> int | None:
        """The tile being built where the most was given up. None if every move was best."""
        if self.accuracy is None or self.accuracy.number == 1:
            return None
        return max(self.by_phase, key=lambda tile: self.by_phase[tile].regret.number)

    @functools.cached_property
    def habits(self) -> tuple[Habit, ...]:
        """What the player keeps doing wrong, the costliest first. Empty without evidence."""
        return find_habits(self.slips, self.goal)

    @staticmethod
    def of(review: "_Reviewed") -> "Verdict":
        """The verdict on a reviewed game."""
        return review.verdict

    @staticmethod
    def from_moments(
        moments: Sequence[Moment], goal: int | None, times_ms: Sequence[int | None]
    ) -> "Verdict":
        """The verdict on one game, from its review's moments and each move's thinking time."""
        board, source = moments[0].position.board, moments[-1].totals.source
        moves = [moment.move for moment in moments if moment.move]
        fit = Value.difference(_accuracy(moments), source)  # A ratio of bounds is no bound.
        return Verdict(
            board=board,
            goal=goal,
            games=1 if moves else 0,
            accuracy=fit if moves else None,
            longest_run=_longest_run(moments),
            by_phase=losses_by_phase(moves),
            by_pace=losses_by_pace(moves, times_ms),
            evidence=Evidence.of(board, samples_of(moments)),
            slips=(slips_of(decisions_of(moments)),) if moves else (),
        )

    @staticmethod
    def combined(verdicts: Sequence["Verdict"]) -> "Verdict":
        """One verdict on all of their games, which a habit's trend takes to be the oldest first.

        Raises InputError unless they are comparable.
        """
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
            slips=tuple(game for verdict in verdicts for game in verdict.slips),
        )


class _Reviewed(Protocol):
    """Stands for `Review`, whose module imports this one."""

    @property
    def verdict(self) -> Verdict: ...


def _mean_accuracy(verdicts: Sequence[Verdict]) -> Value | None:
    """Weighted by moves, or every game given up at the start would count as flawless."""
    fits = [(each.accuracy, each.judged_moves) for each in verdicts if each.accuracy]
    if not fits:
        return None
    number = math.fsum(fit.number * moves for fit, moves in fits) / sum(moves for _, moves in fits)
    return Value(number, least_certain(fit.source for fit, _ in fits))


def _accuracy(moments: Sequence[Moment]) -> float:
    """The product over judged moves of the played move's value over the best one's.

    The value is the goal's chance, or the expected final score. Points still to come would not
    do: a last move worth 0 in place of 4 would take a fine game's accuracy to 0.
    """
    shares = (
        max(1 - move.regret / best, 0.0)
        for before, after in pairwise(moments)
        if (move := after.move) and move.grade is not Grade.BEST and (best := before.expected)
    )
    return math.prod(shares, start=1.0)


def _longest_run(moments: Sequence[Moment]) -> int:
    """The most best moves in a row. A move that was not judged ends a run."""
    longest = run = 0
    for moment in moments:
        run = run + 1 if moment.move and moment.move.grade is Grade.BEST else 0
        longest = max(longest, run)
    return longest


def decisions_of(moments: Sequence[Moment]) -> list[Decision]:
    return [
        Decision(move.position, before.advice, move.played)
        for before, after in pairwise(moments)
        if (move := after.move) and before.advice
    ]


def samples_of(moments: Sequence[Moment]) -> list[Sample]:
    return [
        Sample(move.position.age, before.advice.value, move.regret, move.judgement.margin)
        for before, after in pairwise(moments)
        if (move := after.move) and before.advice
    ]
