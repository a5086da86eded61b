"""Measures a policy by playing it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tui2048.api.arrays import as_actions
from tui2048.api.inputs import as_whole_number
from tui2048.api.tablebase import Tablebase
from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.errors import InputError
from tui2048.game.game import Game
from tui2048.solver.advice.simulate import mean_and_error
from tui2048.solver.rules.arrays import Games, slide_states, unpack_array, unpack_exponents
from tui2048.solver.rules.board import MOVES, Board, Move, Position
from tui2048.solver.rules.moves import pack, unpack
from tui2048.solver.rules.starts import SPAWN_CHANCES, openings
from tui2048.solver.tables.source import SOURCES, Source

Policy: TypeAlias = Callable[[Position], Move | str]
BatchedPolicy: TypeAlias = Callable[[NDArray[np.int32]], ArrayLike]

_LEAST_GAMES_TO_FIT = 20
"""The fewest games from which a share of the luck is fitted.

With fewer, a fitted share would make the error look smaller than it is.
"""


@dataclass(frozen=True, slots=True)
class PolicyGrade:
    """A policy's results, as means over games, each with its standard error."""

    games: int
    mean: float
    stderr: float
    adjusted_mean: float
    """The mean score minus the luck of the spawns: the same expectation, and for a good policy
    far less variance."""
    adjusted_stderr: float
    regret: float
    """Points lost per game."""
    regret_stderr: float
    source: Source
    """The least certain of the values behind `regret`. The means do not depend on it."""
    combined_mean: float = math.nan
    """The mean score minus the share of the luck that leaves the least error."""
    combined_stderr: float = math.nan


class _Turns(NamedTuple):
    """Some moves that were played. Each array has an entry for each move."""

    games: Words
    states: Words
    moves: Words


@overload
def grade_policy(
    policy: Policy,
    table: Tablebase,
    *,
    games: int = ...,
    seed: int = ...,
    batched: Literal[False] = ...,
) -> PolicyGrade: ...


@overload
def grade_policy(
    policy: BatchedPolicy,
    table: Tablebase,
    *,
    games: int = ...,
    seed: int = ...,
    batched: Literal[True],
) -> PolicyGrade: ...


def grade_policy(
    policy: Callable[[Any], Any],
    table: Tablebase,
    *,
    games: int = 200,
    seed: int = 0,
    batched: bool = False,
) -> PolicyGrade:
    """Play seeded games in which `policy` chooses each move. An illegal one raises InputError.

    A `batched` policy takes exponents of shape (count, height, width). It returns an action for
    each position, or four ratings, of which the highest legal one is played.
    """
    if not isinstance(table, Tablebase):
        raise TypeError(f"table is a Tablebase from open_table, not {type(table).__name__}")
    games, seed = as_whole_number(games, "games"), as_whole_number(seed, "a seed")
    if table.goal is not None:
        raise InputError("a policy is graded by points, and this table is for a goal")
    if games < 2:
        raise InputError(f"a standard error takes at least 2 games, not {games}")
    chances = openings(table.board)
    opening_values = _best(table.probe_many([start.tiles for start in chances]).values)
    totals, least_certain = np.zeros((games, 3)), 0
    play = _play_side_by_side if batched else _play_one_by_one
    for turns in play(policy, table.board, games, seed):
        figures, source = _points_luck_and_regret(turns, table)
        np.add.at(totals, turns.games, figures)
        least_certain = max(least_certain, source)
    scores, lucks, regrets = totals.T
    lucks -= opening_values @ list(chances.values())
    return PolicyGrade(
        games,
        *_estimate(scores),
        *_estimate(scores - lucks),
        *_estimate(regrets),
        SOURCES[least_certain],
        *_combined_estimate(scores, lucks),
    )


def _play_one_by_one(policy: Policy, board: Board, games: int, seed: int) -> Iterator[_Turns]:
    for number in range(games):
        game = Game(board, seed=(seed << 32) + number)
        while not game.is_over:
            move = policy(game.position)
            if game.play(move) is None:
                raise _illegal(move, game.position)
        rows = [(number, pack(step.before), MOVES.index(step.turn.move)) for step in game.steps]
        yield _Turns(*np.array(rows).T.copy())


def _play_side_by_side(
    policy: BatchedPolicy, board: Board, count: int, seed: int
) -> Iterator[_Turns]:
    rng = np.random.default_rng([abs(seed), seed < 0])
    games, moves = Games(board, count, rng), np.zeros(count, np.int64)
    while len(living := np.flatnonzero(~games.is_over)):
        states, is_legal = games.states[living], games.is_legal[living]
        moves[living] = _chosen_moves(policy(unpack_exponents(states, board)), is_legal)
        if len(stuck := living[~games.is_legal[living, moves[living]]]):
            raise _illegal(MOVES[moves[stuck[0]]], unpack(int(games.states[stuck[0]]), board))
        yield _Turns(living, states, moves[living])
        games.play(moves, rng)


def _chosen_moves(answer: ArrayLike, is_legal: NDArray[np.bool_]) -> Words:
    count = len(is_legal)
    wanted = f"a batched policy returns actions of shape ({count},) or ratings of ({count}, 4)"
    try:
        given = np.asarray(answer)
    except ValueError:
        raise InputError(f"{wanted}, not a {type(answer).__name__} of unlike parts") from None
    if given.shape == (count,):
        return as_actions(given, (count,))
    if given.shape != is_legal.shape or given.dtype.kind not in "biuf":
        raise InputError(f"{wanted}, not {given.dtype} of shape {given.shape}")
    if np.isnan(given[is_legal]).any():
        raise InputError("the policy rated a legal move NaN")
    ratings = np.where(is_legal, np.nan_to_num(given.astype(np.float64)), -np.inf)
    return np.asarray(ratings.argmax(axis=1))


def _illegal(move: Move | str, position: Position) -> InputError:
    return InputError(f"the policy chose {move}, which changes nothing in {position}")


def _points_luck_and_regret(turns: _Turns, table: Tablebase) -> tuple[Floats, int]:
    """A row of points, luck and regret for each move, and the least certain source.

    A game's luck is the sum of its rows', less the value of a new game. Unlike a review's, it has
    a mean of zero even if the values are not exact.
    """
    played = np.arange(len(turns.moves)), turns.moves
    afterstates, points = (each[played] for each in slide_states(table.board, turns.states))
    values, sources = table.probe_many(unpack_array(turns.states, table.board))
    best = _best(values)
    lucks = best - _means_over_spawns(table, afterstates)
    return np.stack([points, lucks, best - values[played]], axis=1), int(sources.max())


def _best(values: Floats) -> Floats:
    return np.asarray(np.nan_to_num(values).max(axis=1))


def _means_over_spawns(table: Tablebase, afterstates: Words) -> Floats:
    """The mean value of the states that follow each afterstate.

    Each spawn is probed, since an afterstate's own value is that mean only in an exact table.
    """
    tiles = unpack_array(afterstates, table.board).reshape(len(afterstates), -1)
    owners, cells = (tiles == 0).nonzero()
    states, totals = tiles[owners], np.zeros(len(afterstates))
    for tile, chance in SPAWN_CHANCES.items():
        states[np.arange(len(states)), cells] = tile
        totals += chance * np.bincount(owners, _best(table.probe_many(states).values))
    return totals / np.bincount(owners)


def _estimate(samples: Floats) -> tuple[float, float]:
    mean, stderr = mean_and_error(samples)
    return mean, stderr or 0.0


def _combined_estimate(scores: Floats, lucks: Floats) -> tuple[float, float]:
    """The mean score less the share of the luck that leaves the least error, and that error.

    Luck is a control variate: any share of it can be taken out, since its mean is zero.
    """
    shares = [0.0, 1.0]
    if len(scores) >= _LEAST_GAMES_TO_FIT and lucks.std() > 0:
        shares.append(np.clip(np.cov(scores, lucks)[0, 1] / lucks.var(ddof=1), 0, 1))
    return min((_estimate(scores - share * lucks) for share in shares), key=lambda pair: pair[1])
