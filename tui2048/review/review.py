"""A game judged move by move, and split into luck and regret.

One `Review` serves a game in progress, a side line and a finished game. It reads the game's moves
and the advice that has been filed in it, and grows by a moment for each move that it can judge.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from tui2048.db.support.errors import InputError
from tui2048.game.game import Game
from tui2048.game.record import Record, Step
from tui2048.review.grades import Grade
from tui2048.review.judgement import Judgement, Moment, ReviewedMove, Totals, expectation, judge
from tui2048.review.summary import Summary
from tui2048.review.verdict.level import Evidence, estimate_skill
from tui2048.review.verdict.verdict import Verdict, samples_of
from tui2048.solver.advice.advice import Advice, Advisor, NoAdviceError
from tui2048.solver.advice.value import Value, least_certain
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.tables.source import Source


class Review:
    """A game's moves, each with its grade, regret and luck, and their totals.

    Where all of those are known, `end_value == start_value + total_luck - total_regret`.
    It follows its game through moves and undos. While some positions have no answer yet, its
    figures are those of the game up to the first of them.
    """

    def __init__(self, game: Game, goal: int | None, since: int = 0, head_start: int = 0) -> None:
        """The first `since` moves are left out, and must not be undone.

        `head_start` is the score at the game's start, for one that branches off another.
        """
        self.game, self.since = game, since
        self.goal = goal
        """The tile whose chance the values are, or None for points."""
        self.start = game.steps[since - 1].after if since else game.start
        self.start_score = head_start + sum(step.points for step in game.steps[:since])
        self.answers: dict[Position, Advice | str] = {}
        """Advice, or why there is none. Filed by position, a late answer cannot show on another."""
        self._moments: list[Moment] = []
        self._moves: tuple[ReviewedMove, ...] | None = None
        self._summary: Summary | None = None
        self._evidence: list[tuple[int, Evidence]] = []
        """The evidence as it stood each time that `skill` was asked, after how many moments."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Review):
            return NotImplemented
        return (self.goal, self.moments) == (other.goal, other.moments)

    def __repr__(self) -> str:
        return f"<Review of {len(self.steps)} moves on {self.board}>"

    def advice(self, position: Position) -> Advice | None:
        answer = self.answers.get(position)
        return answer if isinstance(answer, Advice) else None

    def expectation(self, position: Position, score: int) -> Value | None:
        """The final score to expect from a position, or the goal's chance, if it is known."""
        return self._expectation(position, score, _with_values(self.answers.get(position)))

    def judgement(self, step: Step) -> Judgement | None:
        """That of any step whose positions have answers, even if earlier ones have none yet."""
        before, after = (_with_values(self.answers.get(at)) for at in (step.before, step.after))
        return judge(step, before, after, self.goal) if before else None

    def forget_answers(self) -> None:
        """Start again, because another advisor is to judge the game."""
        self.answers, self._moments, self._evidence = {}, [], []
        self._moves = self._summary = None

    def unanswered(self, limit: int) -> list[Position]:
        """The positions to ask about next: the latest two if they lack answers, else the first."""
        steps = self.steps
        latest = [self.game.position]
        if steps:
            latest.append(steps[-1].before)
        if urgent := [position for position in latest if position not in self.answers]:
            return urgent
        first = len(self.moments)
        earlier = (step.before for step in steps[first : first + limit])
        return [position for position in earlier if position not in self.answers]

    @property
    def steps(self) -> Sequence[Step]:
        return self.game.steps[self.since :] if self.since else self.game.steps

    @property
    def moments(self) -> Sequence[Moment]:
        """The start, then one after each move, up to the first position with no answer yet."""
        self._follow_game()
        return self._moments

    @property
    def moves(self) -> tuple[ReviewedMove, ...]:
        """The judged moves: not those after the goal is made, unknown or without a value."""
        self._follow_game()
        if self._moves is None:
            self._moves = tuple(moment.move for moment in self._moments if moment.move)
        return self._moves

    @property
    def summary(self) -> Summary:
        """The review without its moves. It is worked out once, until the game changes."""
        self._follow_game()
        if self._summary is None:
            self._summary = self._summarise()
        return self._summary

    @property
    def verdict(self) -> Verdict:
        return self.summary.verdict

    @property
    def skill(self) -> Value | None:
        """The verdict's skill. It adds only the latest moves, so a key can afford to ask."""
        moments = self.moments
        counted, evidence = (
            self._evidence[-1] if self._evidence else (1, Evidence.of(self.board, []))
        )
        if counted < len(moments):
            latest = Evidence.of(self.board, samples_of(moments[counted - 1 :]))
            evidence = Evidence.total([evidence, latest])
            self._evidence.append((len(moments), evidence))
        skill = estimate_skill(self.board, self.goal, evidence)
        return None if skill is None else Value.difference(skill, self.totals.source)

    @property
    def totals(self) -> Totals:
        return self.moments[-1].totals

    def running_totals(self) -> list[Totals]:
        """For each moment, the totals of the judged moves before it.

        Unlike a moment's own totals, they take their source from those moves alone.
        """
        running, totals = [], Totals.of([])
        for moment in self.moments:
            if moment.move:
                totals = totals.plus(moment.move.judgement)
            running.append(totals)
        return running

    @property
    def record(self) -> Record:
        return self.game.record

    @property
    def board(self) -> Board:
        return self.start.board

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
    def total_regret(self) -> float:
        return self.totals.regret.number

    @property
    def total_luck(self) -> float:
        return self.totals.luck.number

    @property
    def source(self) -> Source:
        """The least certain of the values behind any figure here."""
        return self.totals.source

    @property
    def grade_counts(self) -> dict[Grade, int]:
        counts = Counter(move.grade for move in self.moves)
        return {grade: counts[grade] for grade in Grade}

    @property
    def best_share(self) -> float | None:
        """The share of the judged moves that were best. None if no move was judged."""
        return self.totals.best_share

    @property
    def why_unvalued(self) -> str | None:
        """Why the first position without values has none."""
        answers = (self.answers[moment.position] for moment in self.moments)
        return next((answer for answer in answers if isinstance(answer, str)), None)

    def worst_moves(self, count: int) -> list[ReviewedMove]:
        """The moves that cost most, the costliest first."""
        imperfect = (move for move in self.moves if move.grade is not Grade.BEST)
        return sorted(imperfect, key=lambda move: -move.regret)[:count]

    def moves_by_luck(self) -> list[ReviewedMove]:
        """The moves whose luck is known, from the unluckiest to the luckiest."""
        known = (move for move in self.moves if move.judgement.luck is not None)
        return sorted(known, key=lambda move: move.luck)

    def _expectation(self, position: Position, score: int, advice: Advice | None) -> Value | None:
        if advice:
            return expectation(position, score, advice, self.goal)
        return Value.exact(1.0) if position.has_made(self.goal) else None

    def _follow_game(self) -> None:
        """Drop the moments that were undone, and add those whose answers have come."""
        steps, moments = self.steps, self._moments
        while len(moments) > 1 and (
            len(moments) > len(steps) + 1 or moments[-1].step is not steps[len(moments) - 2]
        ):
            moments.pop()
            if self._evidence and self._evidence[-1][0] > len(moments):
                self._evidence.pop()
            self._moves = self._summary = None
        if not moments and self.start in self.answers:
            moments.append(self._first_moment())
        while 0 < len(moments) <= len(steps):
            step = steps[len(moments) - 1]
            if (answer := self.answers.get(step.after)) is None:
                break
            moments.append(self._moment_after(step, _with_values(answer)))
            self._moves = self._summary = None

    def _first_moment(self) -> Moment:
        start, score = self.start, self.start_score
        advice = _with_values(self.answers[start])
        totals = Totals.of([], advice.source if advice else Source.EXACT)
        return Moment(start, score, advice, self.expectation(start, score), totals)

    def _moment_after(self, step: Step, advice: Advice | None) -> Moment:
        previous = self._moments[-1]
        score, totals, move = previous.score + step.points, previous.totals, None
        if previous.advice and (judgement := judge(step, previous.advice, advice, self.goal)):
            number = self.since + len(self._moments)
            move = ReviewedMove.of(number, step, previous.advice, judgement)
            totals = totals.plus(judgement)
        elif advice:
            totals = totals._replace(source=least_certain((totals.source, advice.source)))
        expected = self._expectation(step.after, score, advice)
        return Moment(step.after, score, advice, expected, totals, step, move)

    def _summarise(self) -> Summary:
        moments = self._moments
        return Summary(
            board=self.board,
            goal=self.goal,
            is_finished=self.is_finished,
            move_count=len(moments) - 1,
            moves_after_goal=self.moves_after_goal,
            unknown_moves=sum(
                not (step.is_known or step.before.has_made(self.goal))
                for step in self.steps[: len(moments) - 1]
            ),
            score=self.score,
            largest_tile=self.largest_tile,
            start_value=self.start_value,
            end_value=self.end_value,
            totals=self.totals,
            grade_counts=self.grade_counts,
            verdict=Verdict.from_moments(moments, self.goal, self.record.times_ms),
        )


def review_game(
    record: Record,
    advisor: Advisor,
    progress: Callable[[float], None] | None = None,
    known: Mapping[Position, Advice | str] | None = None,
) -> Review:
    """Judge a whole game. `progress` is called with the fraction done, and may raise to cancel.

    `known` has answers that this advisor has given already, which are not asked for again.
    Raises InputError for an illegal move, and NoAdviceError if no position has a value.
    """
    if record.start.board != advisor.board:
        raise InputError(f"this game is on {record.start.board}, not {advisor.board}")
    review = Review(Game.from_record(record), advisor.goal)
    positions = [record.start, *(step.after for step in review.steps)]
    for done, position in enumerate(positions, 1):
        advice = _with_values(known.get(position)) if known else None
        review.answers[position] = advice or _values_or_why_not(advisor, position, record.start)
        if progress:
            progress(done / len(positions))
    # A dead position has a value without any table, so it does not count.
    has_values = any(moment.advice and moment.advice.best for moment in review.moments)
    if not has_values and (problem := review.why_unvalued):
        raise NoAdviceError(problem)
    return review


def _with_values(answer: Advice | str | None) -> Advice | None:
    return answer if isinstance(answer, Advice) and answer.has_values else None


def _values_or_why_not(advisor: Advisor, position: Position, origin: Position) -> Advice | str:
    try:
        advice = advisor.advise(position, origin)
    except NoAdviceError as error:
        return str(error)
    if advice.has_values:
        return advice
    return (
        f"the {position.board} table holds moves only, and a review needs values; "
        f"run `tui2048 build-db --board {position.board}` without --moves-only"
    )
