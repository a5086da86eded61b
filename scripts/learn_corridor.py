"""Learn a corridor's model: `python -m scripts.learn_corridor --help`.

The first counts come from perfect play: by a table of true values, with the estimator beyond it.
Each round then solves the corridor so far, and counts again over the games played with it.
"""

import numpy as np

from scripts.population import play_population
from scripts.rounds import home_beside, round_parser, solve_round
from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import kernel
from tui2048.solver.advice.guide import GuideScratch, guided_move, new_guide_scratch
from tui2048.solver.build.build import build_table
from tui2048.solver.corridor.model import fit_surprisals, plain_model, save_counts
from tui2048.solver.corridor.surprisal import MAX_DECISIONS, MODEL_SIZE, list_decisions
from tui2048.solver.estimator import Estimator, shipped_estimator
from tui2048.solver.estimator.search import NO_SEARCH
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import Rules, age_of, best_of, slide_all
from tui2048.solver.tables.catalog import table_named
from tui2048.solver.tables.probe import TableView, probe_moves
from tui2048.solver.tables.reader import Table
from tui2048.solver.tables.spec import TableSpec

_DECAY = 0.5
"""The weight of earlier rounds. A corridor's own games alone would narrow it every round."""
_LEAST_WEIGHT = 0.1


@kernel
def _choose(
    table: TableView,
    estimator: Estimator | None,
    states: Words,
    scratch: GuideScratch,
    chosen: Words,
) -> None:
    for game, state in enumerate(states):
        if estimator is None:
            probe_moves(table, state, scratch.bounds, scratch.missing)
            move = best_of(scratch.bounds)
        else:
            move = guided_move(table, estimator, state, NO_SEARCH, scratch)
        chosen[game] = slide_all(table.rules, state)[0][move]


@kernel
def _count(rules: Rules, afterstates: Words, weight: float, counts: Floats, entries: Words) -> None:
    for afterstate in afterstates:
        for index in range(list_decisions(rules, age_of(afterstate), afterstate, entries)):
            counts[entries[index]] += weight


def _count_decisions(
    board: Board,
    table: TableView,
    estimator: Estimator | None,
    games: int,
    rng: np.random.Generator,
) -> Floats:
    counts, entries = np.zeros(MODEL_SIZE), np.zeros(MAX_DECISIONS, np.int64)
    scratch = new_guide_scratch()

    def move(states: Words) -> Words:
        chosen = np.empty_like(states)
        _choose(table, estimator, states, scratch, chosen)
        return chosen

    for afterstates, survival in play_population(board, games, rng, move):
        _count(table.rules, afterstates, max(survival, _LEAST_WEIGHT), counts, entries)
    return counts


def learn_counts(
    board: Board,
    *,
    budget: int,
    rounds: int,
    games: int,
    seed: int,
    teacher: Table | None = None,
) -> Floats:
    """Each round builds over the table for `budget` in the program's home.

    The `teacher` plays the first games. By default it is the whole table, which is built too.
    """
    rng, spec = np.random.default_rng(seed), TableSpec(board, budget=budget)
    estimator = shipped_estimator(board)
    teacher = teacher or Table(build_table(TableSpec(board)))
    counts = _count_decisions(board, teacher.view, estimator, games, rng)
    for number in range(1, rounds + 1):
        model = plain_model(board, None, fit_surprisals(board, counts))
        table = solve_round(number, spec, model)
        counts = _DECAY * counts + _count_decisions(board, table.view, estimator, games, rng)
    return counts


def main() -> None:
    parser = round_parser("learn_corridor", "Learn a corridor's model.", budget="600MB", games=6000)
    parser.add_argument("--board", type=Board.parse, default="4x3", help="its board")
    parser.add_argument("--teacher", default="4x3-exact1gb", help="on 4x3, a table of true values")
    options = parser.parse_args()
    teacher = None if options.board.is_small else Table(table_named(options.teacher))
    with home_beside(options.output):
        counts = learn_counts(
            options.board,
            budget=options.budget,
            rounds=options.rounds,
            games=options.games,
            seed=options.seed,
            teacher=teacher,
        )
    save_counts(counts, options.output)


if __name__ == "__main__":
    main()
