"""Games of the searching player, with the luck of each spawn."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import kernel
from tui2048.solver.estimator.model import Estimator, tile_score
from tui2048.solver.estimator.positions import (
    new_rng,
    practice_afterstate,
    sample,
    sample_spawn,
    tidy_afterstate,
    with_random_spawn,
)
from tui2048.solver.estimator.search import (
    SearchTree,
    estimate_moves,
    new_search_tree,
    root_node,
    safety_after_spawn,
)
from tui2048.solver.rules.moves import Rules, age_of, best_of, rules_for, slide_all, with_spawn
from tui2048.solver.rules.symmetry import Shape, least_symmetry

STEP = np.dtype(
    [
        ("age", np.int64),
        ("tile_score", np.int64),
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
    rules, tree, rng, values = rules_for(board), new_search_tree(), new_rng(seed, 1), np.zeros(4)
    steps = np.zeros(board.max_age // 2, STEP)
    games: list[Steps] = []
    played = 0
    while played < moves:
        start = _start(estimator.shape, rules, rng, board.max_age)
        count = play_game(estimator, rules, tree, rng, start, values, steps)
        # A scattered start can hold more than any real game does.
        if count and steps[count - 1]["age"] <= board.max_age:
            games.append(steps[:count].copy())
            if 10 * (played + count) // moves > 10 * played // moves:
                report(f"calibrating: {min(100, 100 * (played + count) // moves)}%")
            played += count
    return games


@kernel
def _start(shape: Shape, rules: Rules, rng: Words, max_age: int) -> int:
    """Practice seldom starts very late, and the curves need every age."""
    if sample(rng, 4) == 0:
        return tidy_afterstate(shape, rng, sample(rng, max_age))
    return practice_afterstate(shape, rules, rng)


@kernel
def play_game(
    estimator: Estimator,
    rules: Rules,
    tree: SearchTree,
    rng: Words,
    afterstate: int,
    values: Floats,
    steps: Steps,
) -> int:
    """Follow the hints from a spawn on `afterstate` to the end. Returns the number of steps."""
    state, count = with_random_spawn(rules, rng, afterstate), 0
    while True:
        estimate_moves(estimator, rules, state, tree, values)
        move = best_of(values)
        if values[move] < 0:
            return count
        afterstates, points = slide_all(rules, state)
        afterstate = least_symmetry(estimator.shape, afterstates[move])
        node = root_node(estimator, tree, afterstate)
        spawn = sample_spawn(rules, rng, afterstate)
        state = with_spawn(rules, afterstate, spawn)
        step = steps[count]
        step.age, step.points = age_of(afterstate), points[move]
        step.tile_score = tile_score(afterstate)
        step.safety = tree.safeties[node]
        step.luck = safety_after_spawn(estimator, tree, node, spawn) - step.safety
        count += 1
