"""The file of a game in progress, which one instance alone writes."""

import contextlib
import secrets
from datetime import datetime
from pathlib import Path

import filelock

from tui2048.db.support.locations import data_dir, games_dir
from tui2048.solver.rules.board import Board
from tui2048.storage.saved import SUFFIX
from tui2048.storage.small_files import replace_file


class GameFile:
    """The file is always the start of the text, so a write that failed is made good by the next."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.problem: str | None = None
        """Why the last save failed."""
        self._text = bytearray()
        self._must_replace = False
        self._lock_path = data_dir() / "locks" / f"{path.name}.lock"
        self._lock = filelock.FileLock(self._lock_path, timeout=0, thread_local=False)

    @classmethod
    def new(cls, board: Board, started: datetime) -> "GameFile":
        name = f"{started:%Y-%m-%d-%H%M%S}-{board}-{secrets.token_hex(4)}{SUFFIX}"
        return cls(games_dir() / name)

    def claim(self) -> bool:
        """False if another instance is playing this game. The claim ends with the process."""
        try:
            self._acquire()
        except filelock.Timeout:
            return False
        except OSError:
            # A read-only disk: the game can be played on, and saving will tell of it.
            return True
        return True

    def begin_with(self, text: bytes, replace: bool = False) -> None:
        """`replace` if the file holds something else."""
        self._text, self._must_replace = bytearray(text), replace

    def add(self, line: str) -> None:
        self._text += line.encode("ascii")

    def save(self) -> None:
        try:
            if not self._lock.is_locked:
                self._acquire()
            self._write()
            self.problem = None
        except filelock.Timeout:
            self.problem = "another instance has this game"
        except OSError as error:
            self.problem = error.strerror or str(error)

    def close(self, for_good: bool) -> None:
        self._lock.release()
        # Removing a lock that someone may still want would let two instances hold it.
        if for_good:
            with contextlib.suppress(OSError):
                self._lock_path.unlink()

    def _acquire(self) -> None:
        self._lock_path.parent.mkdir(parents=True, exist_ok=True)
        self._lock.acquire()

    def _write(self) -> None:
        if self._must_replace or not self.path.exists():
            replace_file(self.path, bytes(self._text))
            self._must_replace = False
        else:
            with self.path.open("ab") as file:
                file.write(self._text[file.tell() :])
