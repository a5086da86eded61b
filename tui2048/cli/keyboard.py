"""The keyboard, for a screen whose input file came through a pipe."""

import contextlib
import os
import sys


def regain_keyboard(names: list[str]) -> None:
    """After a file was piped in, take the keys from the terminal, as a pager does."""
    if "-" in names:
        with contextlib.suppress(OSError):
            os.dup2(os.open("CONIN$" if sys.platform == "win32" else "/dev/tty", os.O_RDWR), 0)
