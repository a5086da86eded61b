"""Everyday 4x3 advice against true values, in the games of `benchmarks.held_out`.

A *false alarm* is a move truly within 0.1% of the best that is shown as losing over 1%. A mistake
truly loses over 1%. Regret is in points, and the figures of whole games are means over them.
"""

import argparse
import itertools
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.held_out import BOARD, KINDS, TrueGame, true_games
from tui2048.db.support.bits import Floats, Words
from tui2048.review.judgement import total_margin
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.estimator import load_estimator, shipped_estimator
from tui2048.solver.rules.board import MOVES
from tui2048.solver.rules.moves import ILLEGAL, unpack
from tui2048.solver.tables.catalog import table_named

_COSTLIEST = 10
Flags = NDArray[np.bool_]


class Shown(NamedTuple):
    """An entry for each move of a game."""

    values: Floats
    margins: Floats
    """Of each move's regret."""
    hints: Words
    seconds: Floats


def ask(advisor: Advisor, states: Words) -> Shown:
    rows = []
    for state in states.tolist():
        position, began = unpack(state, BOARD), time.thread_time()
        advice = advisor.advise(position)
        seconds = time.thread_time() - began
        values = [advice.values.get(move, ILLEGAL) for move in MOVES]
        margins = [advice.regret_margin(move) if move in advice.values else 0 for move in MOVES]
        assert advice.best
        rows.append((values, margins, MOVES.index(advice.best), seconds))
    return Shown(*map(np.array, zip(*rows, strict=True)))


def _of_moves(by_move: Floats, moves: Words) -> Floats:
    return by_move[np.arange(len(moves)), moves]


def _regrets(values: Floats) -> Floats:
    return np.asarray(values.max(axis=1, keepdims=True) - values)


def within_margins(true: Floats, shown: Shown) -> tuple[Flags, Flags]:
    """For each move: whether its regret is within its margin, and whether it rivals the hint."""
    # A tick of the stored truth is no error.
    is_within = np.abs(_regrets(shown.values) - _regrets(true)) <= shown.margins + 1 / 16
    return is_within, (true >= 0) & (np.arange(4) != shown.hints[:, None])


def figures_of_moves(true: Floats, shown: Shown) -> dict[str, str]:
    true_best, shown_best = (values.max(axis=1, keepdims=True) for values in (true, shown.values))
    is_legal, shown_regrets = true >= 0, _regrets(shown.values)
    is_harmless = is_legal & (true >= 0.999 * true_best)
    is_mistake = is_legal & (true < 0.99 * true_best)
    is_shown_so = shown_regrets > 0.01 * shown_best
    is_graded_so = shown_regrets - shown.margins > 0.01 * shown_best
    is_within, is_rival = within_margins(true, shown)
    errors = shown_best[true_best > 0] / true_best[true_best > 0] - 1
    return {
        "positions": f"{len(true):,}",
        "value, median error": f"{np.median(errors):+.2%}",
        "its median size": f"{np.median(np.abs(errors)):.2%}",
        "false alarms, shown": f"{is_shown_so[is_harmless].mean():.2%}",
        "false alarms, graded": f"{is_graded_so[is_harmless].mean():.2%}",
        "mistakes, shown": f"{is_shown_so[is_mistake].mean():.1%}",
        "mistakes, graded": f"{is_graded_so[is_mistake].mean():.1%}",
        "regrets within margin": f"{is_within[is_rival].mean():.1%}",
        "hint's true regret": f"{_of_moves(_regrets(true), shown.hints).mean():.2f}",
        "ms, mean": f"{1000 * shown.seconds.mean():.2f}",
        "ms, slowest": f"{1000 * shown.seconds.max():.1f}",
    }


def figures_of_games(games: list[TrueGame], shown: list[Shown]) -> dict[str, str]:
    rows = []
    for game, advice in zip(games, shown, strict=True):
        true, estimated = (_of_moves(_regrets(each.values), game.moves) for each in (game, advice))
        costliest = (set(np.argsort(regrets)[-_COSTLIEST:]) for regrets in (true, estimated))
        margins = _of_moves(advice.margins, game.moves)
        margin = total_margin(margins.sum(), margins @ margins)
        rows.append((true.sum(), estimated.sum(), margin, len(set.intersection(*costliest))))
    true, estimated, margins, found = np.array(rows).T
    return {
        "games": f"{len(games)}",
        "game's true regret": f"{true.mean():,.0f}",
        "shown over true": f"{estimated.sum() / true.sum():.3f}",
        "its margin": f"{margins.mean():,.0f}",
        "totals within margin": f"{(np.abs(estimated - true) <= margins).mean():.0%}",
        "ten costliest, found": f"{found.mean():.1f}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", help="the table to check; without it, the estimator alone")
    parser.add_argument("--estimator", type=Path, help="instead of the one that ships")
    parser.add_argument("--players", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--games", type=int, help="at most so many of each player")
    options = parser.parse_args()
    estimator = load_estimator(options.estimator) if options.estimator else shipped_estimator(BOARD)
    tables = [table_named(options.table)] if options.table else []
    advisor = TableAdvisor(BOARD, None, tables, estimator)
    advisor.value_of_new_game()  # Compiles, outside the timing.
    columns = {}
    for kind in options.players:
        games = list(itertools.islice(true_games(kind), options.games))
        shown = [ask(advisor, game.states) for game in games]
        joined = Shown(*map(np.concatenate, zip(*shown, strict=True)))
        true = np.concatenate([game.values for game in games])
        columns[kind] = figures_of_moves(true, joined) | figures_of_games(games, shown)
    print(f"{'':24}" + "".join(f"{kind:>11}" for kind in columns))
    for name in columns[options.players[0]]:
        print(f"{name:24}" + "".join(f"{column[name]:>11}" for column in columns.values()))


if __name__ == "__main__":
    main()
