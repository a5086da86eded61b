"""Damaged records give a clear error or a legal game. Seeded, so that a failure repeats."""

import io
import random

import pytest

from tests.formats.test_games import WRITERS
from tests.formats.writers import rpl1_bytes, rpl1_sealed, tablebase_rpl
from tests.games import played_game
from tui2048.db.support.errors import InputError
from tui2048.formats import verse
from tui2048.formats.games import parse_game, split_games
from tui2048.formats.position_list import PositionList
from tui2048.solver.rules.board import BOARDS, Board

GAME = played_game(Board(3, 3), seed=1, most_moves=12)
ORIGINALS = {write.__name__: write(GAME).encode() for write in WRITERS} | {
    "latin-1": verse.write_new(GAME).encode("latin-1"),
    "utf-16": verse.write_new(GAME).encode("utf-16"),
    "rpl1_bytes": rpl1_bytes(GAME),
    "rpl": tablebase_rpl(GAME),
    "several": "\n".join(write(GAME) for write in WRITERS).encode(),
    "sheet": b"2\t4\t\n\t16\t64\n\t8\t8",
    "drawn": b"| 2 | 4 |\n|---|---|\n| 8 | 0 |",
    "rows": b"2,4,1024/4,16,64/0,8,8",
    "code": b"0x12af246f033fffff",
    "link": b"https://2048verse.com/p/12a246033",
}


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 1, 1, 3, len(data)])
        pieces = [b"", rng.randbytes(1), bytes([rng.choice(data or b"0")]), data[:end]]
        data = data[:start] + rng.choice(pieces) + data[end:]
    return data


def is_refused(data):
    try:
        records = [part.read() for part in split_games(data)]
    except InputError as error:
        assert str(error).isprintable() and len(str(error)) < 300, data
        return True
    assert records
    for record in records:
        assert record.start.board in BOARDS
        assert len(list(record.steps())) == len(record.turns)
    return False


@pytest.mark.parametrize("name", ORIGINALS)
def test_damaged_records(name):
    rng = random.Random(name)
    assert {is_refused(damaged(ORIGINALS[name], rng)) for _ in range(1500)} == {True, False}


def test_damaged_rpl1_with_a_right_checksum():
    rng = random.Random(1)
    bodies = (damaged(rpl1_bytes(GAME)[:-4], rng) for _ in range(3000))
    assert {is_refused(rpl1_sealed(body)) for body in bodies} == {True, False}


@pytest.mark.parametrize("write", WRITERS)
def test_a_cut_never_changes_the_moves_before_it(write):
    text = write(GAME)
    for length in range(len(text)):
        try:
            record = parse_game(text[:length])
        except InputError:
            continue
        assert record.turns == GAME.turns[: len(record.turns)]


def test_damaged_lists_of_positions():
    rng, refusals = random.Random(2), set()
    lines = b"\n\n".join(ORIGINALS[name] for name in ("sheet", "drawn", "rows", "code", "link"))
    for _ in range(500):
        data = damaged(lines, rng)
        for entry in PositionList(io.BytesIO(data).read, None):
            try:
                assert entry.position().board in BOARDS
                refusals.add(False)
            except InputError as error:
                assert str(error).isprintable(), data
                refusals.add(True)
    assert refusals == {True, False}
