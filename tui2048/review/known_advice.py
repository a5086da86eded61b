"""The advice that has arrived so far, and what follows from it."""

from tui2048.game.record import Step
from tui2048.review.judgement import Judgement, expectation, judge
from tui2048.solver.advice.advice import Advice
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Position


class KnownAdvice:
    """It is keyed by position, so a late answer cannot be shown for another position."""

    def __init__(self, goal: int | None) -> None:
        self.goal = goal
        self.answers: dict[Position, Advice | str] = {}
        """A string says why there is no advice."""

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
