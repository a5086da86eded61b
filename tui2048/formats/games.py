"""A game in any format that we read, recognised by its content."""

import re

from tui2048.db.support.errors import InputError
from tui2048.formats import rpl1, verse
from tui2048.formats.decoding import decode_text
from tui2048.formats.positions import looks_like_position, parse_position
from tui2048.formats.saved_game import is_saved_game, parse_saved_game
from tui2048.game.record import Record

MAX_BYTES = 16_000_000

_FORMATS = "its own, 2048verse, 2048next, or a position"
_FENCE = re.compile(r"(`{1,3})(?:[a-z]*\r?\n)?")
_OTHER_2048NEXT = re.compile(r"REPLAY_v[0-9A-Za-z]{0,12}")


def parse_game(text: str) -> Record:
    """Read a legal game on one of our boards, or raise InputError naming the cause and the move.

    A position reads as a game with no moves yet.
    """
    _check_size(len(text))
    return _checked(_parse_any_format(_without_code_fence(text.lstrip("\ufeff").lstrip())))


def parse_game_bytes(data: bytes) -> Record:
    """`parse_game` for a file's content, in any encoding or binary."""
    _check_size(len(data))
    if data.startswith(rpl1.MAGIC):
        return _checked(rpl1.read_bytes(data))
    return parse_game(decode_text(data))


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"this is over {MAX_BYTES // 1_000_000} MB, far larger than any game")


def _without_code_fence(text: str) -> str:
    """Strip the backticks that chats and forums put around code."""
    fence = _FENCE.match(text)
    return text[fence.end() :].rstrip().removesuffix(fence[1]).lstrip() if fence else text


def _parse_any_format(text: str) -> Record:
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
    if looks_like_position(text):
        return Record(parse_position(text))
    # JSON is recognised without parsing it, so deep nesting cannot exhaust the stack.
    if text.startswith("{") and '"seed"' in text and re.search(r'"v"\s*:\s*3\b', text):
        raise InputError(
            "this is an older 2048next export (JSON, version 3), which holds a seed and no spawns; "
            f"export the game again as {rpl1.TEXT_PREFIX}"
        )
    raise InputError(
        f"this is not a game that tui2048 reads ({_FORMATS}): it starts with {text[:20]!r}"
    )


def _checked(record: Record) -> Record:
    record.start.check()
    for _ in record.steps():
        pass
    return record
