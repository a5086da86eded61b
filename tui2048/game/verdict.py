"""One move judged: what it cost, and what the spawn after it gave."""

from dataclasses import dataclass
from enum import StrEnum

from tui2048.game.record import Step
from tui2048.solver.advice import Advice, Source
from tui2048.solver.board import Move


class Grade(StrEnum):
    BEST = "best"
    GOOD = "good"
    INACCURACY = "inaccuracy"
    MISTAKE = "mistake"
    BLUNDER = "blunder"


_LEAST_SHARE = {Grade.GOOD: 0.999, Grade.INACCURACY: 0.99, Grade.MISTAKE: 0.9}


def grade(advice: Advice, played: Move) -> Grade:
    """By the played move's value as a share of the best."""
    if played in advice.best_moves:
        return Grade.BEST
    share = advice.values[played] / advice.value
    return next((name for name, least in _LEAST_SHARE.items() if share >= least), Grade.BLUNDER)


@dataclass(frozen=True, slots=True)
class Verdict:
    grade: Grade
    regret: float
    """The best move's value minus the played one's."""
    luck: float
    """The value after the spawn minus the value expected before it."""
    source: Source


def judge(step: Step, before: Advice, after: Advice, goal: int | None) -> Verdict:
    """Judge a step from the advice for its two positions. Both must have values."""
    played = step.turn.move
    if goal is None:
        outcome = step.points + after.value
    else:
        outcome = 1.0 if max(step.after.tiles) >= goal else after.value
    return Verdict(
        grade=grade(before, played),
        regret=before.value - before.values[played],
        luck=outcome - before.values[played],
        source=regret_source(before, played),
    )


def regret_source(advice: Advice, played: Move) -> Source:
    """The less certain of the sources of the two values that a regret compares."""
    return max(advice.source, advice.sources[played], key=list(Source).index)
