# COMPAT: the whole module.
from typing import NamedTuple

from tui2048.game.record import Step
from tui2048.review.grades import Grade
from tui2048.review.live import LiveReview
from tui2048.review.live import Standing as Standing
from tui2048.solver.rules.board import Position
from tui2048.solver.tables.source import Source


class Verdict(NamedTuple):
    grade: Grade
    regret: float
    luck: float
    source: Source


class Assessment(LiveReview):
    def outlook(self, position: Position, score: int) -> float | None:
        value = self.expectation(position, score)
        return None if value is None else value.number

    def verdict(self, step: Step) -> Verdict | None:
        if found := self.judgement(step):
            return Verdict(found.grade, found.regret.number, found.luck.number, found.source)
        return None

    def wanted(self, most: int) -> list[Position]:
        return self.unanswered(most)
