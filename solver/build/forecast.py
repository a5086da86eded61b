"""What a build will cost, before it starts. Estimates throughout."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from tui2048.solver.build.expected_size import expected_afterstates, positions_by_age, value_bits
from tui2048.solver.jobs.limits import usable_cores
from tui2048.solver.rules.board import Board
from tui2048.solver.sweep.kept import Kept
from tui2048.solver.tables.catalog import wanted_table
from tui2048.solver.tables.spec import TableSpec

# Fitted to real builds; docs/performance.md has the machine.
_SECONDS_PER_AFTERSTATE = 190e-9
_SECONDS_PER_AGE = 0.002
_CORRIDOR_SECONDS_PER_AFTERSTATE = 1000e-9  # Includes dropped afterstates, and trials.
_TRIAL_AFTERSTATES = 2_000_000
_STATES_PER_AFTERSTATE = 1.6
_RANKS_TOUCHED_PER_AFTERSTATE = 10_000
_CORRIDOR_RANKS_TOUCHED_PER_AFTERSTATE = 400_000  # Over thousands of ages, and in trials.
_KEY_BITS = 5.5
_MOVE_BITS = 1.6  # Per state.
_OPTIMAL_BITS = 19  # For a key and its value.
_LARGE_OPTIMAL_BITS = 12.4  # On a large board, the values that are kept lie closer together.
_PICKING = 1.05  # The sweep's time with a search for each age's best, over its time without.
_SECONDS_PER_KEPT_AFTERSTATE = 100e-9
_BASE_RAM = 300e6
_QUICK_CPU_SECONDS = 30


@dataclass(frozen=True, slots=True)
class Forecast:
    seconds: float
    ram_bytes: int
    disk_bytes: int
    """The disk space used at the peak, which counts the checkpoints."""
    afterstates: int
    is_quick: bool
    """Whether the job is quick enough to build without asking."""


def forecast(spec: TableSpec, threads: int | None = None, from_last_age: bool = False) -> Forecast:
    """Forecast the cost of building a table. `from_last_age` is as for `build_table`."""
    if not (spec.is_swept and spec.budget):
        return _passes_forecast(spec, threads)
    from tui2048.solver.sweep.restarts import last_table_age

    board, goal = spec.board, spec.goal
    highest_age = board.max_age if from_last_age else last_table_age(board, goal)
    sweep = sweep_forecast(board, goal, highest_age, spec.first_age, threads)
    bits = _OPTIMAL_BITS if board.is_small else _LARGE_OPTIMAL_BITS
    afterstates = min(int(8 * spec.budget / bits), sweep.afterstates)
    writing = afterstates * _SECONDS_PER_KEPT_AFTERSTATE / _busy_cores(threads)
    return replace(
        sweep,
        seconds=sweep.seconds * _PICKING + writing,
        disk_bytes=sweep.disk_bytes + min(spec.budget, _OPTIMAL_BITS * sweep.afterstates // 4),
        afterstates=afterstates,
    )


def sweep_forecast(
    board: Board, goal: int | None, highest_age: int, lowest_age: int, threads: int | None = None
) -> Forecast:
    """Forecast a sweep from the nearest restart point.

    Its disk space is what it adds to what is kept already.
    """
    from tui2048.solver.sweep.cost import age_costs, pattern_costs
    from tui2048.solver.sweep.restarts import Restarts

    restarts, costs = Restarts(board, goal), age_costs(board, goal)
    first_age = restarts.nearest(highest_age) or board.max_age
    half_ages = slice(lowest_age // 2, first_age // 2 + 1)
    work, values = costs.seconds[half_ages].sum(), costs.values[half_ages]
    disk = restarts.expected_growth(range(lowest_age, first_age, 2))
    pattern_seconds, pattern_bytes = pattern_costs(board)
    if not Kept.patterns(board).size:
        work, disk = work + pattern_seconds, disk + pattern_bytes
    return Forecast(
        seconds=float(work / _busy_cores(threads)),
        ram_bytes=int(_BASE_RAM + 4 * pattern_bytes + 3 * 4 * values.max()),
        disk_bytes=disk,
        afterstates=int(values.sum()),
        is_quick=bool(work < _QUICK_CPU_SECONDS),
    )


def in_sequence(costs: Collection[Forecast]) -> Forecast:
    """The combined forecast of jobs that run one after another."""
    return Forecast(
        seconds=math.fsum(cost.seconds for cost in costs),
        ram_bytes=max((cost.ram_bytes for cost in costs), default=0),
        disk_bytes=sum(cost.disk_bytes for cost in costs),
        afterstates=sum(cost.afterstates for cost in costs),
        is_quick=all(cost.is_quick for cost in costs),
    )


def _passes_forecast(spec: TableSpec, threads: int | None) -> Forecast:
    by_age = _afterstates_by_age(spec)
    afterstates, peak = by_age.sum(), by_age.max()
    work = afterstates * (
        _CORRIDOR_SECONDS_PER_AFTERSTATE if spec.budget else _SECONDS_PER_AFTERSTATE
    )
    overhead = np.count_nonzero(by_age) * _SECONDS_PER_AGE
    state_values = 2 * 8 * _STATES_PER_AFTERSTATE * peak
    # Four bitmaps, three of them numbered, over a quarter of the positions of an age.
    ranks = positions_by_age(spec, empty_cells=0)[: len(by_age)][by_age > 0].max(initial=0) / 4
    touched = (
        _CORRIDOR_RANKS_TOUCHED_PER_AFTERSTATE if spec.budget else _RANKS_TOUCHED_PER_AFTERSTATE
    )
    bitmaps = 4.75 / 8 * min(ranks, touched * peak)
    return Forecast(
        seconds=float(overhead + work / _busy_cores(threads)),
        ram_bytes=int(_BASE_RAM + bitmaps + state_values + (8 + 6) * peak),
        disk_bytes=_corridor_bytes(spec)
        or int(afterstates * _disk_bits(spec) / 8 + 2 * state_values),
        afterstates=int(afterstates),
        is_quick=bool(overhead + work < _QUICK_CPU_SECONDS),
    )


def _busy_cores(threads: int | None) -> float:
    return min(threads or math.inf, usable_cores())


def _corridor_bytes(spec: TableSpec) -> int | None:
    return spec.budget and min(spec.budget, forecast(spec.without_budget()).disk_bytes)


def _disk_bits(spec: TableSpec) -> float:
    if spec.moves_only:
        return _KEY_BITS  # The keys shrink faster than the moves grow.
    return _KEY_BITS + value_bits(spec) + _MOVE_BITS * _STATES_PER_AFTERSTATE


def _afterstates_by_age(spec: TableSpec) -> NDArray[np.float64]:
    """Forecast how many afterstates each age has.

    Counting positions misses that a crowded start soon ends, so a forward pass is tried.
    """
    by_age = expected_afterstates(spec)
    if spec.start and by_age.sum() > _TRIAL_AFTERSTATES:
        from tui2048.solver.build.count import count_if_small

        if counts := count_if_small(spec, _TRIAL_AFTERSTATES):
            return np.array(counts, np.float64)
    return by_age


def quick_missing_table(board: Board, goal: int | None) -> TableSpec | None:
    """The board's table, if it is missing and quick enough to build without asking."""
    spec = wanted_table(board, goal, need_values=True)
    return spec if spec and forecast(spec).is_quick else None
