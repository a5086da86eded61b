"""A sweep as a long run: from the nearest restart point, with checkpoints and progress."""

import contextlib
import functools
from collections.abc import Callable, Iterator

from tui2048.solver.jobs.progress import Meter, Progress, Report, Stage
from tui2048.solver.rules.board import Board
from tui2048.solver.sweep.cost import age_costs
from tui2048.solver.sweep.kept import Kept
from tui2048.solver.sweep.restarts import Restarts
from tui2048.solver.sweep.space import Space
from tui2048.solver.sweep.sweep import Sweep


@contextlib.contextmanager
def sole_sweeper(board: Board, goal: int | None, report: Report) -> Iterator[None]:
    """Hold the lock on sweeping this board and goal.

    A second sweep for them waits, and then has the first one's results.
    """
    with Kept.restarts(board, goal).locked(functools.partial(report, Progress(Stage.WAITING))):
        yield


def descend(
    space: Space, ages: range, threads: int, report: Report, save_reader: Callable[[], None]
) -> Iterator[Sweep]:
    """Yield the sweep at each of `ages`, which fall. Call it as the `sole_sweeper`.

    `save_reader` must keep what the caller has read so far. It is called before each checkpoint,
    and at the end.
    """
    restarts = Restarts(space.board, space.goal, ages)
    restart_age = restarts.nearest(min(ages[0], space.last_age))
    first_age = max(restart_age or space.last_age, ages[0])
    report(Progress(Stage.COMPILING))
    with contextlib.closing(Sweep(space, first_age, ages[-1], threads)) as sweep:
        if restart_age == first_age:
            sweep.restore(restarts.load(first_age))
        advance = _progress(space, first_age, ages[-1], report)
        while True:
            if sweep.age in ages:
                yield sweep
            if sweep.age <= ages[-1]:
                break
            sweep.step()
            advance(sweep.age)
            restarts.save_if_due(sweep.age, sweep.restart_values, save_reader)
    save_reader()
    restarts.discard_checkpoints()


def _progress(space: Space, first_age: int, last_age: int, report: Report) -> Callable[[int], None]:
    seconds_to_age = age_costs(space.board, space.goal).seconds.cumsum()
    total = seconds_to_age[first_age // 2] - seconds_to_age[last_age // 2]
    meter = Meter(Stage.SWEEP, report)

    def advance(age: int) -> None:
        done = seconds_to_age[first_age // 2] - seconds_to_age[age // 2]
        meter.advance(age, space.size(age), done / total if total else 1.0)

    return advance
