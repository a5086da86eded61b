"""What a build will cost, before it starts. Estimates throughout. No numba here."""

import math
import shutil
from dataclasses import dataclass

import numpy as np
import psutil
from numpy.typing import NDArray

from tui2048.db.errors import Tui2048Error
from tui2048.db.locations import tables_dir
from tui2048.db.sizes import format_size
from tui2048.db.store import Slot, folder_size
from tui2048.solver.board import Board
from tui2048.solver.catalog import wanted_table
from tui2048.solver.spec import TableSpec
from tui2048.solver.workers import core_count

# Fitted to real builds; docs/performance.md has the machine.
_SECONDS_AN_AFTERSTATE = 230e-9
_SECONDS_AN_AGE = 0.002
# Of the boards with an empty cell, the share that are afterstates; on 4x3 it falls with age.
_SMALL_REACHABLE_SHARE = 0.26
_LARGE_REACHABLE_SHARE = {0: 0.18, 2000: 0.168, 8000: 0.125, 16380: 0.115}
_STATES_AN_AFTERSTATE = 1.6
_KEY_BITS = 5.5
_MOVE_BITS = 1.6  # For a state.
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
    by_age = expected_afterstates(spec)
    afterstates, peak = by_age.sum(), by_age.max()
    work = afterstates * _SECONDS_AN_AFTERSTATE
    overhead = np.count_nonzero(by_age) * _SECONDS_AN_AGE
    state_values = 2 * 8 * _STATES_AN_AFTERSTATE * peak
    # Four bitmaps, three of them numbered, over a quarter of the boards of an age.
    bitmaps = 4.75 / 8 * _boards_by_age(spec, empty_cells=0).max() / 4
    return Forecast(
        seconds=float(overhead + work / (threads or core_count())),
        ram_bytes=int(_BASE_RAM + bitmaps + state_values + (8 + 6) * peak),
        disk_bytes=spec.budget or int(afterstates * _disk_bits(spec) / 8 + 2 * state_values),
        afterstates=int(afterstates),
        is_quick=bool(overhead + work < _QUICK_CPU_SECONDS),
    )


def _disk_bits(spec: TableSpec) -> float:
    if spec.moves_only:
        return _KEY_BITS  # The keys shrink faster than the moves grow.
    whole_bits = 0 if spec.goal else spec.board.cells + 2
    return _KEY_BITS + whole_bits + spec.fraction_bits + _MOVE_BITS * _STATES_AN_AFTERSTATE


def expected_afterstates(spec: TableSpec) -> NDArray[np.float64]:
    """By half the age."""
    by_age = _boards_by_age(spec, empty_cells=1) / spec.board.images
    if spec.board.is_small:
        by_age *= _SMALL_REACHABLE_SHARE
    else:
        ages, shares = zip(*_LARGE_REACHABLE_SHARE.items(), strict=True)
        by_age *= np.interp(2 * np.arange(len(by_age)), ages, shares)
    if spec.budget:
        by_age = np.minimum(by_age, spec.budget * 8 / _disk_bits(spec) / np.count_nonzero(by_age))
    return by_age


def _boards_by_age(spec: TableSpec, empty_cells: int) -> NDArray[np.float64]:
    """By half the age: boards with at least so many empty cells that merging could make."""
    board: Board = spec.board
    ages = spec.last_age // 2 + 1
    ways = np.zeros((board.cells + 1, ages))  # By cells filled, and half their sum.
    ways[0, 0] = 1
    tile = spec.goal // 2 if spec.goal else board.max_tile
    while tile > 1:
        for filled in range(board.cells - 1, -1, -1):
            for copies in range(1, min(board.cells - filled, (ages - 1) // (tile // 2)) + 1):
                shift = copies * tile // 2
                places = math.comb(board.cells - filled, copies)
                ways[filled + copies, shift:] += places * ways[filled, :-shift]
        if spec.start:  # Tiles never split, so those of this size and up never sum to less.
            ways[:, : sum(held for held in spec.start.tiles if held >= tile) // 2] = 0
        tile //= 2
    return np.asarray(ways[: board.cells + 1 - empty_cells].sum(axis=0))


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
        f"about {format_size(needed)} of {kind}, and there is {format_size(there)}"
        for kind, needed, there in (
            (f"disk in {folder}", cost.disk_bytes, disk),
            ("RAM", cost.ram_bytes, ram),
        )
        if needed > there
    ]
    if not needs:
        return None
    return (
        f"{spec.name} will not fit: it needs {'; and '.join(needs)}. Instead, build a corridor of "
        "the size you can spare (--budget SIZE), one endgame (--from POSITION), the early ages "
        "(--max-age N) or best moves alone (--moves-only); or set TUI2048_HOME to a larger disk."
    )
