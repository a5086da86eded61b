"""A review without its moves, for tables of many games and for the cache of reviews."""

from collections.abc import Sequence
from dataclasses import dataclass

from tui2048.review.grades import Grade
from tui2048.review.judgement import Totals
from tui2048.review.verdict.verdict import Verdict
from tui2048.solver.rules.board import Board


@dataclass(frozen=True, slots=True)
class Summary:
    """What is kept of a review once its moves are let go."""

    board: Board
    goal: int | None
    is_finished: bool
    move_count: int
    moves_after_goal: int
    unknown_moves: int
    """How many of the other moves the game's record does not tell."""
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
        """How many moves went unjudged because no table had their values."""
        left_out = self.moves_after_goal + self.unknown_moves
        return self.move_count - left_out - self.totals.judged_moves


def comparable_groups(summaries: Sequence[Summary]) -> list[list[Summary]]:
    """The games of each board and goal: only within such a group can means be taken."""
    groups: dict[tuple[Board, int | None], list[Summary]] = {}
    for summary in summaries:
        groups.setdefault((summary.board, summary.goal), []).append(summary)
    return list(groups.values())


def player_verdicts(summaries: Sequence[Summary]) -> list[Verdict]:
    """One verdict for all the games of each board and goal."""
    groups = comparable_groups(summaries)
    return [Verdict.combined([game.verdict for game in group]) for group in groups]
