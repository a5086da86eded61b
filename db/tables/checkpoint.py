"""The arrays that a long run resumes from, saved atomically at intervals."""

import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.errors import DamagedTableError
from tui2048.db.support.files import replacing
from tui2048.db.tables.layout import FORMAT_VERSION

Arrays = dict[str, NDArray[Any]]

CHECKPOINT = "checkpoint.npz"
LEAST_INTERVAL = 1.0
"""Seconds between checkpoints, however cheap they are."""
_WORK_PER_SAVE = 30  # Work this many times as long as the last save took before the next.


class Checkpoint:
    def __init__(self, folder: Path, job: dict[str, Any]) -> None:
        """A checkpoint of another `job` or format is treated as none."""
        self.path = folder / CHECKPOINT
        self._job = json.dumps({"version": FORMAT_VERSION, **job}, sort_keys=True)
        self._due = time.monotonic() + LEAST_INTERVAL

    def load(self) -> Arrays | None:
        try:
            file = self.path.open("rb")
        except FileNotFoundError:
            return None
        try:
            with file, np.load(file) as saved:
                # Parsing alone would trust a damaged header, and stop short of an array's CRC.
                if saved.zip.testzip() or sorted(saved["names"]) != sorted(saved.files):
                    raise ValueError("it fails its checksum")
                return dict(saved) if str(saved["job"]) == self._job else None
        except MemoryError:
            raise
        except Exception as error:  # A flipped bit can raise any type in zip and numpy.
            raise DamagedTableError(self.path, "it cannot be read") from error

    @property
    def is_due(self) -> bool:
        return time.monotonic() >= self._due

    def save(self, collect: Callable[[], Arrays]) -> None:
        """`collect` counts towards the cost, since it may wait for the disk."""
        began = time.monotonic()
        arrays: dict[str, Any] = collect()
        with replacing(self.path) as file:
            np.savez(file, job=self._job, names=["job", "names", *arrays], **arrays)
        ended = time.monotonic()
        self._due = ended + max(LEAST_INTERVAL, _WORK_PER_SAVE * (ended - began))
