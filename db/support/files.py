"""Writing files safely beside crashes and other processes."""

import contextlib
import errno
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO

from tui2048.db.support.errors import Tui2048Error
from tui2048.db.support.locations import data_dir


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
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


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
