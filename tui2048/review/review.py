"""A whole game judged move by move, and split into luck and regret."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from tui2048.db.support.errors import InputError
from tui2048.game.record import Record, Step
from tui2048.game.verdict import MISTAKE_MARKS, Grade, judge, least_certain, outlook
from tui2048.solver.advice.advice import Advice, Advisor, NoAdviceError
from tui2048.solver.rules.board import Board, Move, Position
from tui2048.solver.tables.source import Source


@dataclass(frozen=True, slots=True)
class ReviewedMove:
    number: int
    """The first move is 1."""
    position: Position
    """Before the move."""
    played: Move
    best: Move
    """The played move itself, if it ties for best."""
    grade: Grade
    regret: float
    """The best move's value minus the played one's."""
    luck: float
    """The value after the spawn minus the value expected before it."""
    source: Source
    """The least certain of the values behind `regret` and `luck`."""

    @property
    def is_mistake(self) -> bool:
        """An inaccuracy or worse."""
        return self.grade in MISTAKE_MARKS


class Moment(NamedTuple):
    """The game between two moves."""

    position: Position
    score: int
    advice: Advice | None
    """None where no table has values, and so is `expected`."""
    expected: float | None
    """The final score, or the goal's chance, with best play from here."""


@dataclass(frozen=True, slots=True)
class Review:
    """With every move judged, `end_value == start_value + total_luck - total_regret`."""

    record: Record
    goal: int | None
    """The tile whose chance the values are, or None for points."""
    moments: tuple[Moment, ...]
    """The start, then one after each move."""
    moves: tuple[ReviewedMove, ...]
    """Every move, but for those into or out of a position that no table has values for."""

    @property
    def board(self) -> Board:
        return self.record.start.board

    @property
    def score(self) -> int:
        return self.moments[-1].score

    @property
    def largest_tile(self) -> int:
        return max(self.moments[-1].position.tiles)

    @property
    def is_finished(self) -> bool:
        return self.moments[-1].position.is_dead

    @property
    def start_value(self) -> float | None:
        return self.moments[0].expected

    @property
    def end_value(self) -> float | None:
        """A finished game's score; for an unfinished one, with what is still to come."""
        return self.moments[-1].expected

    @property
    def total_regret(self) -> float:
        return math.fsum(move.regret for move in self.moves)

    @property
    def total_luck(self) -> float:
        return math.fsum(move.luck for move in self.moves)

    @property
    def source(self) -> Source:
        """The least certain of the values behind any figure here."""
        values = {moment.advice.source for moment in self.moments if moment.advice}
        return least_certain(values | {move.source for move in self.moves})

    @property
    def grade_counts(self) -> dict[Grade, int]:
        counts = Counter(move.grade for move in self.moves)
        return {grade: counts[grade] for grade in Grade}

    @property
    def best_share(self) -> float | None:
        """None if no move was judged."""
        return self.grade_counts[Grade.BEST] / len(self.moves) if self.moves else None

    def regret_so_far(self) -> list[float]:
        """One for each moment."""
        regrets = {move.number: move.regret for move in self.moves}
        return list(accumulate(regrets.get(number, 0.0) for number in range(len(self.moments))))

    def worst_moves(self, count: int) -> list[ReviewedMove]:
        """The moves that cost most, the costliest first."""
        imperfect = (move for move in self.moves if move.grade is not Grade.BEST)
        return sorted(imperfect, key=lambda move: -move.regret)[:count]


def review_game(
    record: Record, advisor: Advisor, progress: Callable[[float], None] | None = None
) -> Review:
    """Judge a game. `progress` is told the share done, and may raise to give up.

    Raises InputError for an illegal move, and NoAdviceError if no position has a value.
    """
    if record.start.board != advisor.board:
        raise InputError(f"this game is on {record.start.board}, not {advisor.board}")
    steps = list(record.steps())
    moments = _moments(record.start, steps, advisor, progress)
    moves = (
        _reviewed(number, step, before.advice, after.advice, advisor.goal)
        for number, (step, before, after) in enumerate(
            zip(steps, moments, moments[1:], strict=False), 1
        )
        if before.advice and after.advice
    )
    return Review(record, advisor.goal, tuple(moments), tuple(moves))


def _moments(
    start: Position, steps: list[Step], advisor: Advisor, progress: Callable[[float], None] | None
) -> list[Moment]:
    moments: list[Moment] = []
    refusal = None
    score = 0
    for position, points in [(start, 0), *((step.after, step.points) for step in steps)]:
        score += points
        try:
            moments.append(_valued(position, score, advisor.advise(position, start), advisor.goal))
        except NoAdviceError as error:
            refusal = refusal or error
            moments.append(Moment(position, score, None, None))
        if progress:
            progress(len(moments) / (len(steps) + 1))
    # That a dead position is worth nothing says nothing about the game.
    if refusal and not any(moment.advice and moment.advice.best for moment in moments):
        raise refusal
    return moments


def _valued(position: Position, score: int, advice: Advice, goal: int | None) -> Moment:
    if not advice.has_values:
        raise NoAdviceError(
            f"the {position.board} table holds moves only, and a review needs values; "
            f"run `tui2048 build-db --board {position.board}` without --moves-only"
        )
    return Moment(position, score, advice, outlook(position, score, advice, goal))


def _reviewed(
    number: int, step: Step, before: Advice, after: Advice, goal: int | None
) -> ReviewedMove:
    verdict = judge(step, before, after, goal)
    played = step.turn.move
    best = (
        played if verdict.grade is Grade.BEST else max(before.values, key=before.values.__getitem__)
    )
    figures = verdict.grade, verdict.regret, verdict.luck, verdict.source
    return ReviewedMove(number, step.before, played, best, *figures)
