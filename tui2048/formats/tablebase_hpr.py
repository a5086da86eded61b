"""The .hpr files that 2048EndgameTablebase's play site gives its players."""

import contextlib
import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from tui2048.db.support.errors import InputError
from tui2048.formats.rpl1 import known_time, short_move
from tui2048.game.record import Record, Turn, play_turn
from tui2048.game.rules import Spawn, place
from tui2048.solver.rules.board import FOUR_CHANCE, Board, Position

_MAGIC = re.compile(rb"HPR[0-9](?![\t-~]{4})")
"""A size follows it, which tells a replay from a text that starts with those letters."""
_HEADER_START, _MOST_HEADER_BYTES = 8, 65_536
_MOVE_BYTES = 5
_TELLING_MOVES = 3
"""Times spell so many further moves, each with the tile that the seed deals, about never."""
_WORD = 1 << 32


class _Header(NamedTuple):
    empty: Position
    seed: str
    says_game_over: bool


def is_hpr(data: bytes) -> bool:
    return _MAGIC.match(data) is not None


def read_hpr(data: bytes) -> Record:
    """A legal game, each of whose new tiles is the one that its seed deals."""
    version = int(data[3:4])
    if version not in (1, 2):
        raise InputError(f"of the .hpr replays only versions 1 and 2 are read, not {version}")
    size = int.from_bytes(data[4:_HEADER_START], "little")
    if size > _MOST_HEADER_BYTES:
        raise _damaged(f"its header is said to take {size:,} bytes")
    if len(data) < _HEADER_START + size:
        raise InputError("the .hpr replay is cut off before move 1, in its header")
    header = _read_header(data[_HEADER_START : _HEADER_START + size], version)
    body = _whole_moves(data[_HEADER_START + size :])
    count = len(body) // _MOVE_BYTES
    # Version 2 has the first byte of every move, then the second of every move, and so on.
    move_stride, byte_stride = (_MOVE_BYTES, 1) if version == 1 else (1, count)
    start, turns, end = _play(header, body[::move_stride][:count])
    if (header.says_game_over and not end.is_dead) or (version == 2 and _goes_on(header, body)):
        raise InputError(f"the .hpr replay is cut off: it can be read up to move {count:,}")
    firsts = (move * move_stride + byte_stride for move in range(count))
    times = (body[first : first + 4 * byte_stride : byte_stride] for first in firsts)
    times_ms = tuple(known_time(int.from_bytes(time, "little")) for time in times)
    return Record(start, turns, times_ms=times_ms)


def _damaged(problem: str) -> InputError:
    return InputError(f"the .hpr replay is damaged: {problem}")


def _read_header(data: bytes, version: int) -> _Header:
    try:
        fields = json.loads(data)
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict):
        raise _damaged("its header is not a JSON object")
    if fields.get("version") != version:
        raise _damaged(f"it starts as version {version}, and its header does not say so")
    if (rules := fields.get("rules_version")) != 1:
        raise InputError(f"the .hpr replay has rules_version {rules!a:.20}; only 1 is read")
    variant, seed = fields.get("variant"), fields.get("seed")
    if not (isinstance(variant, str) and re.fullmatch("[0-9]x[0-9]", variant)):
        raise InputError(f"the .hpr replay's variant is {variant!a:.20}, which is not a board")
    if not (isinstance(seed, str) and re.fullmatch("[0-9a-fA-F]{32}", seed)):
        raise _damaged("its seed is not 32 hexadecimal digits")
    rows, columns = map(int, variant.split("x"))
    empty = Position((0,) * Board.with_sides(rows, columns).cells, columns)
    return _Header(empty, seed, fields.get("reason") == "game_over")


def _whole_moves(body: bytes) -> bytes:
    """The moves' bytes, without any line break that an editor has added."""
    whole = len(body) - len(body) % _MOVE_BYTES
    if body[whole:] not in (b"", b"\n", b"\r\n"):
        raise InputError("the .hpr replay is cut off or damaged: it ends in the middle of a move")
    return body[:whole]


def _play(header: _Header, moves: bytes) -> tuple[Position, tuple[Turn, ...], Position]:
    """The first position, the turns, and the last position."""
    draws, start = _xoshiro128(header.seed), header.empty
    for _ in range(2):
        start = place(start, _dealt(start.tiles, draws))
    position, turns = start, []
    for number, byte in enumerate(moves, 1):
        if byte > 127:
            raise _damaged(f"move {number} is {byte:#x}, which stands for no move")
        turn = short_move(byte)
        position = play_turn(position, turn, number).after
        afterstate = place(position, turn.spawn._replace(tile=0))
        if turn.spawn != _dealt(afterstate.tiles, draws):
            raise _damaged(f"the new tile of move {number} is not the one that its seed deals")
        turns.append(turn)
    return start, tuple(turns), position


def _goes_on(header: _Header, body: bytes) -> bool:
    """Whether a body of version 2 has moves where its times should start, as it does if cut.

    One or two may be chance, unless they end the game.
    """
    with contextlib.suppress(InputError):
        for further in range(1, _TELLING_MOVES + 1):
            *_, end = _play(header, body[: len(body) // _MOVE_BYTES + further])
            if end.is_dead:
                break
        return bool(body)
    return False


def _dealt(tiles: tuple[int, ...], draws: Iterator[int]) -> Spawn:
    empty = [cell for cell, tile in enumerate(tiles) if not tile]
    cell = empty[next(draws) % len(empty)]
    return Spawn(cell, 4 if next(draws) / _WORD < FOUR_CHANCE else 2)


def _xoshiro128(seed: str) -> Iterator[int]:
    """The outputs of Blackman and Vigna's generator xoshiro128**."""
    a, b, c, d = (int(seed[start : start + 8], 16) for start in range(0, 32, 8))
    while True:
        yield _rotated(5 * b % _WORD, 7) * 9 % _WORD
        a, b, c, d = a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 9) % _WORD, _rotated(b ^ d, 11)


def _rotated(word: int, places: int) -> int:
    return (word << places | word >> 32 - places) % _WORD
