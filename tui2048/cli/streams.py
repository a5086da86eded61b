"""Makes the standard streams safe to write to: closed, full, or in a narrow encoding."""

import codecs
import io
import os
import sys

# One letter for one, so that columns stay in line. A sign or a mark must never become "?".
_PLAIN_LETTERS = {
    letter: plain
    for plain, letters in {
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
    for letter in letters
}


def prepare_streams() -> None:
    codecs.register_error("tui2048-plain", _spell_plainly)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="tui2048-plain")


def flush_or_drop_output() -> None:
    """Keep Python from failing once more, and aloud, on its own last flush."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _spell_plainly(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letters = error.object[error.start : error.end]
    return "".join(_PLAIN_LETTERS.get(letter, "?") for letter in letters), error.end
