"""Makes the standard streams safe to write to even if closed, full, or in a narrow encoding."""

import codecs
import errno
import io
import locale
import os
import stat
import sys
from typing import Any

_IS_WINDOWS = sys.platform == "win32"

# One character each, so that columns stay aligned. A sign or a mark must never become "?".
_ASCII_FALLBACKS = {
    char: plain
    for plain, chars in {
        "~": "≈±",
        "-": "−–─━╸",
        ">": "≥→▶►▷",
        "<": "≤←◀◄◁⌫",
        "^": "↑▲△",
        "v": "↓▼▽",
        "|": "│┃‖",
        "+": "┌┐└┘╭╮╰╯┏┓┗┛",
        ".": "·…░",
        "_": "▁▂▃",
        "=": "▄▅▀═",
        "#": "▆▇█▉▊▋▌▍▎▏▐╔╗╚╝║",
        "!": "‼",
        "*": "★" + "".join(map(chr, range(0x2801, 0x2900))),  # The charts' Braille dots.
        "x": "×",
    }.items()
    for char in chars
}


def prepare_streams() -> None:
    codecs.register_error("tui2048-plain", _replace_with_ascii)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
        elif isinstance(stream, io.TextIOWrapper):
            if _IS_WINDOWS and _is_pipe(stream):
                stream = _reopen_pipe(stream)
                setattr(sys, name, stream)
            encoding = _terminal_encoding() if stream.isatty() else None
            stream.reconfigure(encoding=encoding, errors="tui2048-plain")


def flush_or_drop_output() -> None:
    """Keep Python's own flush at exit from failing again and printing a traceback."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class _WindowsPipe(io.FileIO):
    """A pipe that raises BrokenPipeError once it is closed.

    Windows reports a closed pipe as EINVAL, which elsewhere stands for any unlisted failure.
    """

    def write(self, data: Any) -> int:
        try:
            return os.write(self.fileno(), data)
        except OSError as error:
            if error.errno == errno.EINVAL:
                raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from error
            raise


def _terminal_encoding() -> str | None:
    """The locale's, which Python ignores in UTF-8 mode. None where Python's own choice stands.

    A Windows console takes Unicode whatever the locale, and ASCII is what an unset locale claims.
    """
    if _IS_WINDOWS or os.environ.get("PYTHONIOENCODING", "").partition(":")[0]:
        return None
    try:
        encoding = codecs.lookup(locale.getencoding()).name
    except LookupError:
        return None
    return None if encoding == "ascii" else encoding


def _is_pipe(stream: io.TextIOWrapper) -> bool:
    try:
        return stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    except OSError:
        return False


def _reopen_pipe(stream: io.TextIOWrapper) -> io.TextIOWrapper:
    stream.flush()
    pipe = io.BufferedWriter(_WindowsPipe(stream.fileno(), "w", closefd=False))
    is_prompt = stream.line_buffering or stream.write_through
    return io.TextIOWrapper(pipe, stream.encoding, line_buffering=is_prompt)


def _replace_with_ascii(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    chars = error.object[error.start : error.end]
    return "".join(_ASCII_FALLBACKS.get(char, "?") for char in chars), error.end
