"""Samples the states that an estimator learns from: `python -m scripts.sample_states --help`.

Crowds of players of several kinds go through the ages side by side. A player whose game ends is
replaced by a copy of another, so that every age is seen, however seldom a game gets there.
"""

import argparse
import math
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from harness.state_files import rows_of_ages
from tui2048.db.support.bits import Floats, Words, popcount, shift_right, wrapping_product
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.solver.estimator import Estimator, estimate_moves, load_estimator, shipped_estimator
from tui2048.solver.estimator.search import NO_SEARCH, Effort, SearchTree, new_search_tree
from tui2048.solver.rules.board import FOUR_CHANCE, Board
from tui2048.solver.rules.moves import (
    Rules,
    age_of,
    best_of,
    empty_cells,
    is_dead,
    pack,
    slide_all,
    with_spawn,
)
from tui2048.solver.rules.starts import openings
from tui2048.solver.rules.symmetry import Shape, canonical, least_symmetry
from tui2048.solver.tables.catalog import table_named
from tui2048.solver.tables.probe import TableView, probe_moves
from tui2048.solver.tables.reader import Table, empty_view
from tui2048.solver.tables.spec import TableSpec


class PlayerKind(NamedTuple):
    share: float
    """The share of all players that are of this kind."""
    slack: float = 0.0
    """It plays any move that gives up no more than this share of the best value."""
    blind_share: float = 0.0
    """The share of its moves that it plays at random."""
    renewal: float = 1 / 300
    """The chance, at each age, that it starts again from a strong player's state."""
    swaps: int = 0
    """How many pairs of cells are swapped when it starts again."""
    has_table: bool = True
    effort: Effort = NO_SEARCH


KINDS = {
    "strong": PlayerKind(0.18, renewal=0.0, effort=Effort(1e-3, 0)),
    "searching": PlayerKind(0.25, blind_share=0.3, renewal=1 / 5),
    "recovering": PlayerKind(0.14, blind_share=0.03, renewal=1 / 60),
    "careful": PlayerKind(0.07, slack=0.002),
    "loose": PlayerKind(0.10, slack=0.01),
    "sloppy": PlayerKind(0.08, slack=0.1, blind_share=0.02, has_table=False),
    "estimator": PlayerKind(0.06, has_table=False),
    "loose estimator": PlayerKind(0.04, slack=0.005, has_table=False),
    "random": PlayerKind(0.03, blind_share=1.0, renewal=1 / 40, has_table=False),
    "scrambled": PlayerKind(0.05, renewal=1 / 40, swaps=2, has_table=False),
}
_CROWDING = 1.35
"""Each large tile that an age needs makes it harder, and gives it this many times the players."""
_STRAY = PlayerKind(0.0, slack=0.03, blind_share=0.15, has_table=False)
"""Plays on from each distinct state, since a crowd meets the commonest ones again and again."""
_STRAYS_PER_STATE, _STRAY_SURVIVAL = 2, 0.75
_MULTIPLIER = 6364136223846793005
_MILLION = 1_000_000


class _Scratch(NamedTuple):
    """Working memory. All but the tree have an entry for each move."""

    bounds: Floats
    missing: Words
    values: Floats
    margins: Floats
    tree: SearchTree


class _Players(NamedTuple):
    """What every kind of player needs in order to move."""

    table: TableView
    estimator: Estimator
    rng: Words
    scratch: _Scratch


def _new_rng(*seed: int) -> Words:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64).view(np.int64) | 1


@inline
def _random_below(rng: Words, limit: int) -> int:
    """A number below `limit`, from the top of a 64-bit multiplicative generator."""
    rng[0] = wrapping_product(rng[0], _MULTIPLIER)
    return shift_right(int(rng[0]), 33) * limit >> 31


@inline
def _happens(rng: Words, chance: float) -> bool:
    return _random_below(rng, _MILLION) < chance * _MILLION


@inline
def _with_random_spawn(rules: Rules, rng: Words, afterstate: int) -> int:
    cell = _random_below(rng, popcount(empty_cells(rules, afterstate)))
    return with_spawn(rules, afterstate, 2 * cell + _happens(rng, FOUR_CHANCE))


@subroutine
def _value_moves(players: _Players, kind: PlayerKind, state: int) -> None:
    """Values the moves by the table while its bound has not collapsed, else by the estimator."""
    table, estimator, _, (bounds, missing, values, margins, tree) = players
    estimate_moves(estimator, table.rules, state, kind.effort, tree, values, margins)
    if kind.has_table:
        probe_moves(table, state, bounds, missing)
        best = best_of(bounds)
        if not missing[best] and 2 * bounds[best] >= values[best_of(values)]:
            best_estimate = values[best] + 1
            for move in range(4):
                share = min(values[move] / best_estimate, 0.9999)
                values[move] = share * bounds[best] if missing[move] else bounds[move]


@inline
def _choose_move(players: _Players, kind: PlayerKind, state: int) -> int:
    _value_moves(players, kind, state)
    values, is_blind = players.scratch.values, _happens(players.rng, kind.blind_share)
    floor = 0.0 if is_blind else (1 - kind.slack) * values[best_of(values)]
    while True:
        move = _random_below(players.rng, 4)
        if values[move] >= floor:
            return move


@kernel
def _play(players: _Players, kind: PlayerKind, states: Words, gains: Words) -> None:
    """Make a move and a spawn in each state. Its gain in age is 0 if that ends the game."""
    rules = players.table.rules
    for index, state in enumerate(states):
        gains[index] = 0
        if not is_dead(rules, state):
            afterstate = slide_all(rules, state)[0][_choose_move(players, kind, state)]
            later = _with_random_spawn(rules, players.rng, afterstate)
            states[index] = canonical(rules, later)
            gains[index] = 0 if is_dead(rules, later) else age_of(later) - age_of(state)


@kernel
def _list_successors(players: _Players, states: Words, successors: Words) -> int:
    """Every 2 that can follow a stray's move, as a search visits them. Returns their number."""
    rules, count = players.table.rules, 0
    for state in states:
        if is_dead(rules, state):
            continue
        afterstate = slide_all(rules, state)[0][_choose_move(players, _STRAY, state)]
        for cell in range(popcount(empty_cells(rules, afterstate))):
            later = with_spawn(rules, afterstate, 2 * cell)
            successors[count] = canonical(rules, later)
            count += not is_dead(rules, later)
    return count


@kernel
def _swap_cells(shape: Shape, rng: Words, swaps: int, states: Words) -> None:
    for index, state in enumerate(states):
        for _ in range(1 + _random_below(rng, swaps)):
            one = 16 * _random_below(rng, shape.height) + 4 * _random_below(rng, shape.width)
            other = 16 * _random_below(rng, shape.height) + 4 * _random_below(rng, shape.width)
            difference = (state >> one ^ state >> other) & 15
            state ^= difference << one ^ difference << other
        states[index] = least_symmetry(shape, state)


@subroutine
def _tidy_afterstate(shape: Shape, rng: Words, age: int) -> int:
    """An afterstate of about this age, whose distinct tiles of 8 or more wind from a corner."""
    by_rows = _random_below(rng, 2) == 0
    length = shape.width if by_rows else shape.height
    afterstate = placed = 0
    for exponent in range(15, 2, -1):
        if age >> exponent & 1 and placed < shape.width * shape.height - 1:
            line, step = divmod(placed, length)
            step = length - 1 - step if line & 1 else step
            afterstate |= exponent << (16 * line + 4 * step if by_rows else 16 * step + 4 * line)
            placed += 1
    return afterstate or 1


@kernel
def _tidy_state(rules: Rules, rng: Words, age: int) -> int:
    """A state that follows a tidy afterstate, or 0 if none has just this age."""
    shape = Shape(rules.width, rules.height)
    state = _tidy_afterstate(shape, rng, age)
    for _ in range(2):
        if age_of(state) < age and not is_dead(rules, state):
            state = _with_random_spawn(rules, rng, state)
    return least_symmetry(shape, state) if age_of(state) == age else 0


def _crowd_sizes(board: Board, total: int) -> dict[int, float]:
    """How many players each age gets. Most go to the ages that most games see."""
    ages = np.arange(4, board.max_age + 2, 2)
    common = board.max_tile // 2
    sizes = np.select([ages < common, ages < 2 * common], [1.0, 0.4], 0.04)
    sizes *= _CROWDING ** np.bitwise_count(ages % common // 32)
    return dict(zip(ages.tolist(), total * sizes / sizes.sum(), strict=True))


def _resampled(states: Words, count: int, rng: np.random.Generator) -> Words:
    return np.resize(rng.permutation(states), count) if len(states) else states


def _distinct(parts: Iterable[Words]) -> Words:
    states = np.sort(np.concatenate(list(parts)))
    return states[np.diff(states, prepend=0) != 0]


class Sampler:
    """Goes up through the ages. States are given as their least symmetries."""

    def __init__(self, table: TableView, estimator: Estimator, seed: int) -> None:
        self._board, self._rng = estimator.board, np.random.default_rng(seed)
        self._shape = Shape(self._board.width, self._board.height)
        bounds, values, margins = np.zeros((3, 4))
        scratch = _Scratch(bounds, np.zeros(4, np.int64), values, margins, new_search_tree())
        self._players = _Players(table, estimator, _new_rng(seed), scratch)
        self._waiting: dict[tuple[PlayerKind, int], list[Words]] = defaultdict(list)
        self._successors: Words = np.zeros(0, np.int64)
        for opening in openings(self._board):
            for kind in KINDS.values():
                self._waiting[kind, opening.age].append(np.array([pack(opening)]))

    def states_of(self, age: int, crowd_size: float) -> Words:
        """The samples of one age, distinct and sorted."""
        strong_kind = KINDS["strong"]
        strong = self._crowd(strong_kind, age, crowd_size, self._tidy_states(age))
        others = (kind for kind in KINDS.values() if kind != strong_kind)
        met = _distinct([strong, *(self._crowd(kind, age, crowd_size, strong) for kind in others)])
        strays = np.setdiff1d(self._arrivals(_STRAY, age), met)
        goes_on = self._rng.random(len(strays)) < _STRAY_SURVIVAL
        self._advance(_STRAY, age, np.concatenate([met] * _STRAYS_PER_STATE + [strays[goes_on]]))
        states, successors = _distinct([met, strays]), self._successors
        self._successors = self._successors_of(age, states)
        return _distinct([states, successors])

    def _successors_of(self, age: int, states: Words) -> Words:
        """More states for the ages that training draws most, and would otherwise learn by heart."""
        if not self._board.max_tile // 4 <= age < self._board.max_tile:
            return states[:0]
        successors = np.empty(self._board.cells * len(states), np.int64)
        return successors[: _list_successors(self._players, states, successors)]

    def _crowd(self, kind: PlayerKind, age: int, crowd_size: float, renewals: Words) -> Words:
        count = math.ceil(kind.share * crowd_size)
        crowd = _resampled(self._arrivals(kind, age), count, self._rng)
        renewed = self._rng.binomial(count, kind.renewal) if len(crowd) else count
        fresh = self._rng.choice(renewals, renewed) if len(renewals) else renewals
        if kind.swaps:
            _swap_cells(self._shape, self._players.rng, kind.swaps, fresh)
        crowd = np.concatenate([fresh, crowd[len(fresh) :]])
        self._advance(kind, age, crowd.copy())
        return crowd

    def _arrivals(self, kind: PlayerKind, age: int) -> Words:
        return np.concatenate([np.zeros(0, np.int64), *self._waiting.pop((kind, age), [])])

    def _advance(self, kind: PlayerKind, age: int, states: Words) -> None:
        gains = np.empty_like(states)
        _play(self._players, kind, states, gains)
        for gain in (2, 4):
            self._waiting[kind, age + gain].append(states[gains == gain])

    def _tidy_states(self, age: int) -> Words:
        """Made-up states, for ages at which no strong player has survived."""
        rules, rng = self._players.table.rules, self._players.rng
        states = np.array([_tidy_state(rules, rng, age) for _ in range(8)])
        return states[states != 0]


@kernel
def _make_least(shape: Shape, states: Words) -> None:
    for index, state in enumerate(states):
        states[index] = least_symmetry(shape, state)


def sample_states(
    table: Table | None, estimator: Estimator, players: int, seed: int, held_out: Words
) -> Words:
    """Samples sorted by age, as `held_out` must be. None is a symmetry of a held-out state.

    With no table they are the estimator's own games, which lead to what it overrates.
    """
    board, by_age = estimator.board, []
    sampler = Sampler(table.view if table else empty_view(TableSpec(board)), estimator, seed)
    held_out = held_out.copy()
    _make_least(Shape(board.width, board.height), held_out)
    for age, crowd_size in _crowd_sizes(board, players).items():
        states = sampler.states_of(age, crowd_size)
        unwanted = held_out[rows_of_ages(held_out, range(age, age + 1))]
        by_age.append(states[~np.isin(states, unwanted)])
    if table:
        table.raise_if_damaged()
    return np.concatenate(by_age)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m scripts.sample_states", description=__doc__)
    parser.add_argument("output", type=Path, help="the .npy file to write")
    parser.add_argument("--table", help="the name of a table for the strong players")
    parser.add_argument("--estimator", type=Path, help="instead of the one that ships")
    parser.add_argument("--held-out", type=Path, help="a .npy file of states to leave out, by age")
    parser.add_argument("--players", type=int, default=48_000_000, help="summed over the ages")
    parser.add_argument("--seed", type=int, default=2048)
    options = parser.parse_args()
    table, given = Table(table_named(options.table)) if options.table else None, options.estimator
    board = table.spec.board if table else Board(4, 3)
    estimator = load_estimator(given) if given else shipped_estimator(board)
    if estimator is None:
        parser.error(f"no estimator ships for {board}; name one with --estimator")
    held_out = np.load(options.held_out) if options.held_out else np.zeros(0, np.int64)
    states = sample_states(table, estimator, options.players, options.seed, held_out)
    np.save(options.output, states)


if __name__ == "__main__":
    main()
