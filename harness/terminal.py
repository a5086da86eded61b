"""Runs the real command in a pseudo-terminal and reads what it draws. Not on Windows."""

import contextlib
import os
import re
import select
import signal
import subprocess
import sys
import tempfile
import termios
import time
from collections.abc import Iterator
from pathlib import Path

from tui2048.db.support.locations import cache_dir, tables_dir

_ESCAPES = re.compile(r"\x1b\[[0-9;?<>=$ ]*[A-Za-z]")


class Terminal:
    def __init__(
        self,
        arguments: list[str],
        size: tuple[int, int] = (80, 24),
        program: str | None = None,
        **environment: str,
    ):
        """`program` is an installed `tui2048` to run in place of this checkout."""
        command = [program] if program else [sys.executable, "-m", "tui2048"]
        self._ours, theirs = os.openpty()
        termios.tcsetwinsize(theirs, size[::-1])
        variables = {"TERM": "xterm-256color", "COLORTERM": "truecolor", **environment}
        inherited = {k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES")}
        self.launched = time.perf_counter()
        self.process = subprocess.Popen(
            [*command, *arguments],
            stdin=theirs,
            stdout=theirs,
            stderr=theirs,
            env=inherited | variables,
        )
        os.close(theirs)
        self._unread = b""

    def __enter__(self) -> "Terminal":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.send_signal(signal.SIGTERM)
        self.wait_for_exit()
        os.close(self._ours)

    def send(self, keys: str) -> None:
        os.write(self._ours, keys.encode())

    def find(self, pattern: str, seconds: float) -> re.Match[str] | None:
        """Wait for text to be drawn, after whatever was found last."""
        deadline = time.perf_counter() + seconds
        while True:
            text = _ESCAPES.sub("", self._unread.decode(errors="surrogateescape"))
            if found := re.search(pattern, text, re.DOTALL):
                self._unread = text[found.end() :].encode(errors="surrogateescape")
                return found
            self._unread = text[-2000:].encode(errors="surrogateescape")
            if not self._read(deadline - time.perf_counter()):
                return None

    def expect(self, pattern: str, seconds: float = 120) -> re.Match[str]:
        if found := self.find(pattern, seconds):
            return found
        raise TimeoutError(f"no {pattern!r} in {self._unread.decode(errors='replace')}")

    def wait_for_exit(self) -> int:
        while self.process.poll() is None and self._read(30):
            pass
        try:
            return self.process.wait(10)
        finally:
            self.process.kill()

    def _read(self, seconds: float) -> bool:
        if seconds <= 0 or not select.select([self._ours], [], [], seconds)[0]:
            return False
        try:
            data = os.read(self._ours, 1 << 16)
        except OSError:
            return False
        self._unread += data
        return bool(data)


@contextlib.contextmanager
def scratch_home() -> Iterator[str]:
    """A home with the user's tables and compiled kernels, but none of their games or settings."""
    with tempfile.TemporaryDirectory() as home:
        for name, folder in (("tables", tables_dir()), ("cache", cache_dir())):
            folder.mkdir(parents=True, exist_ok=True)
            Path(home, name).symlink_to(folder)
        yield home
