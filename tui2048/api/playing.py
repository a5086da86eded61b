"""The public Game, which starts from whatever the rest of the API takes."""

import re
from typing import Self, cast

from tui2048.api.inputs import (
    BoardLike,
    GoalLike,
    PositionLike,
    RecordLike,
    as_board,
    as_goal,
    as_position,
    as_record,
    is_pair_of_sides,
)
from tui2048.game import game
from tui2048.solver.rules.board import DEFAULT_BOARD, Board, Position

# Not with a leading zero, which starts a hexadecimal code.
_BOARD_NAME = re.compile(r"\s*[1-9][0-9]*\s*[x×]\s*[0-9]+\s*", re.IGNORECASE)


class Game(game.Game):
    """Starts from a random opening on a board, or from a position at score 0.

    The same seed and the same moves give the same game, whatever was undone in between.
    """

    def __init__(
        self,
        start: BoardLike | PositionLike = DEFAULT_BOARD,
        seed: int | None = None,
        *,
        goal: GoalLike | None = None,
    ) -> None:
        super().__init__(_as_start(start), seed, goal=as_goal(goal))
        if self.goal is not None:
            self.start.board.check_goal(self.goal)

    @classmethod
    def from_record(cls, record: RecordLike, seed: int | None = None) -> Self:
        return super().from_record(as_record(record), seed)


def _as_start(start: BoardLike | PositionLike) -> Board | Position:
    is_name = isinstance(start, str) and _BOARD_NAME.fullmatch(start)
    if isinstance(start, Board) or is_name or is_pair_of_sides(start):
        return as_board(cast(BoardLike, start))
    return as_position(start)
