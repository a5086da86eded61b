"""Learn a corridor's model: `python -m tui2048.solver.corridor.learn --help`.

The first counts come from the estimator's games. Each round then solves the corridor so far, and
counts again over the games of that better player.
"""

import argparse
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from tui2048.db.bits import Floats, Words, popcount
from tui2048.db.jit import inline, kernel
from tui2048.db.sizes import parse_size
from tui2048.solver.board import FOUR_CHANCE, Board
from tui2048.solver.build import build_table
from tui2048.solver.corridor.model import age_handicaps, fit_table, save_counts
from tui2048.solver.corridor.surprise import MAX_DECISIONS, TABLE_SIZE, Model, list_decisions
from tui2048.solver.estimator import Estimator, afterstate_value, load_estimator, shipped_estimator
from tui2048.solver.guide import Work, best_of, new_work
from tui2048.solver.moves import age_of, empty_cells, is_dead, pack, slide_all, with_spawn
from tui2048.solver.probe import TableView, probe_moves
from tui2048.solver.spec import TableSpec
from tui2048.solver.starts import openings
from tui2048.solver.table import Table, empty_view

_MEMORY = 0.5
"""What earlier rounds still count for. A corridor's own games alone would narrow it every round."""
_LEAST_WEIGHT = 0.1
_LAST_SURVIVAL = 1e-4


@inline
def _next_afterstate(table: TableView, estimator: Estimator, board: int, work: Work) -> int:
    """By the table while it holds its own best move, and else by the estimator, unsearched."""
    afterstates, points = slide_all(table.rules, board)
    values = work.bounds
    probe_moves(table, board, values, work.missing)
    if work.missing[best_of(values)]:
        for move in range(4):
            if afterstates[move] != board:
                values[move] = points[move] + afterstate_value(estimator, afterstates[move])
    return afterstates[best_of(values)]


@kernel
def _count_one_move(
    table: TableView,
    estimator: Estimator,
    boards: Words,
    draws: Floats,
    weight: float,
    counts: Floats,
    entries: Words,
    work: Work,
) -> None:
    """Play a move in each game, and count its decisions. A game that ends becomes 0."""
    rules = table.rules
    for game in range(len(boards)):
        afterstate = _next_afterstate(table, estimator, boards[game], work)
        for index in range(list_decisions(rules, age_of(afterstate), afterstate, entries)):
            counts[entries[index]] += weight
        cell = int(draws[game, 0] * popcount(empty_cells(rules, afterstate)))
        board = with_spawn(rules, afterstate, 2 * cell + (draws[game, 1] < FOUR_CHANCE))
        boards[game] = 0 if is_dead(rules, board) else board


def _count_decisions(
    table: TableView, estimator: Estimator, games: int, generator: np.random.Generator
) -> Floats:
    """A game that ends is replaced by a copy of another, so that late ages are seen too."""
    starts = openings(estimator.board)
    boards = generator.choice(list(map(pack, starts)), games, p=list(starts.values()))
    counts, entries, work = np.zeros(TABLE_SIZE), np.zeros(MAX_DECISIONS, np.int64), new_work()
    survival = 1.0
    while survival > _LAST_SURVIVAL:
        weight, draws = max(survival, _LEAST_WEIGHT), generator.random((games, 2))
        _count_one_move(table, estimator, boards, draws, weight, counts, entries, work)
        living = boards[boards != 0]
        survival *= len(living) / games
        if len(living):
            boards[boards == 0] = generator.choice(living, games - len(living))
    return counts


def learn_counts(
    estimator: Estimator,
    *,
    budget: int,
    rounds: int,
    games: int,
    seed: int,
    report: Callable[[str], None] = lambda _line: None,
) -> Floats:
    """Each round builds over the table for `budget` in the program's home."""
    board, generator = estimator.board, np.random.default_rng(seed)
    spec = TableSpec(board, budget=budget)
    counts = _count_decisions(empty_view(spec), estimator, games, generator)
    for number in range(1, rounds + 1):
        model = Model(fit_table(board, counts), age_handicaps(board, None))
        table = Table(build_table(spec, force=True, model=model))
        report(f"round {number}: {table.info.afterstates:,} afterstates, ≥{table.info.value:,.0f}")
        counts = _MEMORY * counts + _count_decisions(table.view, estimator, games, generator)
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m tui2048.solver.corridor.learn",
        description="Learn a corridor's model. The defaults make the one that ships for 4x3.",
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    parser.add_argument("output", type=Path, help="the .npz file to write")
    parser.add_argument("--estimator", type=Path, help="the first player, which sets the board")
    parser.add_argument("--budget", type=parse_size, default="600MB", help="of each round")
    parser.add_argument("--rounds", type=int, default=3, help="corridors to solve")
    parser.add_argument("--games", type=int, default=6000, help="played side by side each round")
    parser.add_argument("--seed", type=int, default=2048, help="fixes the result")
    options = parser.parse_args()
    given = options.estimator
    estimator = load_estimator(given) if given else shipped_estimator(Board(4, 3))
    assert estimator is not None
    with tempfile.TemporaryDirectory(dir=options.output.parent) as home:
        os.environ["TUI2048_HOME"] = home
        counts = learn_counts(
            estimator,
            budget=options.budget,
            rounds=options.rounds,
            games=options.games,
            seed=options.seed,
            report=lambda line: print(line, file=sys.stderr, flush=True),
        )
    save_counts(counts, options.output)


if __name__ == "__main__":
    main()
