"""The file of a game in progress, which only one instance writes."""

import contextlib
from pathlib import Path

import filelock

from tui2048.db.support.files import replacing
from tui2048.db.support.locations import data_dir


class GameFile:
    """The file is always a prefix of the text in memory, so the next save repairs a failed one."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.problem: str | None = None
        """Why the last save failed."""
        self._text = bytearray()
        self._must_replace = False
        self._has_additions = False
        self._lock_path = data_dir() / "locks" / f"{path.name}.lock"
        self._lock = filelock.FileLock(self._lock_path, timeout=0, thread_local=False)

    def claim(self) -> bool:
        """Claim the game until the process ends. False if another instance is playing it."""
        try:
            self._acquire()
        except filelock.Timeout:
            return False
        except OSError:
            # On a read-only disk the game is still playable, and `save` reports the problem.
            return True
        return True

    def begin_with(self, text: bytes, replace: bool = False) -> None:
        """Set the text. Pass `replace` if the file is no prefix of it, and must be rewritten."""
        self._text = bytearray(text)
        self._must_replace = replace

    def add(self, line: str) -> None:
        self._text += line.encode("ascii")
        self._has_additions = True

    def save(self) -> None:
        if self._must_replace and not self._has_additions:
            return  # A game that is only looked at stays as it is, in its old version.
        try:
            if not self._lock.is_locked:
                self._acquire()
            self._write()
            self.problem = None
        except filelock.Timeout:
            self.problem = "another instance has this game"
        except OSError as error:
            self.problem = error.strerror or str(error)

    def close(self, remove_lock: bool) -> None:
        self._lock.release()
        # The lock of a game that can be resumed stays: removing it could give it two holders.
        if remove_lock:
            with contextlib.suppress(OSError):
                self._lock_path.unlink()

    def _acquire(self) -> None:
        self._lock_path.parent.mkdir(parents=True, exist_ok=True)
        self._lock.acquire()

    def _write(self) -> None:
        if self._must_replace or not self.path.exists():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(self.path, sync=False) as new_file:
                new_file.write(self._text)
            self._must_replace = False
        else:
            with self.path.open("ab") as file:
                file.write(self._text[file.tell() :])
