"""Makes the standard streams safe to write to even if closed, full, or in a narrow encoding."""

import codecs
import io
import os
import sys

# One character each, so that columns stay aligned. A sign or a mark must never become "?".
_ASCII_FALLBACKS = {
    char: plain
    for plain, chars in {
        "~": "≈±",
        "-": "−–─━",
        ">": "≥→▶►▷",
        "<": "←◀◄◁",
        "^": "↑▲△",
        "v": "↓▼▽",
        "|": "│┃‖",
        "+": "┌┐└┘╭╮╰╯┏┓┗┛",
        ".": "·…░",
        "_": "▁▂▃",
        "=": "▄▅▀",
        "#": "▆▇█▉▊▋▌▍▎▏▐",
        "!": "‼",
        "*": "★",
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
            stream.reconfigure(errors="tui2048-plain")


def flush_or_drop_output() -> None:
    """Keep Python's own flush at exit from failing again and printing a traceback."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _replace_with_ascii(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    chars = error.object[error.start : error.end]
    return "".join(_ASCII_FALLBACKS.get(char, "?") for char in chars), error.end
