"""A whole game judged move by move, and split into luck and regret."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from tui2048.db.support.errors import InputError
from tui2048.game.record import Record, Step
from tui2048.review.grades import MISTAKE_MARKS, Grade
from tui2048.review.judgement import Judgement, Totals, expectation, judge
from tui2048.solver.advice.advice import Advice, Advisor, NoAdviceError
from tui2048.solver.advice.value import Value, least_certain
from tui2048.solver.rules.board import Board, Move, Position
from tui2048.solver.tables.source import Source


@dataclass(frozen=True, slots=True)
class ReviewedMove:
    """The floats are the public API. Whatever is shown comes from `judgement`."""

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
    _judgement: Judgement | None = field(default=None, compare=False, repr=False)
    """Its regret and luck each have their own source. None in a move that a caller made up."""

    @property
    def is_mistake(self) -> bool:
        """An inaccuracy or worse."""
        return self.grade in MISTAKE_MARKS

    @property
    def judgement(self) -> Judgement:
        if self._judgement:
            return self._judgement
        regret = Value.difference(self.regret, self.source)
        luck = Value.difference(self.luck, self.source)
        return Judgement(self.grade, regret, luck, self.source)


class Moment(NamedTuple):
    """The game between two moves."""

    position: Position
    score: int
    advice: Advice | None
    """None where no table has values. Then `expectation` is None too."""
    expectation: Value | None
    """The final score, or the goal's chance, with best play from here."""

    @property
    def expected(self) -> float | None:
        """The number alone, for the public API, JSON and the points of a chart."""
        return None if self.expectation is None else self.expectation.number


@dataclass(frozen=True, slots=True)
class Review:
    """With every move judged, `end_value == start_value + total_luck - total_regret`."""

    record: Record
    goal: int | None
    """The tile whose chance the values are, or None for points."""
    moments: tuple[Moment, ...]
    """The start, then one after each move."""
    moves: tuple[ReviewedMove, ...]
    """Those judged: not after the goal is made, nor where a value is lacking."""
    why_unvalued: str | None = None
    """Why the first position without values has none."""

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
    def moves_after_goal(self) -> int:
        return sum(moment.position.has_made(self.goal) for moment in self.moments[:-1])

    @property
    def start_value(self) -> float | None:
        return self.moments[0].expected

    @property
    def end_value(self) -> float | None:
        """The score, plus what is still to come if the game is unfinished."""
        return self.moments[-1].expected

    @property
    def totals(self) -> Totals:
        return Totals.of([move.judgement for move in self.moves], self.source)

    def running_totals(self) -> list[Totals]:
        """For each moment, those of the moves before it."""
        judgements = {move.number: move.judgement for move in self.moves}
        running = [Totals.of([])]
        for number in range(1, len(self.moments)):
            judgement = judgements.get(number)
            running.append(running[-1].plus(judgement) if judgement else running[-1])
        return running

    @property
    def total_regret(self) -> float:
        return self.totals.regret.number

    @property
    def total_luck(self) -> float:
        return self.totals.luck.number

    @property
    def source(self) -> Source:
        """The least certain of the values behind any figure here."""
        sources = {moment.advice.source for moment in self.moments if moment.advice}
        return least_certain(sources | {move.source for move in self.moves})

    @property
    def grade_counts(self) -> dict[Grade, int]:
        counts = Counter(move.grade for move in self.moves)
        return {grade: counts[grade] for grade in Grade}

    @property
    def best_share(self) -> float | None:
        """None if no move was judged."""
        return self.totals.best_share

    def worst_moves(self, count: int) -> list[ReviewedMove]:
        """The moves that cost most, the costliest first."""
        imperfect = (move for move in self.moves if move.grade is not Grade.BEST)
        return sorted(imperfect, key=lambda move: -move.regret)[:count]


def review_game(
    record: Record, advisor: Advisor, progress: Callable[[float], None] | None = None
) -> Review:
    """Judge a game. `progress` is called with the fraction done, and may raise to cancel.

    Raises InputError for an illegal move, and NoAdviceError if no position has a value.
    """
    if record.start.board != advisor.board:
        raise InputError(f"this game is on {record.start.board}, not {advisor.board}")
    steps = list(record.steps())
    moments, why_unvalued = _moments(record.start, steps, advisor, progress)
    moves = []
    for number, step in enumerate(steps, 1):
        before, after = moments[number - 1].advice, moments[number].advice
        if before and after and (judgement := judge(step, before, after, advisor.goal)):
            moves.append(_reviewed_move(number, step, before, judgement))
    return Review(record, advisor.goal, tuple(moments), tuple(moves), why_unvalued)


def _moments(
    start: Position, steps: list[Step], advisor: Advisor, progress: Callable[[float], None] | None
) -> tuple[list[Moment], str | None]:
    moments: list[Moment] = []
    first_error = None
    score = 0
    arrivals = [(start, 0)] + [(step.after, step.points) for step in steps]
    for position, points in arrivals:
        score += points
        try:
            moments.append(_moment(position, score, advisor.advise(position, start), advisor.goal))
        except NoAdviceError as error:
            first_error = first_error or error
            moments.append(Moment(position, score, None, None))
        if progress:
            progress(len(moments) / len(arrivals))
    # A dead position has a value without any table, so it does not count.
    if first_error and not any(moment.advice and moment.advice.best for moment in moments):
        raise first_error
    return moments, None if first_error is None else str(first_error)


def _moment(position: Position, score: int, advice: Advice, goal: int | None) -> Moment:
    if not advice.has_values:
        raise NoAdviceError(
            f"the {position.board} table holds moves only, and a review needs values; "
            f"run `tui2048 build-db --board {position.board}` without --moves-only"
        )
    return Moment(position, score, advice, expectation(position, score, advice, goal))


def _reviewed_move(number: int, step: Step, before: Advice, judgement: Judgement) -> ReviewedMove:
    played = step.turn.move
    is_best = judgement.grade is Grade.BEST
    return ReviewedMove(
        number=number,
        position=step.before,
        played=played,
        best=played if is_best else max(before.values, key=before.values.__getitem__),
        grade=judgement.grade,
        regret=judgement.regret.number,
        luck=judgement.luck.number,
        source=judgement.source,
        _judgement=judgement,
    )
