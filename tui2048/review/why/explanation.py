"""What an explanation holds: plain data, for screens and reports to show. No numpy here.

For a goal, every value is the goal's chance, and moves score no points.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias

from tui2048.db.support.errors import InputError
from tui2048.game.rules import Spawn
from tui2048.review.facts.vocabulary import Fact
from tui2048.solver.advice.advice import Advice
from tui2048.solver.advice.value import Value, least_certain
from tui2048.solver.rules.board import Move, Position

LOOKAHEAD_MOVES = 10
"""How many moves are played by the hints, after the one that is explained."""


@dataclass(frozen=True, slots=True)
class NewTile:
    """A tile that can appear in an afterstate."""

    spawn: Spawn
    chance: float
    position: Position
    """The afterstate with the tile in it."""
    value: Value
    """The value of `position`."""
    loss: Value
    """How far the player then stands below the best move's value. Negative for a lucky tile."""
    reply: Move | None
    """The hint in `position`, or None if the game is over."""

    def ends_game(self, goal: int | None) -> bool:
        """Whether no move is left after this tile, and the goal is not made."""
        return self.position.is_dead and not self.position.has_made(goal)


@dataclass(frozen=True, slots=True)
class Outlook:
    """What follows one legal move."""

    move: Move
    value: Value
    points: int
    afterstate: Position
    spawns: tuple[NewTile, ...]
    """The tiles that can appear, by empty cell, a 2 before a 4. See `is_whole`."""
    risk: tuple[Value, ...]
    """At index `i`, up to LOOKAHEAD_MOVES: the chance that the game is over within `i` more moves.

    It is exact if every line was followed, an estimate if some were sampled or guessed, and a
    bound if some lead where nothing installed has a hint.
    """
    tile_chance: Value | None
    """The chance of making the explanation's `next_tile`, by playing for it from here on."""

    @property
    def is_whole(self) -> bool:
        """Whether no tile is left out of `spawns`, as those are that lead out of the table."""
        return len(self.spawns) == 2 * self.afterstate.tiles.count(0)


@dataclass(frozen=True, slots=True)
class Line:
    """A run of new tiles, each answered by its `reply`, that starts in a move's afterstate."""

    steps: tuple[NewTile, ...]
    """Each `chance` is that of the one tile."""
    critical_step: int
    """The index of the step with the loss. Any later steps show how the game then ends."""
    chance: float
    """The chance of the steps up to and including the critical one."""

    @property
    def costliest_step(self) -> int:
        """The index of the step that adds most to the loss."""
        losses = [0.0, *(step.loss.number for step in self.steps)]
        return max(range(len(self.steps)), key=lambda index: losses[index + 1] - losses[index])


class Cause(StrEnum):
    """What accounts for the gap between two moves."""

    TIE = "tie"
    """There is no gap."""
    GOAL = "goal"
    """The best move makes the goal at once."""
    LINE = "line"
    """One short run of new tiles accounts for at least half."""
    RISK = "risk"
    """The game ends sooner, in too many ways to name one."""
    SETBACKS = "setbacks"
    """Large losses come sooner, in too many ways to name one."""
    NONE = "none"
    """Nothing within LOOKAHEAD_MOVES moves accounts for half."""


@dataclass(frozen=True, slots=True)
class Comparison:
    """The best move beside another."""

    best: Outlook
    other: Outlook
    gap: Value
    cause: Cause
    line: Line | None
    """The line that hurts most after the other move. None if no line stands out."""
    sentences: tuple[str, ...]
    """The facts on the board, then the odds."""
    facts: tuple[Fact, ...] = ()
    """Those that the sentences name."""
    risk_moves: int | None = None
    """The index of the risks that the sentences give, if they give any."""

    @property
    def line_share(self) -> Value | None:
        """The line's chance times its loss, over the gap. Above 1 if lucky tiles repay some."""
        if self.line is None:
            return None
        loss = self.line.steps[self.line.critical_step].loss
        source = least_certain((loss.source, self.gap.source))
        return Value.difference(self.line.chance * loss.number / self.gap.number, source)


@dataclass(frozen=True, slots=True)
class Explanation:
    position: Position
    goal: int | None
    advice: Advice
    moves: Mapping[Move, Outlook]
    """An outlook for each legal move, so none when the game is over."""
    comparisons: Mapping[Move, Comparison]
    """One for each legal move but the best, from the highest value to the lowest."""
    next_tile: int | None
    """The tile whose chance each outlook has, if a table for it answered."""

    def against(self, move: Move | None = None) -> Comparison | None:
        """The best move beside this one. None if there is no second legal move.

        With no move, or the best one, it is set beside the first that is worse, if any is.
        """
        if move is not None and move not in self.moves:
            raise InputError(f"{move} is not a legal move in {self.position}")
        if move and move in self.comparisons:
            return self.comparisons[move]
        rivals = self.comparisons.values()
        return min(rivals, key=lambda rival: rival.cause is Cause.TIE, default=None)


Explained: TypeAlias = Mapping[int, Explanation]
"""The explanations of some moves of a game, by their numbers."""
