"""2048verse replays: the new format, read and written, and the old one, read."""

import bisect
import re
import string
import unicodedata
from collections.abc import Mapping

from tui2048.db.support.errors import InputError
from tui2048.formats.opening import CLOCKWISE, opening, spawn_at
from tui2048.game.record import Record, Turn
from tui2048.game.rules import Spawn
from tui2048.solver.rules.board import TRANSPOSED, Move

NEW_HEADER = re.compile(r"([0-9]{1,3})x([0-9]{1,3})-")
OLD_HEADER = re.compile(r"replay[_:]?(?:([0-9])x([0-9]))?")

_MAX_EVENTS = 200_000
"""Far more moves than the longest 4x4 game has."""

_NEW_MOVES = (Move.UP, Move.DOWN, Move.LEFT, Move.RIGHT)
_NEW_ALPHABET = string.digits + string.ascii_letters + "".join(map(chr, range(0xC0, 0x100))) + "¤¾"
_NEW_DIGITS = {char: digit for digit, char in enumerate(_NEW_ALPHABET)}

_UNKNOWN_TIME = 0x7FF
_TIME_BASES_MS = (0, 256, 1024, 4096, 16384, 65536, 266734, 1053166)
_TIME_STEPS_MS = (1, 3, 12, 48, 192, 768, 3072, 12288)

_GUESSED_ENCODINGS = ("utf-8", "gb18030", "big5", "shift_jis", "euc-kr", "utf-16-le", "utf-16-be")
"""2048EndgameTablebase reads a file as Latin-1 only if it is valid in none of these."""
_OPENING_TIMES = ((_UNKNOWN_TIME, _UNKNOWN_TIME), (180 << 3, 180 << 3), (180 << 3, 181 << 3 | 6))
"""Time fields for the two starting tiles, which readers ignore, the most usual pair first.

A count of 180 or 181 writes Ü: half a character in UTF-16, and invalid before a digit in all but
Shift JIS. The last pair adds a letter that Shift JIS lacks, so it suits every game.
"""

_OLD_ALPHABET = bytes([*range(32, 127), *range(0x80, 0xA1)]).decode("cp850")
# Windows-1252 keeps ƒ at 0x83, which is a control character once decoded as Latin-1.
_OLD_DIGITS = {char: digit for digit, char in enumerate(_OLD_ALPHABET)}
_OLD_DIGITS["\x83"] = _OLD_DIGITS["ƒ"]
_OLD_SPACE = Turn(Move.UP, Spawn(0, 2))


def read_new(text: str) -> Record:
    """Decode `<rows>x<columns>-<tag>_<body>`. The moves are not checked against the rules."""
    header, separator, body = text.partition("_")
    size = NEW_HEADER.match(header)
    if not (size and separator):
        raise InputError("the replay is cut off before move 1, in its header")
    rows, columns = int(size[1]), int(size[2])
    # No digit is white space, so a replay that mail or chat has wrapped is still whole.
    digits = _digits("".join(body.split()), _NEW_DIGITS, per_event=3)
    turns, times_ms = [], []
    for high, middle, low in zip(digits[::3], digits[1::3], digits[2::3], strict=True):
        event = high << 14 | middle << 7 | low
        spawn = spawn_at(event >> 7 & 7, event >> 4 & 7, columns, 2 << (event >> 2 & 3))
        turns.append(Turn(_NEW_MOVES[event & 3], spawn))
        times_ms.append(_time_ms(event >> 10))
    start = opening(rows, columns, (turn.spawn for turn in turns[:2]))
    return Record(start, tuple(turns[2:]), times_ms=tuple(times_ms[2:]))


def read_old(text: str) -> Record:
    """Decode `replay_<size><body>`. The moves are not checked against the rules."""
    header = OLD_HEADER.match(text)
    assert header
    rows, columns = (int(header[1]), int(header[2])) if header[1] else (4, 4)
    body = "".join(line for line in re.split(r"[\r\n]", text[header.end() :]) if line.strip())
    events = _digits(body.rstrip("\t"), _OLD_DIGITS, per_event=1)
    if max(events[:2]) >= 32:
        raise InputError("this starts like a 2048verse replay, but not with two starting tiles")
    turns = [
        Turn(
            CLOCKWISE[event >> 5],
            spawn_at(event & 3, event >> 2 & 3, columns, 2 << (event >> 4 & 1)),
        )
        for event in events
    ]
    start = opening(rows, columns, (turn.spawn for turn in turns[:2]))
    return _without_padding(Record(start, tuple(turns[2:])))


def _without_padding(record: Record) -> Record:
    """A space is a move in the old format. At the end, one that cannot be played is padding."""
    if record.turns[-1:] != (_OLD_SPACE,):
        return record
    playable = 0
    try:
        for _ in record.steps():
            playable += 1
    except InputError:
        if set(record.turns[playable:]) == {_OLD_SPACE}:
            return Record(record.start, record.turns[:playable])
    return record


def _digits(body: str, alphabet: Mapping[str, int], per_event: int) -> list[int]:
    """The value of each character, for a body of two starting tiles and whole moves."""

    def where(index: int) -> str:
        number = index // per_event - 1
        return f"move {number}" if number >= 1 else "before move 1"

    if len(body) > _MAX_EVENTS * per_event:
        raise InputError(f"the replay has over {_MAX_EVENTS:,} moves, more than any game")
    body = unicodedata.normalize("NFC", body)
    for index, char in enumerate(body):
        if char == "\ufffd" and index == len(body) - 1:
            raise InputError(f"{where(index)}: the replay is cut off")
        if char not in alphabet:
            raise InputError(
                f"{where(index)}: {char!r} is not a character of a 2048verse replay; "
                "was the file edited, or saved in another encoding?"
            )
    if len(body) % per_event or len(body) < 2 * per_event:
        raise InputError(f"{where(len(body))}: the replay is cut off")
    return [alphabet[char] for char in body]


def _time_ms(field: int) -> int | None:
    count, scale = divmod(field, 8)
    return None if field == _UNKNOWN_TIME else _TIME_BASES_MS[scale] + _TIME_STEPS_MS[scale] * count


def _time_field(time_ms: int | None) -> int:
    """Rounds down to the format's steps. A time too long for it is unknown."""
    if time_ms is None or time_ms < 0:
        return _UNKNOWN_TIME
    scale = bisect.bisect(_TIME_BASES_MS, time_ms) - 1
    count = (time_ms - _TIME_BASES_MS[scale]) // _TIME_STEPS_MS[scale]
    return min(count, 255) << 3 | scale


def write_file(record: Record) -> bytes:
    """A .vrs file: Latin-1, which no reader that guesses can take for another encoding."""
    for opening_times in _OPENING_TIMES:
        data = write_new(record, opening_times).encode("latin-1")
        if not any(_is_valid(data, encoding) for encoding in _GUESSED_ENCODINGS):
            break
    return data


def _is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def write_new(record: Record, opening_times: tuple[int, int] = _OPENING_TIMES[0]) -> str:
    """A game as a new-format replay."""
    if not record.start.is_opening:
        raise InputError(
            "a 2048verse replay starts from two small tiles, "
            f"but this game starts from {record.start}"
        )
    times = [*opening_times, *map(_time_field, record.times_ms)]
    record = _landscape(record)
    start = record.start
    # The two starting tiles are written as turns, whose moves are ignored.
    setup = [Turn(Move.UP, Spawn(cell, tile)) for cell, tile in enumerate(start.tiles) if tile]
    chars = []
    for (move, spawn), time in zip([*setup, *record.turns], times, strict=True):
        row, column = divmod(spawn.cell, start.width)
        event = time << 10 | row << 7 | column << 4 | (spawn.tile == 4) << 2
        event |= _NEW_MOVES.index(move)
        chars += [_NEW_ALPHABET[event >> shift & 127] for shift in (14, 7, 0)]
    return f"{start.height}x{start.width}-1_{''.join(chars)}"


def _landscape(record: Record) -> Record:
    """Transpose a game that is taller than it is wide, because 2048verse has no such board."""
    width, height = record.start.width, record.start.height
    if width >= height:
        return record
    turns = (
        Turn(TRANSPOSED[move], Spawn(cell % width * height + cell // width, tile))
        for move, (cell, tile) in record.turns
    )
    return Record(record.start.transposed(), tuple(turns))
