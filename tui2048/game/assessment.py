"""A running judgement of a game in progress, from advice that arrives in any order."""

from dataclasses import dataclass

from tui2048.game.game import Game
from tui2048.game.record import Step
from tui2048.game.verdict import Grade, Verdict, judge, least_certain, outlook
from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Position
from tui2048.solver.tables.source import Source


@dataclass(frozen=True, slots=True)
class Standing:
    """Where the game stands at one position. The totals are over the moves that were judged."""

    step: Step | None
    score: int
    outlook: float | None
    """The expected final score, or the goal's chance."""
    grade: Grade | None = None
    judged: int = 0
    best_moves: int = 0
    regret: float = 0.0
    luck: float = 0.0
    source: Source = Source.EXACT


class Assessment:
    """Advice is filed by position, so however late it comes it cannot be shown on another."""

    def __init__(self, game: Game, goal: int | None) -> None:
        self.game, self.goal = game, goal
        self.answers: dict[Position, Advice | str] = {}
        """A text says why there is no advice."""
        self._standings: list[Standing] = []

    def advice(self, position: Position) -> Advice | None:
        answer = self.answers.get(position)
        return answer if isinstance(answer, Advice) else None

    def outlook(self, position: Position, score: int) -> float | None:
        if self.goal and max(position.tiles) >= self.goal:
            return 1.0
        advice = self.advice(position)
        if advice is None or not advice.has_values:
            return None
        return outlook(position, score, advice, self.goal)

    def verdict(self, step: Step) -> Verdict | None:
        before, after = self.advice(step.before), self.advice(step.after)
        if before and after and before.has_values and after.has_values:
            return judge(step, before, after, self.goal)
        return None

    def wanted(self, most: int) -> list[Position]:
        """Positions still to ask about: those on screen, or failing that the earliest."""
        steps = self.game.steps
        shown = [self.game.position, *(step.before for step in steps[-1:])]
        if urgent := [position for position in shown if position not in self.answers]:
            return urgent
        first = len(self.standings())
        earlier = (step.before for step in steps[first : first + most])
        return [position for position in earlier if position not in self.answers]

    def standings(self) -> list[Standing]:
        """One for each position from the start, as far as every answer has come."""
        steps, standings = self.game.steps, self._standings
        del standings[len(steps) + 1 :]
        while len(standings) > 1 and standings[-1].step is not steps[len(standings) - 2]:
            standings.pop()
        if not standings and self.game.start in self.answers:
            first = self.advice(self.game.start)
            source = first.source if first else Source.EXACT
            standings.append(Standing(None, 0, self.outlook(self.game.start, 0), source=source))
        while 0 < len(standings) <= len(steps):
            step = steps[len(standings) - 1]
            if step.after not in self.answers:
                break
            standings.append(self._after(standings[-1], step))
        return standings

    def _after(self, last: Standing, step: Step) -> Standing:
        score, verdict = last.score + step.points, self.verdict(step)
        return Standing(
            step,
            score,
            self.outlook(step.after, score),
            verdict.grade if verdict else None,
            last.judged + (verdict is not None),
            last.best_moves + (verdict is not None and verdict.grade is Grade.BEST),
            last.regret + (verdict.regret if verdict else 0),
            last.luck + (verdict.luck if verdict else 0),
            least_certain((last.source, verdict.source)) if verdict else last.source,
        )
