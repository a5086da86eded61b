"""A stream of positions, each on one line or as a grid of several."""

import queue
import threading
from collections.abc import Callable, Iterator
from typing import NamedTuple

from tui2048.db.support.errors import InputError
from tui2048.formats.decoding import decode_text, known_binary_kind
from tui2048.formats.games import MAX_BYTES
from tui2048.formats.grids import ends_grid, is_grid_line
from tui2048.formats.positions import is_surely_from_trainer, read_position
from tui2048.solver.rules.board import Position

_BLOCK_BYTES = 1 << 16
_MAX_GRID_LINES = 40
_MAX_GRID_LINE_LENGTH = 200


class Entry(NamedTuple):
    """The text of one position."""

    line_numbers: range
    text: str
    is_from_trainer: bool

    def position(self) -> Position:
        return read_position(self.text, self.is_from_trainer)


class PositionList:
    """Gives each entry as soon as it is whole, so that a program can wait for the answer.

    `read` returns the bytes that have arrived, and b"" at the end. Nothing says how many rows a
    grid has, so one also ends after `patience` seconds without input; None waits for ever.
    """

    def __init__(
        self, read: Callable[[int], bytes], patience: float | None, is_from_trainer: bool = False
    ) -> None:
        self._is_from_trainer = is_from_trainer
        self._patience = patience
        self._blocks: queue.Queue[bytes | OSError] = queue.Queue(maxsize=1)
        self._grid: list[str] = []
        self._line_number = 0
        # A thread, because Windows cannot wait on a pipe with a time limit.
        threading.Thread(target=self._read_ahead, args=(read,), daemon=True).start()

    def __iter__(self) -> Iterator[Entry]:
        for text in self._texts():
            if text is None:
                yield from self._end_grid()
                continue
            for line in text.splitlines():
                yield from self._take(line)
        yield from self._end_grid()

    def _take(self, line: str) -> Iterator[Entry]:
        is_in_grid = len(line) <= _MAX_GRID_LINE_LENGTH and is_grid_line(line)
        if not is_in_grid:
            yield from self._end_grid()
        self._line_number += 1
        if is_in_grid:
            self._grid.append(line)
            if ends_grid(line) or len(self._grid) == _MAX_GRID_LINES:
                yield from self._end_grid()
        elif line.strip():
            yield self._entry([line])

    def _end_grid(self) -> Iterator[Entry]:
        lines, self._grid = self._grid, []
        if any(map(str.strip, lines)):
            yield self._entry(lines)

    def _entry(self, last_lines: list[str]) -> Entry:
        end = self._line_number + 1
        numbers = range(end - len(last_lines), end)
        return Entry(numbers, "\n".join(last_lines), self._is_from_trainer)

    def _texts(self) -> Iterator[str | None]:
        """Whole lines as they arrive, or None for a pause. UTF-16 has to be read whole."""
        data = b""
        while (block := self._next_block()) != b"":
            if block is None:
                yield None
                continue
            data += block
            if not self._line_number and len(data) == len(block):
                self._recognise(data)
            if self._line_number or b"\0" not in data[:4]:
                lines, line_end, data = data.rpartition(b"\n")
                if line_end:
                    yield "".join(map(decode_text, (lines + line_end).splitlines(keepends=True)))
            if len(data) > MAX_BYTES:
                raise InputError("this is not lines of positions; UTF-16 must fit in 16 MB")
        yield decode_text(data)

    def _recognise(self, start: bytes) -> None:
        if kind := known_binary_kind(start):
            raise InputError(f"this is {kind}, not a list of positions")
        self._is_from_trainer |= any(map(is_surely_from_trainer, decode_text(start).splitlines()))

    def _next_block(self) -> bytes | None:
        try:
            block = self._blocks.get(timeout=self._patience if self._grid else None)
        except queue.Empty:
            return None
        if isinstance(block, OSError):
            raise block
        return block

    def _read_ahead(self, read: Callable[[int], bytes]) -> None:
        try:
            while block := read(_BLOCK_BYTES):
                self._blocks.put(block)
            self._blocks.put(b"")
        except OSError as error:
            self._blocks.put(error)
