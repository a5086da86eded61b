"""Measures a policy by playing it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tui2048.api.tablebase import Tablebase
from tui2048.db.support.errors import InputError
from tui2048.game.game import Game
from tui2048.solver.advice.simulate import mean_and_error
from tui2048.solver.rules.board import MOVES, Move, Position
from tui2048.solver.rules.starts import SPAWN_CHANCES, openings
from tui2048.solver.tables.source import Source


@dataclass(frozen=True, slots=True)
class PolicyGrade:
    """Means over games, each with its standard error."""

    games: int
    mean: float
    stderr: float
    adjusted_mean: float
    """The mean score with the luck of the spawns taken out: the same in the long run."""
    adjusted_stderr: float
    regret: float
    """Points given up in a game."""
    regret_stderr: float
    source: Source
    """The least certain of the values behind `regret`. The two means hold whatever it is."""


def grade_policy(
    policy: Callable[[Position], Move | str], table: Tablebase, *, games: int = 200, seed: int = 0
) -> PolicyGrade:
    """Play seeded games in which `policy` chooses each move. An illegal one raises InputError."""
    if table.goal is not None:
        raise InputError("a policy is graded by points, and this table is for a goal")
    if games < 2:
        raise InputError(f"a standard error takes at least 2 games, not {games}")
    chances = openings(table.board)
    opening_values = _best(table.probe_many([start.tiles for start in chances]).values)
    new_game = opening_values @ list(chances.values())
    results, least_certain = np.empty((3, games)), 0
    for number in range(games):
        game = _played(policy, Game(table.board, seed=(seed << 32) + number))
        tiles = np.array([game.start.tiles, *(step.after.tiles for step in game.steps)])
        values, sources = table.probe_many(tiles)
        best = _best(values)
        moves = [MOVES.index(step.turn.move) for step in game.steps]
        regret = (best[:-1] - values[np.arange(len(moves)), moves]).sum()
        afterstates = tiles[1:].copy()
        afterstates[np.arange(len(moves)), [step.turn.spawn.cell for step in game.steps]] = 0
        luck = best.sum() - new_game - _expected_total(table, afterstates)
        results[:, number] = game.score, game.score - luck, regret
        least_certain = max(least_certain, sources.max())
    raw, adjusted, regrets = ((mean, error or 0.0) for mean, error in map(mean_and_error, results))
    return PolicyGrade(games, *raw, *adjusted, *regrets, list(Source)[least_certain])


def _played(policy: Callable[[Position], Move | str], game: Game) -> Game:
    while not game.is_over:
        move = policy(game.position)
        if game.play(move) is None:
            raise InputError(f"the policy chose {move}, which changes nothing in {game.position}")
    return game


def _best(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray(np.nan_to_num(values).max(axis=1))


def _expected_total(table: Tablebase, afterstates: NDArray[np.int64]) -> float:
    """By trying every spawn, since only an exact table's own value is their mean."""
    owners, cells = (afterstates == 0).nonzero()
    weights = 1 / np.bincount(owners)[owners]
    states, total = afterstates[owners], 0.0
    for tile, chance in SPAWN_CHANCES.items():
        states[np.arange(len(states)), cells] = tile
        total += chance * float(weights @ _best(table.probe_many(states).values))
    return total
