"""A game in any format that we read, recognised by its content."""

import re
from typing import NoReturn

from tui2048.db.support.errors import InputError
from tui2048.formats import rpl1, tablebase_rpl, verse
from tui2048.formats.decoding import decode_text, is_binary, known_binary_kind, without_code_fence
from tui2048.formats.positions import looks_like_position, parse_position
from tui2048.formats.saved_game import is_saved_game, parse_saved_game
from tui2048.game.record import Record

MAX_BYTES = 16_000_000

_NOT_A_GAME = (
    "not a game that tui2048 reads "
    "(its own, 2048verse, 2048next, 2048EndgameTablebase, or a position)"
)
_OTHER_2048NEXT = re.compile(r"REPLAY_v[0-9A-Za-z]{0,12}")


def parse_game(text: str | bytes) -> Record:
    """Read a legal game on one of our boards, or raise InputError naming the cause and the move.

    A position reads as a game with no moves yet. Bytes are a file's content.
    """
    if isinstance(text, bytes):
        return parse_game_bytes(text)
    if not isinstance(text, str):
        raise TypeError(
            f"a game to parse is str or bytes, not {type(text).__name__}; read_game takes a path"
        )
    _check_size(len(text))
    return _checked(_parse_text(text) or _refuse(text))


def parse_game_bytes(data: bytes) -> Record:
    """`parse_game` for a file's content, in any encoding or binary."""
    _check_size(len(data))
    if data.startswith(rpl1.MAGIC):
        return _checked(rpl1.read_bytes(data))
    if tablebase_rpl.is_rpl(data):
        return _checked(tablebase_rpl.read_rpl(data))
    if tablebase_rpl.is_cut_off_rpl(data):
        raise InputError("the 2048EndgameTablebase replay is cut off: it lacks its end mark")
    if kind := known_binary_kind(data):
        raise InputError(f"this is {kind}, {_NOT_A_GAME}")
    text = decode_text(data)
    record = _parse_text(text)
    if record is None and is_binary(data):
        raise InputError(f"this is a binary file of an unknown kind, {_NOT_A_GAME}")
    return _checked(record or _refuse(text))


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"this is over {MAX_BYTES // 1_000_000} MB, far larger than any game")


def _parse_text(given: str) -> Record | None:
    """The game, or None if the text is in no format that we know."""
    text = without_code_fence(given.lstrip("\ufeff")).lstrip()
    if not text:
        raise InputError("this is empty, so it holds no game")
    if is_saved_game(text):
        return parse_saved_game(text).record
    if text.startswith(rpl1.TEXT_PREFIX):
        return rpl1.read_text(text)
    if other := _OTHER_2048NEXT.match(text):
        raise InputError(f"of 2048next's formats only {rpl1.TEXT_PREFIX} is read, not {other[0]}")
    if verse.NEW_HEADER.match(text):
        return verse.read_new(text)
    if verse.OLD_HEADER.match(text):
        return verse.read_old(text)
    if looks_like_position(given):
        return Record(parse_position(given))
    # JSON is recognised without parsing it, so deep nesting cannot exhaust the stack.
    if text.startswith("{") and '"seed"' in text and re.search(r'"v"\s*:\s*3\b', text):
        raise InputError(
            "this is an older 2048next export (JSON, version 3), which holds a seed and no spawns; "
            f"export the game again as {rpl1.TEXT_PREFIX}"
        )
    return None


def _refuse(text: str) -> NoReturn:
    start = " ".join(text.lstrip("\ufeff").lstrip()[:20].split())
    is_readable = start.isascii() and start.isprintable()
    raise InputError(
        f"this is {_NOT_A_GAME}" + (f": it starts with {start!r}" if is_readable else "")
    )


def _checked(record: Record) -> Record:
    record.start.check()
    for _ in record.steps():
        pass
    return record
