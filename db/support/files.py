"""Writing files safely beside crashes and other processes."""

import contextlib
import errno
import gc
import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO

from tui2048.db.support.errors import Tui2048Error
from tui2048.db.support.locations import data_dir

_PATIENCE_SECONDS, _QUICK_PATIENCE_SECONDS = 5.0, 0.25
"""How long a refused rename is tried again: with `sync`, and without, when a key may be waiting."""
_PAUSE_SECONDS = 0.025


@contextlib.contextmanager
def replacing(path: Path, *, sync: bool = True) -> Iterator[BinaryIO]:
    """Open a file to replace `path`, so that a crash leaves the old file or the new one.

    The writer must hold the folder's lock.

    Without `sync` it never waits for the disk, which suits a file written between two keys; the
    promise then covers a crash of the program, but not a power cut.
    """
    temporary = path.with_name(path.name + ".new")
    try:
        with temporary.open("wb") as file:
            yield file
            if sync:
                file.flush()
                os.fsync(file.fileno())
        rename(temporary, path, sync=sync)
    finally:
        temporary.unlink(missing_ok=True)


def rename(path: Path, target: Path, *, sync: bool = True) -> None:
    """Rename a file or a folder. With `sync`, the new name survives a power cut.

    Windows refuses while anything has either of them open, as a virus scanner or a second instance
    may for a moment, so a refusal is tried again.
    """
    retries = round((_PATIENCE_SECONDS if sync else _QUICK_PATIENCE_SECONDS) / _PAUSE_SECONDS)
    for attempt in range(retries + 1):
        try:
            path.replace(target)
            break
        except PermissionError:
            if attempt == retries:
                raise
            if attempt == 0:
                gc.collect()  # A table that is only garbage now may still be mapped.
            time.sleep(_PAUSE_SECONDS)
    if sync:
        _sync_folder(target.parent)
        # A build's folder, and the one that holds it, may be as new as the file.
        for folder in target.parents[1:]:
            if folder.is_relative_to(data_dir()):
                _sync_folder(folder)


def _sync_folder(folder: Path) -> None:
    try:
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:
        # Windows cannot open a folder, and some network file systems cannot sync one.
        if error.errno not in (errno.EACCES, errno.EBADF, errno.EINVAL, errno.ENOTSUP):
            raise


@contextlib.contextmanager
def locked(folder: Path, while_waiting: Callable[[], None]) -> Iterator[None]:
    """Be a folder's only writer. `while_waiting` is called often, and may raise to give up."""
    import filelock  # Slow to import, and readers need no lock.

    folder.parent.mkdir(parents=True, exist_ok=True)
    lock = filelock.FileLock(folder.with_name(f".{folder.name}.lock"))
    while not lock.is_locked:
        try:
            lock.acquire(timeout=0.2)
        except filelock.Timeout:
            while_waiting()
    try:
        yield
    finally:
        lock.release()


@contextlib.contextmanager
def explaining_shortages(job: str) -> Iterator[None]:
    """In a job that can resume, turn a lack of disk or memory into an error that says so."""
    cure = "then run the same command to go on from there."
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise Tui2048Error(
            f"the disk is full while writing to {data_dir()} ({error.strerror}). "
            f"Free some space, {cure}"
        ) from error
    except MemoryError as error:
        raise Tui2048Error(f"the {job} ran out of memory. Free some, {cure}") from error
