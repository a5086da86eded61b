"""What screens, reviews and commands ask an advisor, and its answer. No numba here."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

from tui2048.db.support.errors import Tui2048Error
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board, Move, Position
from tui2048.solver.tables.source import Source


class NoAdviceError(Tui2048Error):
    """Nothing that is installed can value the position. The message says what to build."""


@dataclass(frozen=True, slots=True)
class Advice:
    """What each move is worth in one position: points still to come, or a goal's chance.

    The floats are the public API. Whatever is shown comes from the methods that return a Value.
    """

    best: Move | None
    """None when the game is over."""
    values: Mapping[Move, float]
    """For each legal move. Empty when the game is over, or when only the hint is known."""
    sources: Mapping[Move, Source]
    """For each move in `values`."""
    source: Source
    """The source of the best move's value."""
    precision: float = 0.0
    """Values no further apart than this are a tie."""
    is_chosen_by_points: bool = field(default=False, repr=False)
    """Whether `best` has the most points to come, since a goal's chances do not choose a move."""
    margins: Mapping[Move, float] = field(default_factory=dict, repr=False)
    """For each move in `values`, if the estimator had a part: see `regret_margin`."""
    leaving_moves: tuple[Move, ...] = field(default=(), repr=False)
    """Those that a partial table lacks, with no estimator. Each is worth at least its points."""
    least_regrets: Mapping[Move, float] = field(default_factory=dict, repr=False)
    """If `is_proven`: what each move that the table lacks is proven to lose, at least."""

    @property
    def is_proven(self) -> bool:
        """Whether `best` is the true best move, even if another move's value is not exact."""
        return self.best is not None and self.source is Source.EXACT

    @property
    def has_values(self) -> bool:
        return self.best is None or bool(self.values)

    @property
    def is_beyond_table(self) -> bool:
        """Whether this is only a hint by points, in a game that has left its goal's table."""
        return self.is_chosen_by_points and not self.values

    @property
    def value(self) -> float:
        """The position's value, 0 when the game is over. Only for advice that `has_values`."""
        return 0.0 if self.best is None else max(self.values.values())

    @property
    def best_moves(self) -> tuple[Move, ...]:
        """`best` and every move that ties with it."""
        if not self.values:
            return () if self.best is None else (self.best,)
        floor = self.value - self.precision
        return tuple(move for move, value in self.values.items() if value >= floor)

    @property
    def hinted_moves(self) -> tuple[Move, ...]:
        """Those to point to: the best moves, unless points have chosen among them."""
        return (self.best,) if self.best and self.is_chosen_by_points else self.best_moves

    @property
    def best_value(self) -> Value:
        return Value(self.value, self.source)

    def value_of(self, move: Move) -> Value:
        return Value(self.values[move], self.sources[move])

    def regret_of(self, move: Move) -> Value:
        return self.best_value - self.value_of(move)

    def regret_margin(self, move: Move) -> float:
        """How far an estimated regret may be off. It is closer than this 19 times in 20.

        0 where the estimator had no part. For the hint, it is the most that a rival may gain.
        """
        if not self.margins or self.best is None:
            return 0.0
        if self.source is Source.EXACT and move == self.best:
            return 0.0
        if move != self.best:
            return math.hypot(self.margins[move], self.margins[self.best])
        rivals = (rival for rival in self.values if rival != move)
        gains = (self.regret_margin(rival) - (self.value - self.values[rival]) for rival in rivals)
        return max([0.0, *gains])


class Advisor(Protocol):
    """Values positions of one board. Safe to call from any thread."""

    @property
    def board(self) -> Board: ...

    @property
    def goal(self) -> int | None:
        """The tile whose chance the values are, or None for points."""

    @property
    def fingerprint(self) -> str:
        """Differs between two advisors whose stored values, or their order, differ."""

    def advise(self, position: Position, origin: Position | None = None) -> Advice:
        """Value each move, or raise NoAdviceError or DamagedTableError.

        `origin` is the first position of the game that led here, if there is one. A moves-only
        table needs it to know that it holds the position.
        """

    def hint(self, position: Position, origin: Position | None = None) -> Advice:
        """`advise`, but where a game has left a corridor, it may give a move with no values."""

    def value_of_new_game(self) -> Value:
        """What a new game is worth before its first two tiles, or raise NoAdviceError."""
