"""A game as its first position and every move and spawn, wherever it was played."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from tui2048.db.support.errors import InputError
from tui2048.game.rules import Spawn, place, slide
from tui2048.solver.rules.board import Move, Position


class Turn(NamedTuple):
    move: Move
    spawn: Spawn


@dataclass(frozen=True, slots=True)
class Step:
    """A turn with the positions before and after it."""

    before: Position
    turn: Turn
    points: int
    after: Position
    """The position after the move and its spawn."""
    is_known: bool = field(default=True, kw_only=True)
    """False if the record does not tell the move. `turn` is then one of those that fit."""

    @property
    def played(self) -> Move | None:
        """The move, or None if it is unknown."""
        return self.turn.move if self.is_known else None


def play_turn(position: Position, turn: Turn, number: int) -> Step:
    """Play a recorded turn, or raise InputError saying what is wrong with move `number`."""
    slid = slide(position, turn.move)
    if slid is None:
        raise InputError(f"move {number}: {turn.move} changes nothing in {position}")
    if not 0 <= turn.spawn.cell < len(position.tiles):
        raise InputError(f"move {number}: the new tile is off the board")
    if slid.afterstate.tiles[turn.spawn.cell]:
        raise InputError(f"move {number}: the new tile lands on another tile")
    if turn.spawn.tile not in (2, 4):
        raise InputError(f"move {number}: a new tile is a 2 or a 4, not {turn.spawn.tile}")
    return Step(position, turn, slid.points, place(slid.afterstate, turn.spawn))


@dataclass(frozen=True, slots=True)
class Record:
    """Two records are equal if they hold the same moves and spawns, whatever the goal and times."""

    start: Position
    turns: tuple[Turn, ...] = ()
    goal: int | None = field(default=None, kw_only=True, compare=False)
    """What the game was played for. None if for points, or if its file does not say."""
    times_ms: tuple[int | None, ...] = field(default=(), kw_only=True, compare=False)
    """For each turn, how long the player took over it, or None if that is not known."""
    unknown_moves: frozenset[int] = field(default=frozenset(), kw_only=True, compare=False)
    """The numbers, from 1, of the turns that are only one of several that fit the positions."""

    def __post_init__(self) -> None:
        count = len(self.turns)
        object.__setattr__(self, "times_ms", (*self.times_ms, *[None] * count)[:count])

    def steps(self) -> Iterator[Step]:
        position = self.start
        for number, turn in enumerate(self.turns, 1):
            step = play_turn(position, turn, number)
            yield replace(step, is_known=False) if number in self.unknown_moves else step
            position = step.after

    def positions(self) -> Iterator[Position]:
        """The start, then the one after each turn."""
        yield self.start
        yield from (step.after for step in self.steps())
