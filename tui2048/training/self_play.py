"""Positions that real play meets, from simulated players who make small mistakes."""

import math
import random
from collections.abc import Callable, Iterator
from itertools import islice

from tui2048.game.rules import place, random_opening, random_spawn, slide
from tui2048.review.facts.shape import Shape
from tui2048.review.verdict.losses import phase_of
from tui2048.solver.advice.advice import Advice, Advisor, NoAdviceError
from tui2048.solver.rules.board import Position

_TEMPERATURES = (0.001, 0.002, 0.005)
"""One is drawn for each game. A move that loses this share is e times rarer than the best."""
_LEAST_LINK = 16
_LINK_WORTH = 0.012
"""A player gives up this share of the value for each large tile more in the chain."""
_EARLY_MOVES = 20


def self_play(
    advisor: Advisor, phase: int | None, rng: random.Random
) -> Iterator[tuple[Position, Advice]]:
    """Game after game without end, each to the end of `phase`, or to its own end with None."""
    while True:
        yield from _game(advisor, phase, rng)


def has_chain(position: Position) -> bool:
    """Whether the large tiles stand as in a person's game: in a chain from a corner."""
    return not _missing_links(position)


def _missing_links(position: Position) -> int:
    """How many of the largest tiles are not in the chain that runs, in order, from a corner.

    They are a third of the cells at most, and no tile under a sixteenth of the largest.
    """
    board = Shape(position)
    least = max(board.largest // 16, _LEAST_LINK)
    large = sorted((tile for tile in board.tiles if tile >= least), reverse=True)
    del large[len(board.tiles) // 3 :]
    ends = [cell for cell in range(len(board.tiles)) if not board.distance_from_corner(cell)]
    for linked, tile in enumerate(large):
        if not (cells := [cell for cell in ends if board.tiles[cell] == tile]):
            return len(large) - linked
        ends = [beside for cell in cells for beside in board.neighbours[cell]]
    return 0


def move_limit(phase: int) -> int:
    """Enough to play through a phase several times: a move adds about 2 to the tiles."""
    return max(4 * phase, 2000)


def start_of_phase(
    advisor: Advisor, phase: int, rng: random.Random, progress: Callable[[float], None]
) -> Position:
    """Where a simulated game stood early in the phase. `progress` may raise to cancel.

    People keep their large tiles in a chain from a corner, so it tries game after game for that.
    """
    first = None
    for position in islice(_games_into(advisor, phase, rng), 3 * move_limit(phase)):
        progress(min(2 * position.age / phase, 1.0))
        if phase_of(position) == phase:
            if has_chain(position):
                return position
            first = first or position
    if first is None:
        raise NoAdviceError(f"no simulated game came as far as {phase // 2}")
    return first


def _games_into(advisor: Advisor, phase: int, rng: random.Random) -> Iterator[Position]:
    """Game after game without end, each as far as the first moves of the phase."""
    while True:
        moves_in_phase = 0
        for position, _ in _game(advisor, phase, rng):
            yield position
            moves_in_phase += phase_of(position) == phase
            if moves_in_phase == _EARLY_MOVES:
                break


def _game(
    advisor: Advisor, phase: int | None, rng: random.Random
) -> Iterator[tuple[Position, Advice]]:
    temperature = rng.choice(_TEMPERATURES)
    positions = [random_opening(advisor.board, rng)]
    while not (position := positions[-1]).has_made(advisor.goal):
        if phase and phase_of(position) > phase:
            return
        if position.is_dead:
            if phase is None or phase_of(position) == phase:
                return
            # Going back a little reaches a late phase much sooner than starting again.
            del positions[-rng.randint(1, len(positions) // 4 + 1) :]
            continue
        advice = advisor.advise(position, positions[0])
        if not advice.has_values:
            raise NoAdviceError("this table holds moves only, and training needs values")
        yield position, advice
        afterstate = _play(position, advice, temperature, rng)
        positions.append(place(afterstate, random_spawn(afterstate, rng)))


def _play(position: Position, advice: Advice, temperature: float, rng: random.Random) -> Position:
    """Like a person, it overrates a board whose large tiles are in a chain."""
    afterstates = {
        move: slid.afterstate for move in advice.values if (slid := slide(position, move))
    }
    appeals = [
        advice.values[move] / (advice.value or 1.0) - _LINK_WORTH * _missing_links(afterstate)
        for move, afterstate in afterstates.items()
    ]
    weights = [math.exp((appeal - max(appeals)) / temperature) for appeal in appeals]
    return rng.choices(list(afterstates.values()), weights)[0]
