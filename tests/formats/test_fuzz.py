"""Damaged records give a clear error or a legal game. Seeded, so that a failure repeats."""

import codecs
import gzip
import io
import random

import pytest

from tests.formats.test_games import WRITERS
from tests.formats.writers import dealt_game, hpr, rpl1_bytes, rpl1_sealed, state_log, tablebase_rpl
from tests.games import played_game
from tui2048.db.support.errors import InputError
from tui2048.formats import verse
from tui2048.formats.games import parse_game, split_games
from tui2048.formats.position_list import PositionList
from tui2048.solver.rules.board import BOARDS, Board

GAME = played_game(Board(3, 3), seed=1, most_moves=12)
SEED = "0f1e2d3c4b5a69788796a5b4c3d2e1f0"
DEALT = dealt_game(Board(3, 3), SEED, most_moves=40)
ORIGINALS = {write.__name__: write(GAME).encode() for write in WRITERS} | {
    "latin-1": verse.write_new(GAME).encode("latin-1"),
    "utf-16": verse.write_new(GAME).encode("utf-16"),
    "rpl1_bytes": rpl1_bytes(GAME),
    "rpl": tablebase_rpl(GAME),
    "hpr1": hpr(DEALT, SEED, 1),
    "hpr2": hpr(DEALT, SEED, 2),
    "gzip": gzip.compress(hpr(DEALT, SEED, 2), mtime=0),
    "log": state_log(GAME, GAME).encode(),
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


def is_refused(data, afterstates=""):
    try:
        records = [part.read() for part in split_games(data, lambda: afterstates)]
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


@pytest.mark.parametrize(
    "resave",
    [
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: data.replace(b"\r", b"\n"),
        lambda data: data.replace(b"\0", b" "),
        lambda data: data.decode("latin-1").encode("utf-8"),
        lambda data: data.decode("latin-1").encode("utf-16"),
        lambda data: codecs.BOM_UTF8 + data,
        lambda data: data + data,
    ],
)
@pytest.mark.parametrize("name", ["hpr1", "hpr2", "gzip", "rpl", "rpl1_bytes"])
def test_a_binary_file_that_was_treated_as_text_gives_no_other_moves(name, resave):
    resaved = resave(ORIGINALS[name])
    assert is_refused(resaved) or parse_game(resaved) == parse_game(ORIGINALS[name])


def test_damaged_rpl1_with_a_right_checksum():
    rng = random.Random(1)
    bodies = (damaged(rpl1_bytes(GAME)[:-4], rng) for _ in range(3000))
    assert {is_refused(rpl1_sealed(body)) for body in bodies} == {True, False}


def test_damaged_afterstates():
    rng, game = random.Random(3), played_game(Board(3, 3), seed=1)
    log, afterstates = state_log(game), state_log(game, of_afterstates=True).encode()
    texts = (damaged(afterstates, rng).decode("latin-1") for _ in range(300))
    assert {is_refused(log, text) for text in texts} == {True, False}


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
