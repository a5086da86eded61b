"""A default 4x3 table, which must be built: how often it is exact, and what it costs.

`exact` checks hints for points in the games of `benchmarks.held_out`. `cold` times hints while none
of the table is in memory (Linux only). `writing` times the picking and coding of ages beside the
sweep's steps, from each restart point that the build left.
"""

import argparse
import contextlib
import gc
import os
import time

import numpy as np

from benchmarks.held_out import BOARD, KINDS, true_games
from tui2048.db.tables.layout import STATS
from tui2048.solver.advice.advice import NoAdviceError
from tui2048.solver.advice.advisor import TableAdvisor, open_advisor
from tui2048.solver.advice.answers import EXACT, Question
from tui2048.solver.build.optimal_ages import encode_age
from tui2048.solver.jobs.progress import ignore_progress
from tui2048.solver.rules.moves import ages_of, unpack
from tui2048.solver.sweep.closure import patterns_for
from tui2048.solver.sweep.restarts import Restarts
from tui2048.solver.sweep.selection import Selector, threshold_for
from tui2048.solver.sweep.space import Space
from tui2048.solver.sweep.sweep import Sweep
from tui2048.solver.tables.catalog import TableInfo, table_named
from tui2048.solver.tables.stats import read_array

_TIE = 1.5 / 16  # The table and the games' true values are each rounded to a sixteenth.
_COLD_HINTS = 1000
_WINDOW = 16


def exact(table: TableInfo) -> None:
    advisor = open_advisor(BOARD, table=table.spec.name)
    for kind in KINDS:
        games = list(true_games(kind))
        states = np.concatenate([game.states for game in games])
        truth = np.concatenate([game.values for game in games])
        glance = Question(needs_other_values=False, searches=0, priorities=np.zeros(len(states)))
        answers = advisor.answer(states, glance)
        hinted = np.arange(len(states)), answers.hints
        is_exact = answers.sources[hinted] == EXACT
        regrets = (truth.max(axis=1) - truth[hinted])[is_exact]
        errors = np.abs(answers.values[hinted] - truth[hinted])[is_exact]
        print(
            f"{kind:10}{len(states):8,} positions, {is_exact.mean():6.1%} exact; of those, "
            f"{(regrets > _TIE).sum()} are not the best; the largest error is {errors.max():.3f}"
        )


def _hint(advisor: TableAdvisor, state: int) -> None:
    with contextlib.suppress(NoAdviceError):  # A goal's table has no estimator behind it.
        advisor.advise(unpack(state, BOARD))


def cold(table: TableInfo) -> None:
    states = np.concatenate([game.states for game in true_games("strong")])
    states = states[ages_of(states) < (table.spec.goal or table.ages[-1])]
    states = np.random.default_rng(0).choice(states, _COLD_HINTS + 1, replace=False).tolist()
    _hint(open_advisor(BOARD, table.spec.goal, table=table.spec.name), states.pop())  # Compiles.
    gc.collect()  # Mapped pages cannot be dropped.
    for path in table.folder.glob("*.bin"):
        with path.open("rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    advisor, seconds = open_advisor(BOARD, table.spec.goal, table=table.spec.name), []
    for state in states:
        began = time.perf_counter()
        _hint(advisor, state)
        seconds.append(time.perf_counter() - began)
    median, slow, slowest = 1000 * np.quantile(seconds, [0.5, 0.99, 1])
    print(f"cold hints: median {median:.1f} ms, 99th percentile {slow:.1f}, slowest {slowest:.1f}")


def writing(table: TableInfo) -> None:
    space = Space(BOARD, table.spec.goal, patterns_for(BOARD, 1, ignore_progress))
    restarts = Restarts(BOARD, table.spec.goal)
    counts = dict(zip(table.ages, read_array(table, STATS)["afterstates"].tolist(), strict=True))
    selector = Selector(space, 1)
    for first in (age for age in restarts.ages() if age - 2 in counts):
        seconds = []
        with contextlib.closing(Sweep(space, first, first - 2 * _WINDOW - 2, 1)) as sweep:
            sweep.restore(restarts.load(first))
            for _ in range(1 + _WINDOW):  # The first compiles.
                began = time.process_time()
                sweep.step()
                stepped = time.process_time()
                threshold = threshold_for(sweep, counts[sweep.age])
                selection = selector.above(sweep, threshold)
                encode_age(table.spec, space.scale, sweep.age, selection, np.inf)
                seconds.append((stepped - began, time.process_time() - stepped))
        steps, written = np.sum(seconds[1:], axis=0)
        print(
            f"below age {first}: {written:.1f} s on top of {steps:.1f} s, or {written / steps:.0%}"
        )


def main() -> None:
    parts = {each.__name__: each for each in (exact, cold, writing)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=parts)
    parser.add_argument("--table", default="4x3-exact5gb")
    options = parser.parse_args()
    for name in options.parts:
        parts[name](table_named(options.table))


if __name__ == "__main__":
    main()
