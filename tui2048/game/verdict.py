"""One move judged: what it cost, and what the spawn after it gave."""

from collections.abc import Container, Iterable
from dataclasses import dataclass
from enum import StrEnum

from tui2048.game.record import Step
from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Move, Position
from tui2048.solver.tables.source import Source


class Grade(StrEnum):
    BEST = "best"
    GOOD = "good"
    INACCURACY = "inaccuracy"
    MISTAKE = "mistake"
    BLUNDER = "blunder"


MISTAKE_MARKS = {Grade.INACCURACY: "·", Grade.MISTAKE: "?", Grade.BLUNDER: "‼"}
"""The grades that count as mistakes, from the mildest."""

_LEAST_SHARE = {Grade.GOOD: 0.999, Grade.INACCURACY: 0.99, Grade.MISTAKE: 0.9}


def grade(advice: Advice, played: Move) -> Grade:
    """By the played move's value as a share of the best."""
    if played in advice.best_moves:
        return Grade.BEST
    share = advice.values[played] / advice.value
    return next((name for name, least in _LEAST_SHARE.items() if share >= least), Grade.BLUNDER)


def worst_mistake(grades: Container[Grade | None]) -> Grade | None:
    return next((grade for grade in reversed(MISTAKE_MARKS) if grade in grades), None)


def outlook(position: Position, score: int, advice: Advice, goal: int | None) -> float:
    """The final score to expect with best play, or the goal's chance."""
    if goal is None:
        return score + advice.value
    return 1.0 if max(position.tiles) >= goal else advice.value


@dataclass(frozen=True, slots=True)
class Verdict:
    grade: Grade
    regret: float
    """The best move's value minus the played one's."""
    luck: float
    """The value after the spawn minus the value expected before it."""
    source: Source
    """The least certain of the values behind both."""


def judge(step: Step, before: Advice, after: Advice, goal: int | None) -> Verdict:
    """Judge a step from the advice for its two positions. Both must have values."""
    played = step.turn.move
    return Verdict(
        grade=grade(before, played),
        regret=before.value - before.values[played],
        luck=outlook(step.after, step.points, after, goal) - before.values[played],
        source=least_certain((regret_source(before, played), after.source)),
    )


def regret_source(advice: Advice, played: Move) -> Source:
    """The less certain of the sources of the two values that a regret compares."""
    return least_certain((advice.source, advice.sources[played]))


def least_certain(sources: Iterable[Source]) -> Source:
    return max(sources, key=list(Source).index, default=Source.EXACT)
