"""Measures a policy by playing it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tui2048.api.inputs import as_whole_number
from tui2048.api.tablebase import Tablebase
from tui2048.db.support.errors import InputError
from tui2048.game.game import Game
from tui2048.solver.advice.simulate import mean_and_error
from tui2048.solver.advice.value import least_certain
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
    """The mean score minus the luck of the spawns: the same expectation, with less variance."""
    adjusted_stderr: float
    regret: float
    """Points lost per game."""
    regret_stderr: float
    source: Source
    """The least certain of the values behind `regret`. Both means are unbiased anyway."""


def grade_policy(
    policy: Callable[[Position], Move | str], table: Tablebase, *, games: int = 200, seed: int = 0
) -> PolicyGrade:
    """Play seeded games in which `policy` chooses each move. An illegal one raises InputError."""
    if not isinstance(table, Tablebase):
        raise TypeError(f"table is a Tablebase from open_table, not {type(table).__name__}")
    games, seed = as_whole_number(games, "games"), as_whole_number(seed, "a seed")
    if table.goal is not None:
        raise InputError("a policy is graded by points, and this table is for a goal")
    if games < 2:
        raise InputError(f"a standard error takes at least 2 games, not {games}")
    chances = openings(table.board)
    opening_values = _best(table.probe_many([start.tiles for start in chances]).values)
    new_game_value = float(opening_values @ list(chances.values()))
    scores, lucks, regrets = np.empty((3, games))
    sources = set()
    for number in range(games):
        game = _played(policy, Game(table.board, seed=(seed << 32) + number))
        scores[number] = game.score
        lucks[number], regrets[number], source = _luck_and_regret(game, table, new_game_value)
        sources.add(source)
    mean, stderr = mean_and_error(scores)
    adjusted_mean, adjusted_stderr = mean_and_error(scores - lucks)
    regret, regret_stderr = mean_and_error(regrets)
    return PolicyGrade(
        games=games,
        mean=mean,
        stderr=stderr or 0.0,
        adjusted_mean=adjusted_mean,
        adjusted_stderr=adjusted_stderr or 0.0,
        regret=regret,
        regret_stderr=regret_stderr or 0.0,
        source=least_certain(sources),
    )


def _luck_and_regret(
    game: Game, table: Tablebase, new_game_value: float
) -> tuple[float, float, Source]:
    """Unlike a review's, this luck has a mean of zero even if the values are not exact."""
    tiles = np.array([game.start.tiles] + [step.after.tiles for step in game.steps])
    values, sources = table.probe_many(tiles)
    best = _best(values)
    steps = np.arange(len(game.steps))
    moves = [MOVES.index(step.turn.move) for step in game.steps]
    regret = (best[:-1] - values[steps, moves]).sum()
    afterstates = tiles[1:].copy()
    afterstates[steps, [step.turn.spawn.cell for step in game.steps]] = 0
    luck = best.sum() - new_game_value - _expected_total(table, afterstates)
    return luck, regret, list(Source)[sources.max()]


def _played(policy: Callable[[Position], Move | str], game: Game) -> Game:
    while not game.is_over:
        move = policy(game.position)
        if game.play(move) is None:
            raise InputError(f"the policy chose {move}, which changes nothing in {game.position}")
    return game


def _best(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray(np.nan_to_num(values).max(axis=1))


def _expected_total(table: Tablebase, afterstates: NDArray[np.int64]) -> float:
    """The sum of each afterstate's mean value over its spawns.

    Every spawn is probed, because an afterstate's own value is that mean only in an exact table.
    """
    owners, cells = (afterstates == 0).nonzero()
    weights = 1 / np.bincount(owners)[owners]
    states, total = afterstates[owners], 0.0
    for tile, chance in SPAWN_CHANCES.items():
        states[np.arange(len(states)), cells] = tile
        total += chance * float(weights @ _best(table.probe_many(states).values))
    return total
