"""A review condensed to one row, or to one row per phase of the game."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tui2048.review.grades import Grade
from tui2048.review.judgement import Totals
from tui2048.review.review import Review
from tui2048.review.verdict.verdict import Verdict
from tui2048.solver.rules.board import Board


@dataclass(frozen=True, slots=True)
class Summary:
    """What a batch keeps of each review."""

    board: Board
    goal: int | None
    is_finished: bool
    move_count: int
    moves_after_goal: int
    score: int
    largest_tile: int
    start_value: float | None
    end_value: float | None
    totals: Totals
    grade_counts: dict[Grade, int]
    verdict: Verdict

    @property
    def is_unjudged(self) -> bool:
        """Whether moves were played and none was judged, so that the totals mean nothing."""
        return self.move_count > 0 and not self.totals.judged_moves

    @property
    def unvalued_moves(self) -> int:
        """Those that a table could have judged, and none did."""
        return self.move_count - self.moves_after_goal - self.totals.judged_moves

    @staticmethod
    def of(review: Review) -> "Summary":
        return Summary(
            board=review.board,
            goal=review.goal,
            is_finished=review.is_finished,
            move_count=len(review.record.turns),
            moves_after_goal=review.moves_after_goal,
            score=review.score,
            largest_tile=review.largest_tile,
            start_value=review.start_value,
            end_value=review.end_value,
            totals=review.totals,
            grade_counts=review.grade_counts,
            verdict=Verdict.of(review),
        )


def comparable_groups(summaries: Sequence[Summary]) -> list[list[Summary]]:
    """Means are taken for each board and goal apart."""
    groups: dict[tuple[Board, int | None], list[Summary]] = {}
    for summary in summaries:
        groups.setdefault((summary.board, summary.goal), []).append(summary)
    return list(groups.values())


def player_verdicts(summaries: Sequence[Summary]) -> list[Verdict]:
    """One for all the games of each board and goal."""
    groups = comparable_groups(summaries)
    return [Verdict.combined([game.verdict for game in group]) for group in groups]


class Phase(NamedTuple):
    """The moves played with one largest tile."""

    largest_tile: int
    totals: Totals


def phases(review: Review) -> list[Phase]:
    """The first phase includes all smaller tiles, which last only a few moves."""
    first_tile = review.largest_tile // 16
    groups = itertools.groupby(review.moves, lambda move: max(first_tile, *move.position.tiles))
    return [Phase(tile, Totals.of([move.judgement for move in moves])) for tile, moves in groups]
