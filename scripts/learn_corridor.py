"""Learn a corridor's model: `python -m scripts.learn_corridor --help`.

The first counts come from a small board's whole table, or on 4x3 from the estimator's games, with
their tiles laid out from a corner. Each round then solves the corridor so far, and counts again
over its games.
"""

import argparse
import os
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import kernel
from tui2048.db.support.sizes import format_size
from tui2048.solver.build.build import build_table
from tui2048.solver.corridor.budget import KEEP_ALL
from tui2048.solver.corridor.model import FORMAT_VERSION, LEVELS_PER_DOUBLING, fit_model
from tui2048.solver.corridor.surprisal import (
    MAX_DECISIONS,
    MODEL_SIZE,
    STEPS_PER_BIT,
    list_decisions,
)
from tui2048.solver.estimator.model import Estimator, shipped_estimator
from tui2048.solver.estimator.search import NO_SEARCH, SearchTree, estimate_moves, new_search_tree
from tui2048.solver.rules.arrays import slide_states, spawn_tiles
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import Rules, age_of, pack, rules_for
from tui2048.solver.rules.starts import openings
from tui2048.solver.tables.reader import Table
from tui2048.solver.tables.spec import TableSpec

_DECAY = 0.5
"""The weight of earlier rounds. A corridor's own games alone would narrow it every round."""
_LEAST_WEIGHT = 0.1
"""Moves count by the chance that a game lasts until them, but never for less than this."""
_LAST_SURVIVAL = 1e-4
_REMOTENESS = np.array([0, 2, 4.3, 7, 1, 3, 5.3, 7.5, 4, 5, 6.5, 8.5])
"""By 4x3 cell: how late it is filled. The four largest tiles make a square at a corner."""
_TIDINESS = np.array([0, 0, 0, 0.6, 1, 1.5, 2] + [3] * 8)
"""By exponent: how strongly a tile prefers the least remote cell that is free."""
_NO_LIMIT = 10**15

Player = Callable[[Words], Words]
"""Gives the move to make in each packed state, or _RESIGN."""
_RESIGN = -1
Turns = Iterator[tuple[Words, float]]
"""Each turn's afterstates in a population of games, with the chance that a game lasts so long."""


@kernel
def _estimate(
    estimator: Estimator,
    rules: Rules,
    states: Words,
    tree: SearchTree,
    values: Floats,
    margins: Floats,
) -> None:
    for game, state in enumerate(states):
        estimate_moves(estimator, rules, state, NO_SEARCH, tree, values[game], margins)


def estimator_player(estimator: Estimator) -> Player:
    tree = new_search_tree()

    def choose(states: Words) -> Words:
        values = np.empty((len(states), 4))
        _estimate(estimator, rules_for(estimator.board), states, tree, values, np.empty(4))
        return values.argmax(axis=1)

    return choose


def table_player(table: Table) -> Player:
    """Resigns where its best move leaves the table."""

    def choose(states: Words) -> Words:
        values, is_missing = table.probe(states)
        moves = values.argmax(axis=1)
        return np.where(is_missing[np.arange(len(states)), moves], _RESIGN, moves)

    return choose


def laid_out(afterstates: Words, rng: np.random.Generator) -> Words:
    """The same 4x3 tiles, placed from a corner, the largest first and the most strictly.

    The estimator's own tiles wander wherever that is safe, and a corridor has no room to follow.
    """
    cells = np.arange(len(_REMOTENESS))
    packed = np.zeros_like(afterstates)
    for exponents in np.sort(afterstates[:, None] >> 4 * cells & 15).T[::-1]:
        is_free = packed[:, None] >> 4 * cells & 15 == 0
        liking = rng.gumbel(size=is_free.shape) - _TIDINESS[exponents, None] * _REMOTENESS
        packed |= exponents << 4 * np.where(is_free, liking, -np.inf).argmax(axis=1)
    return packed


def play_population(board: Board, player: Player, games: int, rng: np.random.Generator) -> Turns:
    """A game that ends is replaced by a copy of another, so that late ages are seen as well."""
    starts = openings(board)
    states = rng.choice(list(map(pack, starts)), games, p=list(starts.values()))
    survival = 1.0
    while True:
        moves = player(states)
        afterstates = slide_states(board, states)[0][np.arange(games), moves]
        is_over = (moves == _RESIGN) | (afterstates == states)
        survival *= 1 - is_over.mean()
        if survival < _LAST_SURVIVAL:
            return
        afterstates[is_over] = rng.choice(afterstates[~is_over], is_over.sum())
        yield afterstates, survival
        states = spawn_tiles(board, afterstates, rng)


@kernel
def _count(rules: Rules, afterstates: Words, weight: float, counts: Floats, entries: Words) -> None:
    for afterstate in afterstates:
        for index in range(list_decisions(rules, age_of(afterstate), afterstate, entries)):
            counts[entries[index]] += weight


def count_decisions(board: Board, turns: Turns) -> Floats:
    counts, entries = np.zeros(MODEL_SIZE), np.zeros(MAX_DECISIONS, np.int64)
    for afterstates, survival in turns:
        _count(rules_for(board), afterstates, max(survival, _LEAST_WEIGHT), counts, entries)
    return counts


def solve_corridor(board: Board, counts: Floats, bits: float, threads: int | None) -> Table:
    """The corridor with a threshold of so many bits, with no trials to fit it to a budget."""
    spec = TableSpec(board, budget=_NO_LIMIT)
    model = fit_model(spec, counts)
    # Such a budget gets the threshold KEEP_ALL, so a penalty at every age sets the real one.
    model = model._replace(penalties=model.penalties + KEEP_ALL - round(STEPS_PER_BIT * bits))
    info = build_table(spec, threads=threads, force=True, model=model)
    print(f"{bits:g} bits: {format_size(info.size)}, ≥{info.value:,.0f}", file=sys.stderr)
    return Table(info)


def learn_counts(
    board: Board, *, thresholds: Sequence[float], games: int, seed: int, threads: int | None = None
) -> Floats:
    """Each round builds a corridor for one of the thresholds, in the program's home."""
    rng = np.random.default_rng(seed)

    def turns_of(player: Player) -> Turns:
        return play_population(board, player, games, rng)

    if estimator := shipped_estimator(board):
        played = turns_of(estimator_player(estimator))
        turns: Turns = ((laid_out(afterstates, rng), survival) for afterstates, survival in played)
    else:
        turns = turns_of(table_player(Table(build_table(TableSpec(board), threads=threads))))
    counts = count_decisions(board, turns)
    for bits in thresholds:
        turns = turns_of(table_player(solve_corridor(board, counts, bits, threads)))
        counts = _DECAY * counts + count_decisions(board, turns)
    return counts


def save_counts(counts: Floats, path: Path) -> None:
    """Stores a byte for each count, on a logarithmic scale. Most are 0, so they compress well."""
    levels = np.rint(LEVELS_PER_DOUBLING * np.log2(1 + counts)).astype(np.uint8)
    with path.open("wb") as file:
        np.savez_compressed(file, version=FORMAT_VERSION, levels=levels)


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m scripts.learn_corridor",
        description="Learn a corridor's model. See docs/corridor.md.",
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    parser.add_argument("output", type=Path, help="the .npz file to write")
    parser.add_argument("--board", type=Board.parse, default="4x3", help="its board")
    parser.add_argument(
        "--thresholds", type=float, nargs="+", required=True, help="in bits, one for each round"
    )
    parser.add_argument("--games", type=int, default=1000, help="played side by side each round")
    parser.add_argument("--seed", type=int, default=2048, help="fixes the result")
    parser.add_argument("--threads", type=int, help="for the builds; the result is the same")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=options.output.parent) as home:
        os.environ["TUI2048_HOME"] = home  # Keeps the rounds' tables out of the user's own.
        counts = learn_counts(
            options.board,
            thresholds=options.thresholds,
            games=options.games,
            seed=options.seed,
            threads=options.threads,
        )
    save_counts(counts, options.output)


if __name__ == "__main__":
    main()
