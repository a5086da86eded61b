"""Turns whatever bytes a terminal sends into text that Textual can parse."""

import codecs
import re

# A terminal without SGR mouse reports sends three raw bytes: button, column and row, each plus 32.
_OLD_MOUSE_REPORT = re.compile(rb"\x1b\[M(...)", re.DOTALL)
_UNFINISHED_MOUSE_REPORT = re.compile(rb"\x1b\[M.{0,2}\Z", re.DOTALL)
_NO_BUTTON, _MOTION_OR_WHEEL = 0b11, 0b1100000


def _read_as_latin_1(error: UnicodeError) -> tuple[str, int]:
    """As files are read, so that a pasted replay means the same as its file."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("latin-1"), error.end


codecs.register_error("tui2048-latin-1", _read_as_latin_1)


class InputDecoder:
    def __init__(self, encoding: str) -> None:
        # A terminal that claims ASCII and sends more is most likely sending UTF-8.
        encoding = "utf-8" if codecs.lookup(encoding).name == "ascii" else encoding
        self._decoder = codecs.getincrementaldecoder(encoding)("tui2048-latin-1")
        self._held = b""

    def decode(self, data: bytes) -> str:
        """Holds back the start of a character or a mouse report until the rest arrives."""
        data = _OLD_MOUSE_REPORT.sub(_as_sgr_report, self._held + data)
        unfinished = _UNFINISHED_MOUSE_REPORT.search(data)
        end = unfinished.start() if unfinished else len(data)
        self._held = data[end:]
        return self._decoder.decode(data[:end])

    def flush(self) -> str:
        """Stop waiting for the rest."""
        self._held = b""
        return self._decoder.decode(b"", final=True)


def _as_sgr_report(report: re.Match[bytes]) -> bytes:
    button, column, row = (byte - 32 for byte in report[1])
    if button < 0 or column < 1 or row < 1:
        return b""
    if button & (_NO_BUTTON | _MOTION_OR_WHEEL) == _NO_BUTTON:
        # A release does not say which button it was.
        return b"\x1b[<0;%d;%dm" % (column, row)
    return b"\x1b[<%d;%d;%dM" % (button, column, row)
