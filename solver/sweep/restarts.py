"""Restart points: the two ages from which a sweep can go on down.

A few are permanent, so that later sweeps for younger positions cost a fraction of the first. The
others are checkpoints, named also by the ages that their sweep was asked for. One ships: that of
4x3 for points at the age of its largest tile, where the ages are tiny.
"""

import functools
import re
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from tui2048 import assets
from tui2048.db.support.errors import DamagedTableError
from tui2048.db.support.vectors import Ints
from tui2048.db.tables.checkpoint import LEAST_INTERVAL, WORK_PER_SAVE, Checkpoint
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.goals import goal_tiles
from tui2048.solver.rules.starts import LAST_OPENING_AGE
from tui2048.solver.sweep.cost import age_costs
from tui2048.solver.sweep.kept import LAYOUT_VERSION, Kept

_CHECKPOINT_WINDOWS = 64
_NAME = re.compile(rf"layout{LAYOUT_VERSION}-age(\d+)(?:-for(\d+)to(\d+))?\.npz")


def shipped_restart(board: Board) -> Path:
    """The path of the restart point that ships, which is for points.

    The file exists only for 4x3; `scripts.restart_point` remakes it.
    """
    name = f"restart-{board}-layout{LAYOUT_VERSION}-age{board.max_tile}.npz"
    return Path(assets.__file__).with_name(name)


def last_table_age(board: Board, goal: int | None) -> int:
    """The last age that an optimal table may hold.

    Few 4x3 games pass the shipped restart point, so a table for points stops short of it.
    """
    return board.max_age if goal or board.is_small else board.max_tile - 2


class Restarts:
    """The restart points of one board and goal.

    Only the holder of the folder's lock may save or discard.
    """

    def __init__(self, board: Board, goal: int | None, ages: range = range(0)) -> None:
        """`ages`, which fall, tell this sweep's checkpoints from those of one that was cut off."""
        self.kept = Kept.restarts(board, goal)
        self._board, self._goal = board, goal
        self._highest_age, self._lowest_age = (ages[0], ages[-1]) if ages else (0, 0)
        self._due = time.monotonic() + LEAST_INTERVAL

    @functools.cached_property
    def permanent_ages(self) -> set[int]:
        """The ages of the permanent restart points.

        Most games end just short of a large tile, so these are just past the three largest.
        """
        largest = goal_tiles(self._goal or self._board.max_tile)[0]
        margin = max(largest // 512, 2)
        tiles = (largest // 4, largest // 2, largest)
        return {self._smallest(tile + 3 * margin, tile + 8 * margin) for tile in tiles}

    @functools.cached_property
    def checkpoint_ages(self) -> set[int]:
        """The ages at which a checkpoint may be saved.

        Ages differ in size severalfold, so each stretch is saved at its smallest.
        """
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
        """The ages of the restart points that exist, in rising order."""
        return sorted(self._paths())

    def _paths(self) -> dict[int, Path]:
        matches = (_NAME.fullmatch(path.name) for path in self.kept.folder.glob("layout*"))
        paths = {int(match[1]): self.kept.folder / match[0] for match in matches if match}
        if self._goal is None and (shipped := shipped_restart(self._board)).exists():
            paths[self._board.max_tile] = shipped
        return paths

    def nearest(self, age: int) -> int | None:
        """The age of the youngest restart point from which a sweep reaches `age`, or None."""
        return next((kept for kept in self.ages() if kept >= age), None)

    def load(self, age: int) -> tuple[Ints, Ints]:
        file = self.file(age, self._paths()[age])
        cure = f"Delete that file, or all restart points with `tui2048 db remove {self.kept.name}`."
        if file.path.parent != self.kept.folder:
            cure = "Install tui2048 again."
        try:
            saved = file.load()
        except DamagedTableError as error:
            raise DamagedTableError(error.path, error.problem, cure) from error
        if saved is None:
            raise DamagedTableError(file.path, "it is of another sweep", cure)
        return saved["own"], saved["below"]

    def save_if_due(self, age: int, values: tuple[Ints, Ints], before: Callable[[], None]) -> None:
        """Save a restart point at this age, if one is due.

        `before` saves what was read from the older ages, which a restart here will skip.
        """
        began = time.monotonic()
        is_due = age in self.permanent_ages or (age in self.checkpoint_ages and began >= self._due)
        if not is_due or age in self.ages():
            return
        before()
        self.kept.folder.mkdir(exist_ok=True)
        ending = (
            "" if age in self.permanent_ages else f"-for{self._highest_age}to{self._lowest_age}"
        )
        file = self.file(age, self.kept.folder / f"layout{LAYOUT_VERSION}-age{age}{ending}.npz")
        file.save(lambda: {"own": values[0], "below": values[1]})
        self.discard_checkpoints(keeping=age)
        ended = time.monotonic()
        self._due = ended + max(LEAST_INTERVAL, WORK_PER_SAVE * (ended - began))

    def discard_checkpoints(self, keeping: int | None = None) -> None:
        """Delete this sweep's checkpoints, except that of age `keeping`.

        It also deletes what a kill left half written, and restart points of other layouts.

        Of the checkpoints of other sweeps, the latest stays, so that its sweep can still resume.
        """
        others = []
        for path in self.kept.folder.glob("layout*"):
            match = _NAME.fullmatch(path.name)
            if match and match[2] and not self._is_own(*map(int, match.groups())):
                others.append(path)
            elif not match or (match[2] and int(match[1]) != keeping):
                path.unlink()
        for path in sorted(others, key=lambda path: path.stat().st_mtime_ns)[:-1]:
            path.unlink()

    def _is_own(self, age: int, highest_age: int, lowest_age: int) -> bool:
        if lowest_age != self._lowest_age:
            return False
        # Sweeps for whole games and for tables all end at the same age. They want every age on
        # the way, so one that resumes wants the same ages, or else those just below its checkpoint.
        is_resumed = highest_age == self._highest_age or 0 <= age - self._highest_age <= 4
        return is_resumed or lowest_age > LAST_OPENING_AGE

    def file(self, age: int, path: Path) -> Checkpoint:
        return Checkpoint(path.parent, {"sweep": self.kept.name, "age": age}, path.name)
