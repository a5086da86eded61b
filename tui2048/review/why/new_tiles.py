"""The new tiles that can follow a move, and what each is worth."""

from tui2048.game.rules import Spawn, place, slide
from tui2048.review.judgement import expectation
from tui2048.review.why.explanation import NewTile
from tui2048.solver.advice.advice import Advice, Advisor, NoAdviceError
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Move, Position
from tui2048.solver.rules.starts import SPAWN_CHANCES


def advice_with_values(advisor: Advisor, position: Position) -> Advice:
    advice = advisor.advise(position)
    if not advice.has_values:
        raise NoAdviceError("a moves-only table has no values, so it cannot say why")
    return advice


def played(position: Position, move: Move, goal: int | None) -> tuple[Position, int]:
    """The afterstate of a legal move, and the points that count towards its value."""
    slid = slide(position, move)
    assert slid is not None
    return slid.afterstate, 0 if goal else slid.points


def spawns_in(afterstate: Position) -> dict[Spawn, float]:
    """Each with its chance."""
    empty = [cell for cell, tile in enumerate(afterstate.tiles) if not tile]
    return {
        Spawn(cell, tile): chance / len(empty)
        for cell in empty
        for tile, chance in SPAWN_CHANCES.items()
    }


def new_tiles(advisor: Advisor, afterstate: Position, par: Value) -> tuple[NewTile, ...]:
    """`par` is the best move's value, less the points scored on the way to this afterstate."""
    tiles = []
    for spawn, chance in spawns_in(afterstate).items():
        position = place(afterstate, spawn)
        advice = advice_with_values(advisor, position)
        value = expectation(position, 0, advice, advisor.goal)
        tiles.append(NewTile(spawn, chance, position, value, par - value, advice.best))
    return tuple(tiles)


def upright(position: Position) -> Position:
    """As the solver takes it, with the longer side across."""
    return position if position.width >= position.height else position.transposed()
