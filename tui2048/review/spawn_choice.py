"""The new tile that helps a player most, and the one that hurts most."""

from tui2048.game.rules import Spawn, place, spawns_in
from tui2048.review.judgement import expectation
from tui2048.solver.advice.advice import Advisor, NoAdviceError
from tui2048.solver.rules.board import Position


def best_spawn(advisor: Advisor, afterstate: Position) -> Spawn:
    """The 2 or 4, and its cell, that is worth most. Raises NoAdviceError if any has no value."""
    return max(spawns_in(afterstate), key=lambda spawn: _worth(advisor, place(afterstate, spawn)))


def worst_spawn(advisor: Advisor, afterstate: Position) -> Spawn:
    """The 2 or 4, and its cell, that is worth least. Raises NoAdviceError if any has no value."""
    return min(spawns_in(afterstate), key=lambda spawn: _worth(advisor, place(afterstate, spawn)))


def _worth(advisor: Advisor, position: Position) -> tuple[float, bool]:
    """A key to rank by. Where a goal is out of reach either way, a game's end is the worse."""
    advice = advisor.advise(position)
    if not advice.has_values:
        raise NoAdviceError("a moves-only table has no values, so it cannot rank new tiles")
    return expectation(position, 0, advice, advisor.goal).number, not position.is_dead
