"""The moves of a side line, and their review. No widgets."""

from collections.abc import Sequence
from enum import StrEnum

from tui2048.game.game import Game
from tui2048.game.record import Step, Turn
from tui2048.game.rules import Spawn, slide
from tui2048.review.review import Review
from tui2048.solver.rules.board import Move, Position


class TileRule(StrEnum):
    """How the next new tile is chosen."""

    RANDOM = "random"
    BEST = "best"
    WORST = "worst"
    BY_HAND = "by hand"


class SideLine:
    """A turn is made in two halves, `move` and then `put`, because its tile may take a while."""

    def __init__(self, start: Position, goal: int | None, score: int) -> None:
        self.start, self.goal = start, goal
        self.rule = TileRule.RANDOM
        self.pending: Move | None = None
        """The move from `position` that waits for its tile."""
        self._game = Game(start)
        self.review = Review(self._game, goal, head_start=score)

    @property
    def steps(self) -> Sequence[Step]:
        return self._game.steps

    @property
    def position(self) -> Position:
        return self._game.position

    @property
    def afterstate(self) -> Position | None:
        """The board after the pending move."""
        slid = slide(self.position, self.pending) if self.pending else None
        return slid.afterstate if slid else None

    @property
    def score(self) -> int:
        return self.review.start_score + self._game.score

    def move(self, move: Move) -> bool:
        """Begin a turn, and return whether the move is legal."""
        self.pending = move if slide(self.position, move) else None
        return self.pending is not None

    def put(self, spawn: Spawn) -> Step:
        assert self.pending
        step = self._game.play_turn(Turn(self.pending, spawn))
        self.pending = None
        return step

    def take_back_tile(self) -> None:
        """Make the last move pending again."""
        if not self.pending and (step := self._game.undo()):
            self.pending = step.turn.move

    def undo(self) -> None:
        self.take_back_tile()
        self.pending = None

    def redo(self) -> Step | None:
        return None if self.pending else self._game.redo()
