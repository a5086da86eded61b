"""Learn a corridor's model: `python -m scripts.learn_corridor --help`.

The first counts come from a small board's whole table, or on 4x3 from the estimator, kept to a
corner. Each round then solves the corridor so far, and counts again over its games.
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
from tui2048.solver.rules.arrays import slide_states, spawn_tiles, unpack_array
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
_CORNER_BONUS = 0.7 ** np.array([0, 2, 5, 9, 1, 3, 7, 10, 4, 6, 8, 11])
"""By 4x3 cell: the points that a move gains for each unit of the tile that it leaves there."""
_NO_LIMIT = 10**15

Player = Callable[[Words], Words]
"""Gives the move to make in each packed state."""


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


def corner_player(estimator: Estimator) -> Player:
    """The unsearched estimator, with a bonus for keeping large tiles in one corner.

    Without it, the tiles wander wherever that is safe, and a corridor has no room to follow.
    """
    board, tree = estimator.board, new_search_tree()

    def choose(states: Words) -> Words:
        values = np.empty((len(states), 4))
        _estimate(estimator, rules_for(board), states, tree, values, np.empty(4))
        afterstates = slide_states(board, states)[0]
        tiles = unpack_array(afterstates.ravel(), board).reshape(-1, 4, board.cells)
        values += (tiles * _CORNER_BONUS).sum(axis=2)
        return np.where(afterstates == states[:, None], -np.inf, values).argmax(axis=1)

    return choose


def table_player(table: Table, beyond: Player | None) -> Player:
    """Plays by the table while that holds its own best move, and otherwise as `beyond` does."""

    def choose(states: Words) -> Words:
        values, is_missing = table.probe(states)
        moves = values.argmax(axis=1)
        if beyond:
            has_left = is_missing[np.arange(len(states)), moves] != 0
            moves[has_left] = beyond(states[has_left])
        return moves

    return choose


def play_population(
    board: Board, player: Player, games: int, rng: np.random.Generator
) -> Iterator[tuple[Words, float]]:
    """Yield each turn's afterstates, with the chance that a game lasts so long.

    A game that ends is replaced by a copy of another, so that late ages are seen as well as early.
    """
    starts = openings(board)
    states = rng.choice(list(map(pack, starts)), games, p=list(starts.values()))
    survival = 1.0
    while survival > _LAST_SURVIVAL:
        afterstates = slide_states(board, states)[0][np.arange(games), player(states)]
        yield afterstates, survival
        states = spawn_tiles(board, afterstates, rng)
        is_over = (slide_states(board, states)[0] == states[:, None]).all(axis=1)
        survival *= 1 - is_over.mean()
        if survival:
            states[is_over] = rng.choice(states[~is_over], is_over.sum())


@kernel
def _count(rules: Rules, afterstates: Words, weight: float, counts: Floats, entries: Words) -> None:
    for afterstate in afterstates:
        for index in range(list_decisions(rules, age_of(afterstate), afterstate, entries)):
            counts[entries[index]] += weight


def count_decisions(board: Board, player: Player, games: int, rng: np.random.Generator) -> Floats:
    counts, entries = np.zeros(MODEL_SIZE), np.zeros(MAX_DECISIONS, np.int64)
    for afterstates, survival in play_population(board, player, games, rng):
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
    rng, estimator = np.random.default_rng(seed), shipped_estimator(board)
    beyond = estimator and corner_player(estimator)
    first = beyond or table_player(Table(build_table(TableSpec(board), threads=threads)), None)
    counts = count_decisions(board, first, games, rng)
    for bits in thresholds:
        player = table_player(solve_corridor(board, counts, bits, threads), beyond)
        counts = _DECAY * counts + count_decisions(board, player, games, rng)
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
