"""3x3 players of graded strength that use no table, to find out which puzzles are hard."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tui2048.db.support.bits import Floats, popcount
from tui2048.db.support.jit import kernel, subroutine
from tui2048.solver.rules.board import MOVES, Move, Position
from tui2048.solver.rules.moves import (
    Rules,
    empty_cells,
    is_dead,
    pack,
    rules_for,
    sampled_spawn,
    slide_all,
    spawn_chance,
    with_spawn,
)

Player = Callable[[Position, np.random.Generator], Move]

_ROLLOUT_MOVES = 40
_GAME_OVER = -30.0
_LINES = np.arange(4096)[:, None] >> 4 * np.arange(3) & 15
_SLOPES = np.diff(_LINES)
_SQUARED_SLOPES = np.diff(_LINES**2) / 8
_FEATURES = np.stack(
    [
        (_LINES == 0).sum(1),
        ((_SLOPES == 0) & (_LINES[:, 1:] > 0)).sum(1),
        -(np.abs(_SLOPES) * (_LINES[:, 1:] * _LINES[:, :-1] > 0)).sum(1) / 4,
        -np.minimum(_SQUARED_SLOPES.clip(0).sum(1), (-_SQUARED_SLOPES).clip(0).sum(1)) / 4,
    ],
    axis=1,
)
"""A line has four features: its empty cells, its pairs, how smooth it is, and how monotonic."""


@subroutine
def _expectimax(rules: Rules, afterstate: int, depth: int, worth: Floats) -> float:
    total = 0.0
    if depth == 0:
        for line in range(3):
            column = afterstate >> 4 * line
            total += worth[afterstate >> 16 * line & 0xFFF]
            total += worth[column & 15 | column >> 12 & 0xF0 | column >> 24 & 0xF00]
        return total
    cells = popcount(empty_cells(rules, afterstate))
    for spawn in range(2 * cells):
        state, best = with_spawn(rules, afterstate, spawn), _GAME_OVER
        for following in slide_all(rules, state)[0]:
            if following != state:
                best = max(best, _expectimax(rules, following, depth - 1, worth))
        total += spawn_chance(spawn) * best / cells
    return total


@kernel
def _plan(rules: Rules, state: int, depth: int, worth: Floats, values: Floats) -> None:
    for move, afterstate in enumerate(slide_all(rules, state)[0]):
        if afterstate != state:
            values[move] = _expectimax(rules, afterstate, depth, worth)


@kernel
def _roll_out(rules: Rules, state: int, draws: Floats, values: Floats) -> None:
    """Each move's value is how long random play lasts after it."""
    for move, first in enumerate(slide_all(rules, state)[0]):
        if first == state:
            continue
        values[move] = draws[0, move, 2]  # Breaks ties.
        for rollout in draws:
            afterstate = first
            for draw in rollout:
                spawn = sampled_spawn(rules, afterstate, draw[0], draw[1])
                current = afterstate = with_spawn(rules, afterstate, spawn)
                if is_dead(rules, current):
                    break
                values[move] += 1
                choice = int(4 * draw[2])
                while afterstate == current:
                    afterstate = slide_all(rules, current)[0][choice % 4]
                    choice += 1


def _planner(depth: int, position: Position, rng: np.random.Generator) -> Move:
    """A player that searches ahead, and weighs the features differently in each attempt."""
    values, worth = np.full(4, -np.inf), _FEATURES @ rng.exponential(size=4)
    _plan(rules_for(position.board), pack(position), depth, worth, values)
    return MOVES[(values + 1e-6 * rng.random(4)).argmax()]


def _sampler(rollouts: int, position: Position, rng: np.random.Generator) -> Move:
    values, draws = np.full(4, -np.inf), rng.random((rollouts, _ROLLOUT_MOVES, 3))
    _roll_out(rules_for(position.board), pack(position), draws, values)
    return MOVES[values.argmax()]


PLANNERS: dict[str, Player] = {f"{n} ahead": partial(_planner, n) for n in (0, 1, 2, 3)}
SAMPLERS: dict[str, Player] = {f"{n} rollouts": partial(_sampler, n) for n in (2, 16, 128)}
