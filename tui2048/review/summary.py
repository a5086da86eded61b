"""Reviews boiled down: a game to one row, and a game to its stages."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tui2048.game.verdict import Grade, least_certain
from tui2048.review.review import Review
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source


@dataclass(frozen=True, slots=True)
class Summary:
    board: Board
    goal: int | None
    source: Source
    is_finished: bool
    moves: int
    score: int
    largest_tile: int
    start_value: float | None
    end_value: float | None
    total_regret: float
    total_luck: float
    grade_counts: dict[Grade, int]

    @staticmethod
    def of(review: Review) -> "Summary":
        return Summary(
            board=review.board,
            goal=review.goal,
            source=review.source,
            is_finished=review.is_finished,
            moves=len(review.record.turns),
            score=review.score,
            largest_tile=review.largest_tile,
            start_value=review.start_value,
            end_value=review.end_value,
            total_regret=review.total_regret,
            total_luck=review.total_luck,
            grade_counts=review.grade_counts,
        )

    @property
    def judged_moves(self) -> int:
        return sum(self.grade_counts.values())

    @property
    def best_share(self) -> float | None:
        return self.grade_counts[Grade.BEST] / self.judged_moves if self.judged_moves else None


def by_board(summaries: Sequence[Summary]) -> dict[Board, list[Summary]]:
    """Figures from different boards do not compare, so means are taken board by board."""
    groups: dict[Board, list[Summary]] = {}
    for summary in summaries:
        groups.setdefault(summary.board, []).append(summary)
    return groups


class Stage(NamedTuple):
    """The moves played with one largest tile."""

    largest_tile: int
    moves: int
    best_share: float
    regret: float
    luck: float
    source: Source


def stages(review: Review) -> list[Stage]:
    """The first stage takes in all smaller tiles, which pass in a few moves."""
    smallest = review.largest_tile // 16
    found = []
    for tile, group in itertools.groupby(
        review.moves, lambda move: max(smallest, *move.position.tiles)
    ):
        moves = list(group)
        found.append(
            Stage(
                largest_tile=tile,
                moves=len(moves),
                best_share=sum(move.grade is Grade.BEST for move in moves) / len(moves),
                regret=sum(move.regret for move in moves),
                luck=sum(move.luck for move in moves),
                source=least_certain(move.source for move in moves),
            )
        )
    return found
