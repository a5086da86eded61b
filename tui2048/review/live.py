"""The review of a game in progress, from advice that arrives in any order."""

from collections.abc import Sequence
from dataclasses import dataclass

from tui2048.game.game import Game
from tui2048.game.record import Step
from tui2048.review.grades import Grade
from tui2048.review.judgement import Totals
from tui2048.review.known_advice import KnownAdvice
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Position
from tui2048.solver.tables.source import Source


@dataclass(frozen=True, slots=True)
class LiveMoment:
    """Where the game stands at one position."""

    step: Step | None
    """The step that led here. None at the start."""
    score: int
    expectation: Value | None
    grade: Grade | None
    """None if the step could not be judged."""
    totals: Totals


class LiveReview(KnownAdvice):
    def __init__(self, game: Game, goal: int | None, since: int = 0) -> None:
        """The first `since` moves are left out. They must not be undone."""
        super().__init__(goal)
        self.game = game
        self.since = since
        self.start = game.steps[since - 1].after if since else game.start
        self.start_score = sum(step.points for step in game.steps[:since])
        self._moments: list[LiveMoment] = []

    @property
    def steps(self) -> Sequence[Step]:
        return self.game.steps[self.since :] if self.since else self.game.steps

    def unanswered(self, limit: int) -> list[Position]:
        """The positions to ask about next: the latest two if they lack answers, else the first."""
        steps = self.steps
        latest = [self.game.position]
        if steps:
            latest.append(steps[-1].before)
        if urgent := [position for position in latest if position not in self.answers]:
            return urgent
        first = len(self.moments())
        earlier = (step.before for step in steps[first : first + limit])
        return [position for position in earlier if position not in self.answers]

    def moments(self) -> list[LiveMoment]:
        """One for each position from the start, up to the first that has no answer yet."""
        self._drop_undone_moments()
        steps, moments = self.steps, self._moments
        if not moments and self.start in self.answers:
            moments.append(self._first_moment())
        while 0 < len(moments) <= len(steps):
            step = steps[len(moments) - 1]
            if step.after not in self.answers:
                break
            moments.append(self._next_moment(moments[-1], step))
        return moments

    def _drop_undone_moments(self) -> None:
        steps, moments = self.steps, self._moments
        del moments[len(steps) + 1 :]
        while len(moments) > 1 and moments[-1].step is not steps[len(moments) - 2]:
            moments.pop()

    def _first_moment(self) -> LiveMoment:
        advice = self.advice(self.start)
        return LiveMoment(
            step=None,
            score=self.start_score,
            expectation=self.expectation(self.start, self.start_score),
            grade=None,
            totals=Totals.of([], advice.source if advice and advice.has_values else Source.EXACT),
        )

    def _next_moment(self, previous: LiveMoment, step: Step) -> LiveMoment:
        score = previous.score + step.points
        judgement = self.judgement(step)
        return LiveMoment(
            step=step,
            score=score,
            expectation=self.expectation(step.after, score),
            grade=judgement.grade if judgement else None,
            totals=previous.totals.plus(judgement) if judgement else previous.totals,
        )
