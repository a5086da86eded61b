"""A game in progress, and the goals that a player is offered for one."""

import random
from collections.abc import Sequence
from dataclasses import replace
from typing import Self

from tui2048.db.support.errors import InputError
from tui2048.game import rules
from tui2048.game.record import Record, Step, Turn, play_turn
from tui2048.solver.rules.board import DEFAULT_BOARD, Board, Move, Position


class Game:
    """Starts from a random opening on a board, or from a position at score 0.

    The same seed and the same moves give the same game, whatever was undone in between.
    """

    def __init__(
        self,
        start: Board | Position = DEFAULT_BOARD,
        seed: int | None = None,
        *,
        goal: int | None = None,
    ) -> None:
        self.seed = random.SystemRandom().getrandbits(48) if seed is None else seed
        if isinstance(start, Board):
            start = rules.random_opening(start, self._rng(0))
        start.check()
        self.start = start
        self.goal = goal
        self._score = 0
        self._times_ms: list[int | None] = []
        self._steps: list[Step] = []
        self._undone: list[Step] = []

    @classmethod
    def from_record(cls, record: Record, seed: int | None = None) -> Self:
        """The game after its last recorded move. Raises InputError at an illegal one."""
        game = cls(record.start, seed, goal=record.goal)
        for step, time_ms in zip(record.steps(), record.times_ms, strict=True):
            game._advance(step, time_ms)
        return game

    @property
    def position(self) -> Position:
        return self._steps[-1].after if self._steps else self.start

    @property
    def score(self) -> int:
        return self._score

    @property
    def legal_moves(self) -> tuple[Move, ...]:
        return rules.legal_moves(self.position)

    @property
    def is_over(self) -> bool:
        return self.position.is_dead

    @property
    def steps(self) -> Sequence[Step]:
        """The moves played and not undone, in order."""
        return self._steps

    @property
    def times_ms(self) -> Sequence[int | None]:
        """For each of `steps`, how long the player took over it, if that is known."""
        return self._times_ms

    @property
    def record(self) -> Record:
        turns = tuple(step.turn for step in self._steps)
        unknown = frozenset(n for n, step in enumerate(self._steps, 1) if not step.is_known)
        times_ms = tuple(self._times_ms)
        return Record(self.start, turns, goal=self.goal, times_ms=times_ms, unknown_moves=unknown)

    def play(self, move: Move | str, *, time_ms: int | None = None) -> Step | None:
        """Move and spawn a tile. None, and nothing happens, if the move changes nothing."""
        try:
            move = Move(move)
        except ValueError:
            raise InputError(f"{move!r} is not a move: left, right, up or down") from None
        if self._undone and self._undone[-1].turn.move is move:
            return self._advance(replace(self._undone.pop(), is_known=True), time_ms)
        before = self.position
        slid = rules.slide(before, move)
        if slid is None:
            return None
        self._undone.clear()
        spawn = rules.random_spawn(slid.afterstate, self._rng(len(self._steps) + 1))
        after = rules.place(slid.afterstate, spawn)
        return self._advance(Step(before, Turn(move, spawn), slid.points, after), time_ms)

    def play_turn(self, turn: Turn, *, time_ms: int | None = None) -> Step:
        """Move, with a spawn that is given. Raises InputError if either is illegal."""
        step = play_turn(self.position, turn, len(self._steps) + 1)
        self._undone.clear()
        return self._advance(step, time_ms)

    def undo(self) -> Step | None:
        """Take back the last move and return it, or None at the start."""
        if not self._steps:
            return None
        step = self._steps.pop()
        self._times_ms.pop()
        self._undone.append(step)
        self._score -= step.points
        return step

    def redo(self) -> Step | None:
        """Play the move last taken back, with the same spawn. None if there is none."""
        return self._advance(self._undone.pop(), None) if self._undone else None

    def _advance(self, step: Step, time_ms: int | None) -> Step:
        self._steps.append(step)
        self._times_ms.append(time_ms)
        self._score += step.points
        return step

    def _rng(self, move_number: int) -> random.Random:
        # Seeded per move, so that undoing a move cannot get it a different spawn.
        return random.Random(f"{self.seed}/{move_number}")


def usual_goals(board: Board) -> list[int]:
    """Each of the four largest tiles, alone and with the next one or two of them. Easiest first."""
    tiles = [board.max_tile >> halvings for halvings in range(4)]
    runs = {sum(tiles[first : first + count]) for first in range(4) for count in (1, 2, 3)}
    return sorted(filter(board.allows_goal, runs))
