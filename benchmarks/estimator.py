"""The estimator alone, on one core: its strength, its speed, and whether its values come true."""

import argparse
import time
from pathlib import Path

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import kernel
from tui2048.solver.estimator import (
    Estimator,
    SearchTree,
    estimate_moves,
    load_estimator,
    new_search_tree,
    shipped_estimator,
)
from tui2048.solver.estimator.calibration import expected_points, luck_in_points
from tui2048.solver.estimator.positions import (
    after_random_moves,
    new_rng,
    sample,
    scattered_afterstate,
    tidy_afterstate,
    with_random_spawn,
)
from tui2048.solver.estimator.selfplay import STEP, Steps, play_game
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import Rules, rules_for
from tui2048.solver.rules.symmetry import Shape

_STARTS = ("opening", "disturbed", "scattered", "late")


@kernel
def _start(shape: Shape, rules: Rules, rng: Words, kind: int) -> int:
    cells = shape.width * shape.height
    if kind == 0:
        return with_random_spawn(rules, rng, 0)
    if kind == 1:
        tidy = tidy_afterstate(shape, rng, sample(rng, 1 << cells))
        return after_random_moves(rules, rng, tidy, 16)
    if kind == 2:
        return scattered_afterstate(rules, rng, cells - 1 - sample(rng, 4))
    return tidy_afterstate(shape, rng, (1 << cells) + sample(rng, 2 << cells))


@kernel
def _advise(
    estimator: Estimator, rules: Rules, rng: Words, start: int, tree: SearchTree, values: Floats
) -> None:
    estimate_moves(estimator, rules, with_random_spawn(rules, rng, start), tree, values)


def _mean(samples: Floats) -> str:
    return f"{samples.mean():,.0f} ± {samples.std() / np.sqrt(len(samples)):,.0f}"


def _report(name: str, estimator: Estimator, games: list[Steps]) -> None:
    """Final scores from each game's first step, counting its tiles as built from 2s."""
    if not games:
        return
    firsts = np.concatenate([game[:1] for game in games])
    shown = firsts["tile_score"] + expected_points(estimator, firsts)
    raw = firsts["tile_score"] + np.array([game["points"][1:].sum() for game in games])
    adjusted = raw - np.array([luck_in_points(estimator, game).sum() for game in games])
    error = (shown - adjusted) / adjusted.mean()
    print(
        f"{name:>14}: {len(games):4} games, shown {shown.mean():,.0f}, raw {_mean(raw)}, "
        f"luck-adjusted {_mean(adjusted)}, "
        f"shown is off by {error.mean():+.1%} ± {error.std() / np.sqrt(len(games)):.1%}",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--file", type=Path, help="instead of the shipped 4x3 estimator")
    parser.add_argument("--games", type=int, default=400, help="from each kind of start")
    parser.add_argument("--starts", nargs="+", choices=_STARTS, default=_STARTS)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    began = time.perf_counter()
    estimator = load_estimator(options.file) if options.file else shipped_estimator(Board(4, 3))
    assert estimator
    print(f"loaded in {1000 * (time.perf_counter() - began):.0f} ms")
    board = estimator.board
    rules, tree, values = rules_for(board), new_search_tree(), np.zeros(4)
    steps = np.zeros(board.max_age // 2, STEP)
    warm_up = new_rng(0)
    _advise(estimator, rules, warm_up, 1, tree, values)
    play_game(estimator, rules, tree, warm_up, 1, values, steps)
    for name in options.starts:
        kind = _STARTS.index(name)
        rng = new_rng(options.seed, 2, kind)
        starts = [_start(estimator.shape, rules, rng, kind) for _ in range(options.games)]
        games, slowest, began = [], 0.0, time.thread_time()
        for start in starts:
            asked = time.thread_time()
            _advise(estimator, rules, rng, start, tree, values)
            slowest = max(slowest, time.thread_time() - asked)
            if count := play_game(estimator, rules, tree, rng, start, values, steps):
                games.append(steps[:count].copy())
        seconds = time.thread_time() - began
        _report(name, estimator, games)
        if kind == 0:
            for quarter in range(1, 5):
                age = quarter << board.cells - 2
                rests = [game[game["age"] >= age] for game in games]
                _report(f"from age {age}", estimator, [rest for rest in rests if len(rest)])
        print(
            f"{'':16}{seconds:.0f} s of CPU, {1000 * seconds / sum(map(len, games)):.2f} ms per "
            f"move, slowest first move {1000 * slowest:.1f} ms"
        )


if __name__ == "__main__":
    main()
