"""The arrays that a long run resumes from, saved atomically at intervals."""

import io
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
WORK_PER_SAVE = 30
"""Work this many times as long as the last save took before the next."""


def write_arrays(path: Path, arrays: Arrays) -> None:
    named: dict[str, Any] = {"names": ["names", *arrays], **arrays}
    with replacing(path) as file:
        np.savez(file, **named)


def read_arrays(path: Path) -> Arrays | None:
    """Read what `write_arrays` wrote, or return None if there is no such file.

    A failure to read it is an OSError, and proves no damage.
    """
    try:
        file = _WatchedFile(path)
    except FileNotFoundError:
        return None
    try:
        with file, np.load(file) as saved:
            # Parsing alone would trust a damaged header, and stop short of an array's CRC.
            if saved.zip.testzip() or sorted(saved["names"]) != sorted(saved.files):
                raise ValueError("it fails its checksum")
            return dict(saved)
    except MemoryError:
        raise
    except Exception as error:  # A flipped bit can raise any type in zip and numpy.
        if file.failure:
            raise OSError(file.failure.errno, file.failure.strerror, str(path)) from error
        raise DamagedTableError(path, "it cannot be read") from error


class _WatchedFile(io.BufferedReader):
    """Remembers a failed read, which zip would report as damage."""

    failure: OSError | None = None

    def __init__(self, path: Path) -> None:
        super().__init__(io.FileIO(path))

    def read(self, size: int | None = -1) -> bytes:
        try:
            return super().read(size)
        except OSError as error:
            self.failure = error
            raise


class Checkpoint:
    def __init__(self, folder: Path, job: dict[str, Any], name: str = CHECKPOINT) -> None:
        """A checkpoint of another `job` or format is treated as none."""
        self.path = folder / name
        self._job = json.dumps({"version": FORMAT_VERSION, **job}, sort_keys=True)
        self._due = time.monotonic() + LEAST_INTERVAL

    def load(self) -> Arrays | None:
        saved = read_arrays(self.path)
        return saved if saved and str(saved.get("job")) == self._job else None

    @property
    def is_due(self) -> bool:
        return time.monotonic() >= self._due

    def save(self, collect: Callable[[], Arrays]) -> None:
        """Save the arrays from `collect`, and set when the next save is due.

        `collect` counts towards the cost, since it may wait for the disk.
        """
        began = time.monotonic()
        write_arrays(self.path, {"job": np.array(self._job), **collect()})
        ended = time.monotonic()
        self._due = ended + max(LEAST_INTERVAL, WORK_PER_SAVE * (ended - began))
