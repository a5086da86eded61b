"""A line of standard error that is redrawn in place."""

import contextlib
import shutil
import sys


def write_status(text: str) -> None:
    """Write text to standard error, ignoring any failure.

    A closed or full standard error must not stop the job that it reports on.
    """
    with contextlib.suppress(OSError):
        print(text, end="", file=sys.stderr, flush=True)


class ProgressLine:
    def __init__(self) -> None:
        self._text = ""

    def show(self, text: str) -> None:
        if text != self._text:
            self._text = text
            width = shutil.get_terminal_size().columns - 1
            write_status(f"\r{text[:width]:<{width}}\r")

    def clear(self) -> None:
        self.show("")
