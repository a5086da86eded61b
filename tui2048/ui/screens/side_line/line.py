"""The moves of a side line, and what is known about them. No widgets."""

from enum import StrEnum

from tui2048.game.record import Step, Turn, play_turn
from tui2048.game.rules import Spawn, slide
from tui2048.review.known_advice import KnownAdvice
from tui2048.solver.rules.board import Move, Position


class TileRule(StrEnum):
    """How the next new tile is chosen."""

    RANDOM = "random"
    BEST = "best"
    WORST = "worst"
    BY_HAND = "by hand"


class SideLine(KnownAdvice):
    """A turn is made in two halves, `move` and then `put`, because its tile may take a while."""

    def __init__(self, start: Position, goal: int | None, score: int) -> None:
        super().__init__(goal)
        self.start, self.start_score = start, score
        self.steps: list[Step] = []
        self.rule = TileRule.RANDOM
        self.pending: Move | None = None
        """The move from `position` that waits for its tile."""
        self._undone: list[Step] = []

    @property
    def position(self) -> Position:
        return self.steps[-1].after if self.steps else self.start

    @property
    def afterstate(self) -> Position | None:
        """Of the pending move."""
        slid = slide(self.position, self.pending) if self.pending else None
        return slid.afterstate if slid else None

    @property
    def score(self) -> int:
        return self.start_score + sum(step.points for step in self.steps)

    def move(self, move: Move) -> bool:
        """Whether it is legal."""
        self.pending = move if slide(self.position, move) else None
        return self.pending is not None

    def put(self, spawn: Spawn) -> Step:
        assert self.pending
        self.steps.append(play_turn(self.position, Turn(self.pending, spawn), len(self.steps) + 1))
        self.pending = None
        self._undone.clear()
        return self.steps[-1]

    def take_back_tile(self) -> None:
        """The last move is pending again."""
        if self.steps and not self.pending:
            self._undone.append(self.steps.pop())
            self.pending = self._undone[-1].turn.move

    def undo(self) -> None:
        self.take_back_tile()
        self.pending = None

    def redo(self) -> Step | None:
        if self.pending or not self._undone:
            return None
        self.steps.append(self._undone.pop())
        return self.steps[-1]

    def unanswered(self) -> Position | None:
        """The latest position without an answer."""
        positions = (self.position, *(step.before for step in reversed(self.steps)))
        return next((position for position in positions if position not in self.answers), None)
