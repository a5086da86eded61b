"""What a build will cost, before it starts. Estimates throughout."""

import shutil
from dataclasses import dataclass, replace

import numpy as np
import psutil
from numpy.typing import NDArray

from tui2048.db.support.errors import Tui2048Error
from tui2048.db.support.locations import tables_dir
from tui2048.db.support.sizes import format_size
from tui2048.db.tables.store import Slot, folder_size
from tui2048.solver.build.expected_size import expected_afterstates, positions_by_age, value_bits
from tui2048.solver.jobs.workers import core_count
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.catalog import wanted_table
from tui2048.solver.tables.spec import TableSpec

# Fitted to real builds; docs/performance.md has the machine.
_SECONDS_PER_AFTERSTATE = 190e-9
_SECONDS_PER_AGE = 0.002
_CORRIDOR_SECONDS_PER_AFTERSTATE = 600e-9  # Includes dropped afterstates, and trials.
_TRIAL_AFTERSTATES = 2_000_000
_STATES_PER_AFTERSTATE = 1.6
_RANKS_TOUCHED_PER_AFTERSTATE = 10_000
_KEY_BITS = 5.5
_MOVE_BITS = 1.6  # Per state.
_BASE_RAM = 300e6
_QUICK_CPU_SECONDS = 30


@dataclass(frozen=True, slots=True)
class Forecast:
    seconds: float
    ram_bytes: int
    disk_bytes: int
    """At the peak, which counts the checkpoints."""
    afterstates: int
    is_quick: bool
    """Quick enough to build without asking."""


def forecast(spec: TableSpec, threads: int | None = None) -> Forecast:
    by_age = _afterstates_by_age(spec)
    afterstates, peak = by_age.sum(), by_age.max()
    work = afterstates * (
        _CORRIDOR_SECONDS_PER_AFTERSTATE if spec.budget else _SECONDS_PER_AFTERSTATE
    )
    overhead = np.count_nonzero(by_age) * _SECONDS_PER_AGE
    state_values = 2 * 8 * _STATES_PER_AFTERSTATE * peak
    # Four bitmaps, three of them numbered, over a quarter of the positions of an age.
    ranks = positions_by_age(spec, empty_cells=0)[: len(by_age)][by_age > 0].max(initial=0) / 4
    bitmaps = 4.75 / 8 * min(ranks, _RANKS_TOUCHED_PER_AFTERSTATE * peak)
    return Forecast(
        seconds=float(overhead + work / (threads or core_count())),
        ram_bytes=int(_BASE_RAM + bitmaps + state_values + (8 + 6) * peak),
        disk_bytes=_corridor_bytes(spec)
        or int(afterstates * _disk_bits(spec) / 8 + 2 * state_values),
        afterstates=int(afterstates),
        is_quick=bool(overhead + work < _QUICK_CPU_SECONDS),
    )


def _corridor_bytes(spec: TableSpec) -> int | None:
    return spec.budget and min(spec.budget, forecast(replace(spec, budget=None)).disk_bytes)


def _disk_bits(spec: TableSpec) -> float:
    if spec.moves_only:
        return _KEY_BITS  # The keys shrink faster than the moves grow.
    return _KEY_BITS + value_bits(spec) + _MOVE_BITS * _STATES_PER_AFTERSTATE


def _afterstates_by_age(spec: TableSpec) -> NDArray[np.float64]:
    """Counting positions misses that a crowded start soon ends, so a forward pass is tried."""
    by_age = expected_afterstates(spec)
    if spec.start and by_age.sum() > _TRIAL_AFTERSTATES:
        from tui2048.solver.build.count import count_if_small

        if counts := count_if_small(spec, _TRIAL_AFTERSTATES):
            return np.array(counts, np.float64)
    return by_age


def quick_missing_table(
    board: Board, goal: int | None, need_values: bool = True
) -> TableSpec | None:
    """The board's table, if it is missing and quick enough to build without asking."""
    spec = wanted_table(board, goal, need_values)
    return spec if spec and forecast(spec).is_quick else None


def check_fit(spec: TableSpec, force: bool) -> None:
    """Raise before a build that would run out of disk or RAM."""
    if (force or not Slot(spec.name).complete()) and (obstacle := why_it_cannot_fit(spec)):
        raise Tui2048Error(obstacle)


def why_it_cannot_fit(spec: TableSpec) -> str | None:
    cost = forecast(spec)
    folder = next(path for path in (tables_dir(), *tables_dir().parents) if path.exists())
    disk = shutil.disk_usage(folder).free + folder_size(Slot(spec.name).partial)
    ram = psutil.virtual_memory().total
    needs = [
        f"about {format_size(needed)} of {kind}, and there is {format_size(available)}"
        for kind, needed, available in (
            (f"disk in {folder}", cost.disk_bytes, disk),
            ("RAM", cost.ram_bytes, ram),
        )
        if needed > available
    ]
    if not needs:
        return None
    instead = ["what follows a later position (--from POSITION)", "fewer ages (--max-age N)"]
    if spec.start is None:
        instead.insert(0, "a corridor of the size you can spare (--budget SIZE)")
    if not spec.moves_only and not spec.budget:
        instead.append("best moves alone (--moves-only)")
    return (
        f"{spec.name} will not fit: it needs {'; and '.join(needs)}. Instead, build "
        f"{', or '.join(instead)}; or set TUI2048_HOME to a larger disk. "
        "The forecast may be high; --ignore-forecast starts the build anyway."
    )
