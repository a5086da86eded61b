"""The forward pass alone: how many states and afterstates each age has."""

import contextlib
import functools
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tui2048.db.support.errors import DamagedTableError, Tui2048Error
from tui2048.db.support.files import locked
from tui2048.db.support.locations import cache_dir
from tui2048.db.tables.checkpoint import Arrays, Checkpoint
from tui2048.db.tables.sections import Draft, Section, empty_section
from tui2048.solver.build.expected_size import expected_afterstates
from tui2048.solver.jobs.progress import Meter, Progress, Report, Stage, ignore_progress
from tui2048.solver.jobs.workers import core_count
from tui2048.solver.passes.engine import Engine
from tui2048.solver.passes.forward import forward
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.spec import TableSpec


class AgeCount(NamedTuple):
    age: int
    states: int
    afterstates: int
    key_bits: int
    """What the age's keys take in a table, all overheads counted."""

    @property
    def key_bits_each(self) -> float | None:
        return self.key_bits / self.afterstates if self.afterstates else None


class CountSoFar:
    """A count's checkpoint: the counts, and the keys of the last two ages."""

    def __init__(self, board: Board, folder: Path) -> None:
        self.checkpoint = Checkpoint(folder, {"count": str(board)})
        try:
            self._saved = self.checkpoint.load() or {}
        except DamagedTableError as error:
            raise DamagedTableError(error.path, error.problem, "Delete it to start over.") from None
        if not self._saved and self.checkpoint.path.exists():
            raise Tui2048Error(
                f"another version of tui2048 wrote {self.checkpoint.path}. Delete it to start over."
            )
        self.ages = [AgeCount(*row) for row in np.asarray(self._saved.get("ages", [])).tolist()]
        self._recent: dict[int, Draft] = {}

    @property
    def next_age(self) -> int:
        return self.ages[-1].age + 2 if self.ages else 4

    def keys_of(self, age: int) -> Section:
        if age in self._recent:
            return self._recent[age].joined()
        if f"words{age}" in self._saved:
            return Section(self._saved[f"words{age}"], self._saved[f"directory{age}"])
        return empty_section()

    def add(self, count: AgeCount, keys: Draft) -> None:
        self.ages.append(count)
        self._recent[count.age] = keys
        self._recent.pop(count.age - 4, None)

    def save(self) -> None:
        self.checkpoint.save(self._collect)

    def _collect(self) -> Arrays:
        arrays = {"ages": np.array(self.ages)}
        for age in (self.next_age - 4, self.next_age - 2):
            arrays[f"words{age}"], arrays[f"directory{age}"] = self.keys_of(age)
        return arrays


def count_folder(board: Board) -> Path:
    return cache_dir() / f"count-{board}"


def count_ages(
    board: Board,
    max_age: int | None,
    threads: int | None = None,
    report: Report = ignore_progress,
    folder: Path | None = None,
) -> list[AgeCount]:
    """Count up to `max_age`, going on from wherever an earlier count of this board got to."""
    spec = TableSpec(board, max_age=max_age)
    folder = folder or count_folder(board)
    with locked(folder, functools.partial(report, Progress(Stage.WAITING))):
        folder.mkdir(exist_ok=True)
        so_far = CountSoFar(board, folder)
        if so_far.next_age <= spec.last_age:
            _continue_count(spec, so_far, threads or core_count(), report)
    return [count for count in so_far.ages if count.age <= spec.last_age]


def _continue_count(spec: TableSpec, so_far: CountSoFar, threads: int, report: Report) -> None:
    report(Progress(Stage.COMPILING))
    expected = (expected_afterstates(spec) + 1).cumsum()
    meter = Meter(Stage.FORWARD, report)
    with contextlib.closing(Engine(spec, threads)) as engine:
        for age, states, afterstates, keys in forward(engine, so_far.next_age, so_far.keys_of):
            so_far.add(AgeCount(age, states, afterstates, keys.bits), keys)
            meter.advance(age, afterstates, expected[age // 2] / expected[-1])
            if so_far.checkpoint.is_due:
                so_far.save()
    so_far.save()


def count_if_small(spec: TableSpec, limit: int) -> list[int] | None:
    """A table's afterstates by half the age, or None as soon as they pass `limit` in all."""
    counts = [0] * (spec.first_age // 2)
    with contextlib.closing(Engine(spec, threads=1)) as engine:
        for found in forward(engine, spec.first_age, lambda _: empty_section()):
            counts.append(found.afterstates)
            if (limit := limit - found.afterstates) < 0:
                return None
    return counts
