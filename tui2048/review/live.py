"""The review of a game in progress, from advice that arrives in any order."""

from collections.abc import Sequence
from dataclasses import dataclass

from tui2048.game.game import Game
from tui2048.game.record import Step
from tui2048.review.grades import Grade
from tui2048.review.judgement import Judgement, Totals, expectation, judge
from tui2048.solver.advice.advice import Advice
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Position
from tui2048.solver.tables.source import Source


@dataclass(frozen=True, slots=True)
class Standing:
    """Where the game stands at one position."""

    step: Step | None
    """The step that led here. None at the start."""
    score: int
    expectation: Value | None
    grade: Grade | None
    """None if the step could not be judged."""
    totals: Totals


class LiveReview:
    """Advice is keyed by position, so a late answer cannot be shown for another position."""

    def __init__(self, game: Game, goal: int | None, since: int = 0) -> None:
        """The first `since` moves are left out. They must not be undone."""
        self.game = game
        self.goal = goal
        self.since = since
        self.start = game.steps[since - 1].after if since else game.start
        self.start_score = sum(step.points for step in game.steps[:since])
        self.answers: dict[Position, Advice | str] = {}
        """A string says why there is no advice."""
        self._standings: list[Standing] = []

    @property
    def steps(self) -> Sequence[Step]:
        return self.game.steps[self.since :] if self.since else self.game.steps

    def advice(self, position: Position) -> Advice | None:
        answer = self.answers.get(position)
        return answer if isinstance(answer, Advice) else None

    def expectation(self, position: Position, score: int) -> Value | None:
        if position.has_made(self.goal):
            return Value.exact(1.0)
        advice = self.advice(position)
        if advice is None or not advice.has_values:
            return None
        return expectation(position, score, advice, self.goal)

    def judgement(self, step: Step) -> Judgement | None:
        before, after = self.advice(step.before), self.advice(step.after)
        if before and after and before.has_values and after.has_values:
            return judge(step, before, after, self.goal)
        return None

    def unanswered(self, limit: int) -> list[Position]:
        """The positions to ask about next: the latest two if they lack answers, else the first."""
        steps = self.steps
        latest = [self.game.position]
        if steps:
            latest.append(steps[-1].before)
        if urgent := [position for position in latest if position not in self.answers]:
            return urgent
        first = len(self.standings())
        earlier = (step.before for step in steps[first : first + limit])
        return [position for position in earlier if position not in self.answers]

    def standings(self) -> list[Standing]:
        """One for each position from the start, up to the first that has no answer yet."""
        self._drop_undone_standings()
        steps, standings = self.steps, self._standings
        if not standings and self.start in self.answers:
            standings.append(self._first_standing())
        while 0 < len(standings) <= len(steps):
            step = steps[len(standings) - 1]
            if step.after not in self.answers:
                break
            standings.append(self._next_standing(standings[-1], step))
        return standings

    def _drop_undone_standings(self) -> None:
        steps, standings = self.steps, self._standings
        del standings[len(steps) + 1 :]
        while len(standings) > 1 and standings[-1].step is not steps[len(standings) - 2]:
            standings.pop()

    def _first_standing(self) -> Standing:
        advice = self.advice(self.start)
        return Standing(
            step=None,
            score=self.start_score,
            expectation=self.expectation(self.start, self.start_score),
            grade=None,
            totals=Totals.of([], advice.source if advice and advice.has_values else Source.EXACT),
        )

    def _next_standing(self, previous: Standing, step: Step) -> Standing:
        score = previous.score + step.points
        judgement = self.judgement(step)
        return Standing(
            step=step,
            score=score,
            expectation=self.expectation(step.after, score),
            grade=judgement.grade if judgement else None,
            totals=previous.totals.plus(judgement) if judgement else previous.totals,
        )
