"""Games of the searching player, with the luck of each spawn."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Floats, Words, popcount
from tui2048.db.support.jit import kernel
from tui2048.solver.estimator.model import Estimator, worth
from tui2048.solver.estimator.network import Shape, canonical
from tui2048.solver.estimator.positions import (
    new_dice,
    practice_afterstate,
    roll,
    spawn,
    tidy_afterstate,
)
from tui2048.solver.estimator.search import (
    Scratch,
    estimate_moves,
    new_scratch,
    root_node,
    safety_after_spawn,
)
from tui2048.solver.rules.moves import Rules, age_of, empty_cells, rules_for, slide_all

STEP = np.dtype(
    [
        ("age", np.int64),
        ("worth", np.int64),
        ("points", np.int64),
        ("safety", np.float64),
        ("luck", np.float64),
    ]
)
"""A move played: its afterstate, and how much safety the spawn on it added. Luck's mean is 0."""
Steps = NDArray[Any]


def play_games(
    estimator: Estimator, moves: int, seed: int, report: Callable[[str], None]
) -> list[Steps]:
    """Games of the searching player from every kind of start, about this many moves in all."""
    board = estimator.board
    rules, scratch, dice, values = rules_for(board), new_scratch(), new_dice(seed, 1), np.zeros(4)
    steps = np.zeros(board.max_age // 2, STEP)
    games: list[Steps] = []
    played = 0
    while played < moves:
        start = _start(estimator.shape, rules, dice, board.max_age)
        count = play_game(estimator, rules, scratch, dice, start, values, steps)
        # A scattered start can hold more than any real game does.
        if count and steps[count - 1]["age"] <= board.max_age:
            games.append(steps[:count].copy())
            if 10 * (played + count) // moves > 10 * played // moves:
                report(f"calibrating: {min(100, 100 * (played + count) // moves)}%")
            played += count
    return games


@kernel
def _start(shape: Shape, rules: Rules, dice: Words, max_age: int) -> int:
    """Practice seldom starts very late, and the curves need every age."""
    if roll(dice, 4) == 0:
        return tidy_afterstate(shape, dice, roll(dice, max_age))
    return practice_afterstate(shape, rules, dice)


@kernel
def play_game(
    estimator: Estimator,
    rules: Rules,
    scratch: Scratch,
    dice: Words,
    afterstate: int,
    values: Floats,
    steps: Steps,
) -> int:
    """Follow the hints from a spawn on `afterstate` to the end. Returns the number of steps."""
    board, count = spawn(rules, dice, afterstate), 0
    while True:
        estimate_moves(estimator, rules, board, scratch, values)
        move = 0
        for other in range(1, 4):
            move = other if values[other] > values[move] else move
        if values[move] < 0:
            return count
        afterstates, points = slide_all(rules, board)
        afterstate = canonical(estimator.shape, afterstates[move])
        node = root_node(estimator, scratch, afterstate)
        board = spawn(rules, dice, afterstate)
        tile, empty = board - afterstate, empty_cells(rules, afterstate)
        which = 2 * popcount(empty & tile - 1) - (tile & empty == 0)
        step = steps[count]
        step.age, step.worth, step.points = age_of(afterstate), worth(afterstate), points[move]
        step.safety = scratch.safeties[node]
        step.luck = safety_after_spawn(estimator, scratch, node, which) - step.safety
        count += 1
