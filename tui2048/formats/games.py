"""Games in any format that we read, recognised by their content."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, NoReturn

from tui2048.db.support.errors import InputError
from tui2048.formats import rpl1, state_log, tablebase_hpr, tablebase_rpl, verse
from tui2048.formats.decoding import (
    decode_text,
    is_binary,
    known_binary_kind,
    with_plain_newlines,
    without_code_fence,
    without_gzip,
)
from tui2048.formats.positions import looks_like_position, parse_position
from tui2048.formats.saved_game import is_saved_game, parse_saved_game
from tui2048.formats.splitting import split_replays
from tui2048.game.record import Record

MAX_BYTES = 16_000_000

_NOT_A_GAME = (
    "not a game that tui2048 reads "
    "(its own, 2048verse, 2048next, 2048EndgameTablebase, a 3x3 state log, or a position)"
)
_OTHER_2048NEXT = re.compile(r"REPLAY_v[0-9A-Za-z]{0,12}")


class Part(NamedTuple):
    """One game of those in a file, or one stretch of a game whose record has gaps."""

    read: Callable[[], Record]
    """Gives a legal game or raises InputError, so that a bad part costs only itself."""
    gap: str = ""
    """Words for what lies between a stretch and the one before it."""


def parse_game(text: str | bytes) -> Record:
    """Read a legal game on one of our boards, or raise InputError naming the cause and the move.

    A position reads as a game with no moves yet. Bytes are a file's content.
    """
    if not isinstance(text, str | bytes):
        raise TypeError(
            f"a game to parse is str or bytes, not {type(text).__name__}; read_game takes a path"
        )
    parts = split_games(text)
    if len(parts) > 1:
        raise InputError(f"this holds {count_of(parts)}; read_games reads them all")
    return parts[0].read()


def count_of(parts: Sequence[Part]) -> str:
    return f"{len(parts):,} {'stretches of a game' if parts[-1].gap else 'games'}"


def split_games(content: str | bytes, afterstates: Callable[[], str] = str) -> list[Part]:
    """The one or more parts of a text, or of a file's content in any encoding, binary or gzipped.

    `afterstates` is called only for a state log, and gives any log of afterstates that it has.
    """
    if isinstance(content, str):
        _check_size(len(content))
        return _text_parts(content, afterstates)
    content = unpacked(content)
    if tablebase_hpr.is_hpr(content):
        return [Part(partial(tablebase_hpr.read_hpr, content))]
    if content.startswith(rpl1.MAGIC):
        return [Part(lambda: _checked(rpl1.read_bytes(content)))]
    if tablebase_rpl.is_rpl(content):
        stretches = tablebase_rpl.read_rpl(content)
        return [Part(partial(_checked, record), gap) for record, gap in stretches]
    if tablebase_rpl.is_cut_off_rpl(content):
        raise InputError("the 2048EndgameTablebase replay is cut off: it lacks its end mark")
    if kind := known_binary_kind(content):
        raise InputError(f"this is {kind}, {_NOT_A_GAME}")
    text = decode_text(content)
    if is_binary(content) and _parse_text(text) is None:
        raise InputError(f"this is a binary file of an unknown kind, {_NOT_A_GAME}")
    return _text_parts(text, afterstates)


def unpacked(content: bytes) -> bytes:
    """A file's content, out of any gzip archive. Raises InputError if it is too large."""
    _check_size(len(content))
    return without_gzip(content, MAX_BYTES)


def _text_parts(text: str, afterstates: Callable[[], str]) -> list[Part]:
    if state_log.is_log(log := with_plain_newlines(text).replace("\ufeff", "")):
        return [Part(read) for read in state_log.game_readers(log, afterstates())]
    # The note beside a position may quote a replay.
    pieces = [text] if _is_position(text) else split_replays(text)
    return [Part(partial(_read_text, piece)) for piece in pieces]


def _is_position(text: str) -> bool:
    """Looks are not enough: a heading such as `player123` looks like a code."""
    try:
        return looks_like_position(text) and parse_position(text) is not None
    except InputError:
        return False


def _read_text(text: str) -> Record:
    return _checked(_parse_text(text) or _refuse(text))


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"this is over {MAX_BYTES // 1_000_000} MB, far larger than any game; "
            "if it holds many games, split it"
        )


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
