"""Restart points: the two ages from which a sweep can go on down.

A few are permanent, so that later sweeps for younger positions cost a fraction of the first. One
more is the checkpoint of the sweep that is running.
"""

import functools
import re
import time
from collections.abc import Callable

import numpy as np

from tui2048.db.support.errors import DamagedTableError
from tui2048.db.support.vectors import Ints
from tui2048.db.tables.checkpoint import LEAST_INTERVAL, WORK_PER_SAVE, Checkpoint
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.goals import goal_tiles
from tui2048.solver.sweep.cost import age_costs
from tui2048.solver.sweep.kept import LAYOUT_VERSION, Kept

_CHECKPOINT_WINDOWS = 64


class Restarts:
    """Only the holder of the folder's lock may save or discard."""

    def __init__(self, board: Board, goal: int | None) -> None:
        self.kept = Kept.restarts(board, goal)
        self._board, self._goal = board, goal
        self._due = time.monotonic() + LEAST_INTERVAL

    @functools.cached_property
    def permanent_ages(self) -> set[int]:
        """Most games end just short of a large tile, so these are just past the three largest."""
        largest = goal_tiles(self._goal or self._board.max_tile)[0]
        margin = max(largest // 512, 2)
        tiles = (largest // 4, largest // 2, largest)
        return {self._smallest(tile + 3 * margin, tile + 8 * margin) for tile in tiles}

    @functools.cached_property
    def checkpoint_ages(self) -> set[int]:
        """Ages differ in size severalfold, so each stretch is saved at its smallest."""
        window = max((self._board.max_age + 4) // _CHECKPOINT_WINDOWS, 2)
        starts = range(0, self._board.max_age, window)
        return {self._smallest(start, start + window) for start in starts}

    def _smallest(self, first_age: int, end_age: int) -> int:
        ages = range(first_age, end_age, 2)
        return min(ages, key=self._expected_bytes)

    def _expected_bytes(self, age: int) -> int:
        values = age_costs(self._board, self._goal).values[max(age // 2 - 1, 0) : age // 2 + 1]
        return int(values.sum()) * np.dtype(np.int32).itemsize

    def expected_growth(self, ages: range) -> int:
        """The most bytes that a sweep through these ages adds, at any one time."""
        permanent = peak = 0
        for age in sorted(self.permanent_ages | self.checkpoint_ages, reverse=True):
            if age in ages and age not in self.ages():
                size = self._expected_bytes(age)
                peak = max(peak, permanent + 2 * size)  # The one before is still there.
                permanent += size if age in self.permanent_ages else 0
        return peak

    def ages(self) -> list[int]:
        """Of those that are there, rising."""
        names = (path.name for path in self.kept.folder.glob(f"layout{LAYOUT_VERSION}-*"))
        matches = (re.fullmatch(r"layout\d+-age(\d+)\.npz", name) for name in names)
        return sorted(int(match[1]) for match in matches if match)

    def nearest(self, age: int) -> int | None:
        """The youngest from which a sweep reaches this age."""
        return next((kept for kept in self.ages() if kept >= age), None)

    def load(self, age: int) -> tuple[Ints, Ints]:
        file = self._file(age)
        cure = f"Delete that file, or all restart points with `tui2048 db remove {self.kept.name}`."
        try:
            saved = file.load()
        except DamagedTableError as error:
            raise DamagedTableError(error.path, error.problem, cure) from error
        if saved is None:
            raise DamagedTableError(file.path, "it is of another sweep", cure)
        return saved["own"], saved["below"]

    def save_if_due(self, age: int, values: tuple[Ints, Ints], before: Callable[[], None]) -> None:
        """`before` saves what was read from the older ages, which a restart here will skip."""
        began = time.monotonic()
        is_due = age in self.permanent_ages or (age in self.checkpoint_ages and began >= self._due)
        if not is_due or age in self.ages():
            return
        before()
        self.kept.folder.mkdir(exist_ok=True)
        self._file(age).save(lambda: {"own": values[0], "below": values[1]})
        self.discard_checkpoints(keeping=age)
        ended = time.monotonic()
        self._due = ended + max(LEAST_INTERVAL, WORK_PER_SAVE * (ended - began))

    def discard_checkpoints(self, keeping: int | None = None) -> None:
        """Also what a kill left half written, and restart points of other layouts."""
        wanted = {self._file(age).path for age in (*self.permanent_ages, keeping) if age}
        for path in self.kept.folder.glob("layout*"):
            if path not in wanted:
                path.unlink()

    def _file(self, age: int) -> Checkpoint:
        job = {"sweep": self.kept.name, "age": age}
        return Checkpoint(self.kept.folder, job, f"layout{LAYOUT_VERSION}-age{age}.npz")
