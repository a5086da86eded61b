"""2048next's RPL1 replays, as bytes or as Base64 text."""

import base64
import contextlib
import re
import zlib

from tui2048.db.support.errors import InputError
from tui2048.formats.opening import CLOCKWISE, opening
from tui2048.game.record import Record, Turn
from tui2048.game.rules import Spawn
from tui2048.solver.rules.board import Position

MAGIC = b"RPL1"
TEXT_PREFIX = "REPLAY_v1RPL_B64_"

_HAS_START_TIME, _HAS_WIDE_TILES = 1, 8
_UNDO, _UNDO_SEVERAL, _CHECKPOINT, _EXTENSION, _END, _LONG_MOVE = range(0x80, 0x86)
_MODE, _RULE_SET, _LARGE_SPAWN = 1, 2, 8
_PLAIN_MODE = re.compile(r"(board|standard|classic)_[0-9]+x[0-9]+_pow2(_no_undo|_undo)?")
_UNKNOWN_TIME = 0xFFFFFFFF


def read_text(text: str) -> Record:
    chars = "".join(text.removeprefix(TEXT_PREFIX).split()).rstrip("=\ufffd")
    if stray := re.search(r"[^A-Za-z0-9+/]", chars):
        raise InputError(f"the 2048next replay has {stray[0]!r} in it, which is not Base64")
    # A lone last character holds no byte. The checksum then says that the replay is cut off.
    whole = chars[:-1] if len(chars) % 4 == 1 else chars
    return read_bytes(base64.b64decode(whole + "=="))


def read_bytes(data: bytes) -> Record:
    """Decode the moves that were not undone. They are not checked against the rules."""
    if not MAGIC.startswith(data[:4]):
        raise InputError("the 2048next replay does not start with RPL1")
    # An editor may have ended the file with a line break.
    for whole in (data, data.removesuffix(b"\n"), data.removesuffix(b"\r\n")):
        if len(whole) > 8 and zlib.crc32(whole[:-4]) == int.from_bytes(whole[-4:], "little"):
            return _ByteReader(whole[:-4]).read()
    reader = _ByteReader(data)
    with contextlib.suppress(InputError):
        reader.read()
    raise InputError(
        "the replay is cut off or damaged: its checksum is wrong, "
        f"and it can be read up to move {len(reader.turns)}"
    )


def short_move(byte: int) -> Turn:
    """The turn that a byte below 128 stands for."""
    return Turn(CLOCKWISE[byte & 3], Spawn(byte >> 2 & 15, 2 << (byte >> 6)))


def known_time(time_ms: int) -> int | None:
    return time_ms if time_ms < _UNKNOWN_TIME else None


class _ByteReader:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._offset = len(MAGIC)
        self.turns: list[Turn] = []
        self._times_ms: list[int | None] = []

    def read(self) -> Record:
        size, flags, tile_count = self._take(3)
        rows, columns = divmod(size, 16)
        if flags & _HAS_START_TIME:
            self._varint()
        start = opening(rows, columns, [self._starting_tile(flags) for _ in range(tile_count)])
        while self._offset < len(self._data) and (kind := self._byte()) != _END:
            if kind != _CHECKPOINT:
                self._read_entry(kind)
                continue
            board = self._checkpoint(rows, columns)
            if not (tile_count or self.turns):  # The game was set up by hand.
                start = board
        return Record(start, tuple(self.turns), times_ms=tuple(self._times_ms))

    def _checkpoint(self, rows: int, columns: int) -> Position:
        cells = rows * columns
        bits = int.from_bytes(self._take((5 * cells + 7) // 8), "little")
        exponents = (bits >> 5 * cell & 31 for cell in range(cells))
        return Position(tuple(1 << power if power else 0 for power in exponents), columns)

    def _starting_tile(self, flags: int) -> Spawn:
        if flags & _HAS_WIDE_TILES:
            cell, is_four = divmod(self._varint(), 2)
        else:
            is_four, cell = divmod(self._byte() & 31, 16)
        return Spawn(cell, 2 << is_four)

    def _read_entry(self, kind: int) -> None:
        if kind < _UNDO:
            self._add_turn(short_move(kind))
        elif kind == _LONG_MOVE:
            self._add_turn(self._long_move())
        elif kind in (_UNDO, _UNDO_SEVERAL):
            self._undo(1 if kind == _UNDO else self._varint())
        elif kind == _EXTENSION:
            self._check_extension(self._varint(), self._take(self._varint()))
        else:
            raise self._error(f"the replay has an entry of unknown type {kind:#x}")

    def _check_extension(self, extension: int, content: bytes) -> None:
        """A variant is known by what it declares: any run of spawns can occur in plain 2048."""
        name = content[:48].decode("latin-1")
        if extension == _RULE_SET and name != "pow2":
            raise InputError(f"the game has the {name!a} rules; only plain 2048 is read")
        if extension == _MODE and not _PLAIN_MODE.fullmatch(name):
            raise InputError(
                f"the game is in 2048next's mode {name!a}; "
                "only plain 2048, where one new tile in ten is a 4, is read"
            )
        if extension == _LARGE_SPAWN:
            tile = sum((byte & 127) << 7 * place for place, byte in enumerate(content[:5]))
            raise self._error(f"the new tile is set to {tile}; only plain 2048 is read")

    def _long_move(self) -> Turn:
        direction, cell, is_four = self._byte(), self._varint(), self._byte()
        if direction > 3:
            raise self._error("a diagonal move; only plain 2048 is read")
        if is_four > 1:
            raise self._error("the new tile is neither a 2 nor a 4")
        return Turn(CLOCKWISE[direction], Spawn(cell, 2 << is_four))

    def _add_turn(self, turn: Turn) -> None:
        self._times_ms.append(known_time(self._varint()))
        self.turns.append(turn)

    def _undo(self, count: int) -> None:
        if count > len(self.turns):
            raise self._error("the replay undoes more moves than were played")
        self._varint()  # The time taken.
        del self.turns[len(self.turns) - count :]
        del self._times_ms[len(self.turns) :]

    def _take(self, count: int) -> bytes:
        if self._offset + count > len(self._data):
            raise self._error("the replay is cut off")
        self._offset += count
        return self._data[self._offset - count : self._offset]

    def _byte(self) -> int:
        return self._take(1)[0]

    def _varint(self) -> int:
        number = 0
        for shift in range(0, 70, 7):
            byte = self._byte()
            number |= (byte & 127) << shift
            if byte < 128:
                return number
        raise self._error("the replay has a number that never ends")

    def _error(self, problem: str) -> InputError:
        return InputError(f"move {len(self.turns) + 1}: {problem}")
