"""The play site's .hpr files, and the gzip that they come in."""

import gzip
import itertools
import tracemalloc
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.test_games import WRITERS, with_turn
from tests.formats.writers import dealt_game, hpr, rpl1_bytes, tablebase_rpl, xoshiro128
from tui2048.db.support.errors import InputError
from tui2048.formats.games import MAX_BYTES, parse_game
from tui2048.game.record import Record, Turn
from tui2048.game.rules import Spawn, slide
from tui2048.solver.rules.board import BOARDS, Board

SEED = "9e3779b97f4a7c15f39cc0605cedc834"
GAME = dealt_game(Board(3, 3), SEED)
VERSIONS = pytest.mark.parametrize("version", [1, 2])


def test_the_seed_deals_by_the_generators_reference_outputs():
    assert list(itertools.islice(xoshiro128([1, 2, 3, 4]), 4)) == [11520, 0, 5927040, 70819200]
    seed = "00000001000000020000000300000004"
    assert str(parse_game(hpr(Record(GAME.start), seed, 2)).start) == "4,4,0/0,0,0/0,0,0"


@given(st.sampled_from(BOARDS), st.binary(min_size=16, max_size=16), st.sampled_from([1, 2]))
def test_a_game_reads_back_with_its_times(board, seed, version):
    game = dealt_game(board, seed.hex(), most_moves=40)
    record = parse_game(hpr(game, seed.hex().upper(), version, started_at=1.5, reason="restarted"))
    assert (record, record.times_ms) == (game, game.times_ms)


@VERSIONS
@pytest.mark.parametrize("time_ms", [0, 10, None])
@pytest.mark.parametrize("ending", [b"", b"\n", b"\r\n"])
def test_times_that_look_like_moves_or_line_breaks(version, time_ms, ending):
    for moves in range(12):
        game = Record(GAME.start, GAME.turns[:moves], times_ms=(time_ms,) * moves)
        record = parse_game(hpr(game, SEED, version) + ending)
        assert (record, record.times_ms) == (game, game.times_ms)


@VERSIONS
def test_a_finished_game_that_is_cut_anywhere_is_refused(version):
    data = hpr(GAME, SEED, version, reason="game_over")
    assert parse_game(data) == GAME
    for length in range(4, len(data)):
        with pytest.raises(InputError, match="cut off"):
            parse_game(data[:length])


def test_version_2_cut_between_moves_gives_no_false_times():
    data = hpr(GAME, SEED, 2)
    for moves in range(1, len(GAME.turns)):
        with pytest.raises(InputError, match=f"cut off.* move {len(GAME.turns) - moves}$"):
            parse_game(data[: -5 * moves])


def with_header(header):
    return b"HPR1" + len(header).to_bytes(4, "little") + header


def with_first_turn(move, tile):
    cell = slide(GAME.start, GAME.turns[0].move).afterstate.tiles.index(0)
    return hpr(with_turn(GAME, 1, Turn(move, Spawn(cell, tile))), SEED, 1)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (hpr(GAME, SEED, 3), "only versions 1 and 2 are read, not 3"),
        (hpr(GAME, SEED, 1, version=2), "starts as version 1, and its header does not"),
        (hpr(GAME, SEED, 2, rules_version=2), "rules_version 2; only 1"),
        (hpr(GAME, SEED, 2, variant="4x4"), "no 4x4 board"),
        (hpr(GAME, SEED, 2, variant=["\x1b" * 999]), r"variant is \['\\x1b.{,20}, which"),
        (hpr(GAME, SEED[1:], 2), "seed is not 32"),
        (hpr(GAME, 7, 2), "seed is not 32"),
        (hpr(GAME, SEED[::-1], 2), "move 1"),
        (with_first_turn(GAME.turns[0].move, 6 - GAME.turns[0].spawn.tile), "1 is not the one"),
        (hpr(GAME, SEED, 1) + bytes(5), f"move {len(GAME.turns) + 1}: up changes nothing"),
        (hpr(GAME, SEED, 1) + bytes(15_000_000), "up changes nothing"),
        (hpr(GAME, SEED, 1) + bytes(MAX_BYTES), "over 16 MB"),
        (hpr(Record(GAME.start), SEED, 1) + b"\x80" * 5, "move 1 is 0x80"),
        (b"HPR1\xff\xff\xff\xff{}", "said to take 4,294,967,295 bytes"),
        (with_header(b"[" * 60_000), "not a JSON object"),
        (with_header(b"9" * 60_000), "not a JSON object"),
        (with_header(b"\xff{}"), "not a JSON object"),
        (with_header(b"[]"), "not a JSON object"),
        (b"HPR1 is a format", "not a game"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_is_named(data, cause):
    with pytest.raises(InputError, match=cause):
        parse_game(data)


@pytest.mark.parametrize("ending", [b"", b"\r\n", bytes(100)])
def test_every_format_is_read_out_of_gzip(ending):
    files = [hpr(GAME, SEED, 1), hpr(GAME, SEED, 2), rpl1_bytes(GAME), tablebase_rpl(GAME)]
    for data in [*files, *(write(GAME).encode() for write in WRITERS)]:
        assert parse_game(gzip.compress(data) + ending) == GAME


PACKED = gzip.compress(hpr(GAME, SEED, 2), mtime=0)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (PACKED[:-1], "gzip archive is cut off"),
        (PACKED[:2], "gzip archive is cut off"),
        (PACKED[:-8] + bytes(8), "gzip archive is damaged"),
        (PACKED * 2, "more follows the end"),
        (gzip.compress(PACKED), "a gzip archive, not a game"),
        (gzip.compress(b""), "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_gzip_is_named(data, cause):
    with pytest.raises(InputError, match=cause):
        parse_game(data)


def test_a_gzip_without_end_is_unpacked_no_further_than_the_limit():
    packer = zlib.compressobj(wbits=31)
    start, block = (packer.compress(bytes(2**20)) + packer.flush(zlib.Z_FULL_FLUSH) for _ in "12")
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="unpacks to over 16 MB"):
            parse_game(start + block * 500)
        assert tracemalloc.get_traced_memory()[1] < 4 * MAX_BYTES
    finally:
        tracemalloc.stop()
