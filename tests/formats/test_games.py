import textwrap
import unicodedata
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.writers import (
    old_verse,
    rpl1_bytes,
    rpl1_move,
    rpl1_sealed,
    rpl1_text,
    tablebase_rpl,
)
from tests.games import played_game, sample
from tui2048.db.support.errors import InputError
from tui2048.formats import rpl1, verse
from tui2048.formats.decoding import decode_text
from tui2048.formats.files import read_game
from tui2048.formats.games import parse_game
from tui2048.formats.positions import parse_position
from tui2048.formats.saved_game import SavedGame, format_saved_game
from tui2048.game.record import Record, Turn
from tui2048.game.rules import Spawn, legal_moves, place, slide
from tui2048.solver.rules.board import BOARDS, Board, Move

GAME = played_game(Board(4, 3), seed=3)


def own_format(record):
    return format_saved_game(SavedGame(record, datetime(2025, 1, 2, tzinfo=UTC))).rstrip()


WRITERS = [own_format, verse.write_new, old_verse, rpl1_text]


def score(record):
    return sum(step.points for step in record.steps())


def with_turn(record, number, turn):
    return Record(record.start, (*record.turns[: number - 1], turn, *record.turns[number:]))


@given(st.sampled_from(BOARDS), st.integers(0, 999), st.sampled_from(WRITERS))
def test_every_format_reads_back_on_every_board(board, seed, write):
    record = played_game(board, seed, most_moves=40)
    assert parse_game(write(record)) == record


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("layout", ["{}", "{}\n", "\n \n\t{}\n  \n\n", "{} \t\n"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_files_as_people_save_them_read_like_clean_ones(write, encoding, layout, line_end):
    saved = layout.format(write(GAME)).replace("\n", line_end).encode(encoding)
    assert parse_game(saved) == GAME


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize("layout", ["`{}`", "```{}```\n", "```text\n{}\n```\n"])
def test_a_game_copied_from_chat(write, layout):
    assert parse_game(layout.format(write(GAME))) == GAME


@pytest.mark.parametrize("write", [verse.write_new, rpl1_text])
def test_a_wrapped_replay_is_still_whole(write):
    assert parse_game(textwrap.fill(write(GAME), 60)) == GAME


@pytest.mark.parametrize("write", [verse.write_new, old_verse])
def test_accents_that_were_taken_apart_are_put_together(write):
    assert parse_game(unicodedata.normalize("NFD", write(GAME))) == GAME


@pytest.mark.parametrize("header", ["replay_", "replay:", "replay"])
def test_each_old_header(header):
    assert parse_game(old_verse(GAME, header)) == GAME


def test_a_last_space_that_can_be_played_is_a_move():
    record = Record(parse_position("0,0,0/0,0,0/0,2,2"), (Turn(Move.UP, Spawn(0, 2)),))
    assert old_verse(record).endswith(" ")
    assert parse_game(old_verse(record) + "  \r\n") == record


def test_the_examples_in_the_manual():
    new = parse_game("3x3-1_¾ü0¾ûg¾úiÐ01")
    assert str(new.start) == "0,0,0/0,2,0/2,0,0"
    assert new.turns == (Turn(Move.LEFT, Spawn(1, 2)), Turn(Move.DOWN, Spawn(0, 2)))
    old = verse.read_old("replay_(!äfC")
    assert [turn.move for turn in old.turns] == ["left", "down", "right"]
    assert str(list(old.steps())[-1].after) == "0,0,0,0/0,0,0,0/0,0,0,4/2,0,0,4"


def test_a_standing_board_is_exported_lying_down():
    turns = (Turn(Move.DOWN, Spawn(1, 4)), Turn(Move.RIGHT, Spawn(3, 2)))
    record = Record(parse_position("2,0,0/2,0,0/0,0,0/0,0,0"), turns)
    exported = parse_game(verse.write_new(record))
    assert [step.after for step in exported.steps()] == [
        step.after.transposed() for step in record.steps()
    ]


def test_a_game_from_an_edited_start_cannot_be_exported():
    with pytest.raises(InputError, match="two small tiles"):
        verse.write_new(Record(parse_position("8,0/0,2")))


@pytest.mark.parametrize("text", ["12a246033\n", "https://2048verse.com/p/12a246033"])
def test_a_position_is_a_game_with_no_moves(text):
    assert parse_game(text) == Record(parse_position("12a246033"))


def test_rpl1_follows_undos_and_skips_what_it_does_not_need():
    first, second, third = map(rpl1_move, GAME.turns[:3])
    move, (cell, tile) = GAME.turns[1]
    long_second = bytes([0x85, ["up", "right", "down", "left"].index(move), cell, tile == 4, 0])
    entries = [
        b"\x83\x02\x04pow2\x83\x63\x02\x84\x84",
        first + second + third + b"\x81\x02\x00",
        b"\x82" + bytes(8),
        long_second + first + b"\x80\xff\xff\xff\xff\x0f" + third,
    ]
    record = parse_game(rpl1_bytes(GAME, b"".join(entries)) + b"\n")
    assert record == Record(GAME.start, GAME.turns[:3])


@pytest.mark.parametrize("mode", [b"", b"board_3x3_pow2_no_undo", b"board_3x3_pow2_undo"])
def test_a_plain_game_is_read_however_many_4s_it_was_dealt(mode):
    start = position = parse_position("4,0,0/0,0,0/0,0,4")
    turns = []
    while moves := legal_moves(position):
        afterstate = slide(position, moves[0]).afterstate
        turns.append(Turn(moves[0], Spawn(afterstate.tiles.index(0), 4)))
        position = place(afterstate, turns[-1].spawn)
    record = Record(start, tuple(turns))
    declared = bytes([0x83, 1, len(mode)]) + mode if mode else b""
    assert parse_game(rpl1_bytes(record, declared + b"".join(map(rpl1_move, turns)))) == record


def test_rpl1_from_a_position_that_was_set_up():
    exponents = [10, 2, 0, 3, 0, 0, 1, 0, 0]
    board = sum(power << 5 * cell for cell, power in enumerate(exponents)).to_bytes(6, "little")
    turn = Turn(Move.RIGHT, Spawn(0, 2))
    record = parse_game(rpl1_sealed(b"RPL1\x33\x04\x00\x82" + board + rpl1_move(turn)))
    assert record == Record(parse_position("1024,4,0/8,0,0/2,0,0"), (turn,))
    assert record.times_ms == (400,)


@pytest.mark.parametrize("board", BOARDS)
def test_a_tablebase_replay(board):
    record = played_game(board, seed=5)
    data = tablebase_rpl(record)
    assert parse_game(data) == parse_game(data + b"\r\n") == record


def test_times_are_kept_to_the_steps_of_the_format():
    assert parse_game("3x3-1_¾ü0¾ûg¾úiÐ01").times_ms == (None, 156)
    given = (0, 255, 256, 1000, 1023, 60_000, 266_000, 4_000_000, 10**10, None)
    kept = (0, 255, 256, 1000, 1021, 59_968, 261_376, 3_989_998, None, None)
    text = verse.write_new(Record(GAME.start, GAME.turns[:10], times_ms=given))
    assert parse_game(text).times_ms == kept
    assert verse.write_new(parse_game(text)) == text


@given(st.integers(0, 999), st.integers(0, 30), st.sampled_from([None, 0, 128, 130, 156, 900]))
def test_a_reader_that_guesses_takes_every_export_for_latin_1(seed, moves, time_ms):
    game = played_game(Board(3, 3), seed, most_moves=moves)
    record = Record(game.start, game.turns, times_ms=(time_ms,) * moves)
    data = verse.write_file(record)
    for encoding in ("utf-8", "gb18030", "big5", "shift_jis", "euc-kr", "utf-16le", "utf-16be"):
        with pytest.raises(UnicodeDecodeError):
            data.decode(encoding)
    read_back = parse_game(data)
    assert (read_back, read_back.times_ms) == (record, parse_game(verse.write_new(record)).times_ms)


def test_rpl1_with_a_start_time_and_wide_tiles():
    record = parse_game(rpl1_sealed(b"RPL1\x23\x09\x02\x80\x80\x01\x00\x0b"))
    assert str(record.start) == "2,0,0/0,0,4"


@pytest.mark.parametrize("write", WRITERS)
def test_an_illegal_move_is_named_by_its_number(write):
    number, step, move = next(
        (number, step, move)
        for number, step in enumerate(GAME.steps(), 1)
        for move in Move
        if not slide(step.before, move)
    )
    with pytest.raises(InputError, match=f"move {number}: {move} changes nothing"):
        parse_game(write(with_turn(GAME, number, Turn(move, Spawn(1, 2)))))
    taken = next(
        cell
        for cell, tile in enumerate(slide(step.before, step.turn.move).afterstate.tiles)
        if tile
    )
    with pytest.raises(InputError, match=f"move {number}: the new tile lands on another"):
        parse_game(write(with_turn(GAME, number, Turn(step.turn.move, Spawn(taken, 2)))))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" \n", "empty"),
        (b"3x3-1", "cut off before move 1"),
        (verse.write_new(GAME)[: 6 + 3 * 11 + 1].encode(), "move 10: the replay is cut off"),
        ("3x3-1_¾ü0¾ûg¾úiÐ".encode()[:-1], "move 2: the replay is cut off"),
        ("3x3-1_¾ü0¾ûg¾úiÐ?1".encode(), r"move 2: '\?' is not a character"),
        ("3x3-1_¾ü0¾ûg¾úO".encode(), "move 1: the new tile is off the board"),
        ("3x3-1_¾ü0¾ü0".encode(), "two starting tiles are on one cell"),
        ("3x3-1_¾ü0¾ûg\n3x3-1_¾ü0¾ûg".encode(), "holds 2 games; read_games"),
        ("5x5-1_¾ü0¾ûg".encode(), "no 5x5 board"),
        ("replay_(!äfC".encode(), "no 4x4 board"),
        (b"replays of last week", "two starting tiles"),
        (rpl1_bytes(GAME)[: 9 + 3 * 7], "cut off or damaged.*up to move 7$"),
        (rpl1_text(GAME)[: 17 + 4 * 10].encode(), "cut off or damaged.*up to move 7$"),
        (rpl1_bytes(GAME, b"\x83\x02\x09fibonacci"), "'fibonacci' rules"),
        (rpl1_bytes(GAME, b"\x85\x05\x00\x00\x00"), "move 1: a diagonal"),
        (rpl1_bytes(GAME, b"\x80\x00"), "undoes more"),
        (rpl1_bytes(GAME, b"\x99"), "unknown type 0x99"),
        (b"REPLAY_v4C_abc", "not REPLAY_v4C"),
        (b'{"v": 3, "seed": 0.5, "actions": []}', "older 2048next export"),
        (b"[" * 1_000_000, "not a game"),
        (b'{"a":' * 1_000_000, "not a game"),
        (b"3x3-1_" + b"0" * 15_000_000, "more than any game"),
        (b"3x3-1_" + b"0" * 16_000_000, "over 16 MB"),
        (b"\x89PNG\r\n\x1a\n", "a PNG image, not a game"),
        (bytes(range(256)), r"binary file of an unknown kind.*position\)$"),
        (b"\x7fELF\x02\x01", r"binary file of an unknown kind.*position\)$"),
        (b"\xa7\xf3\x91", r"position\)$"),
        ("Dear diary".encode("utf-16"), "starts with 'Dear diary'"),
        (rpl1_bytes(GAME, b"\x83\x01\x18spawn50_3x3_pow2_no_undo"), "mode 'spawn50_3x3_pow2_no"),
        (rpl1_bytes(GAME, b"\x83\x08\x01\x08"), "move 1: the new tile is set to 8;"),
        (tablebase_rpl(GAME)[1:], "bytes are missing"),
        (tablebase_rpl(GAME)[-25:], "no moves"),
        (tablebase_rpl(GAME)[:60], "replay is cut off"),
        (b"\xff" * 30 + bytes(30), "binary file of an unknown kind"),
        (tablebase_rpl(GAME)[:50] + tablebase_rpl(GAME)[75:], "holds 2 stretches of a game"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_names_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        parse_game(data)


@pytest.mark.parametrize(
    ("name", "board", "moves", "points"),
    [("verse-3x3.vrs", "3x3", 691, 11_976), ("verse-2x4.vrs", "4x2", 343, 5_228)],
)
def test_real_games(name, board, moves, points):
    record = read_game(str(sample(name)))
    assert (str(record.start.board), len(record.turns), score(record)) == (board, moves, points)
    # With every time. Only the starting tiles, before byte 12, may come in the other order.
    assert verse.write_file(record)[12:] == sample(name).read_bytes()[12:]


@pytest.mark.parametrize(
    ("name", "decode", "moves", "points"),
    [
        ("verse-old-4x4.txt", verse.read_old, 3, 8),
        ("verse-old-4x4-long.txt", verse.read_old, 1_000, 20_580),
        ("rpl1-4x4.txt", rpl1.read_text, 1, 8),
    ],
)
def test_real_4x4_games_are_decoded_and_then_refused(name, decode, moves, points):
    record = decode(decode_text(sample(name).read_bytes()))
    assert (len(record.turns), score(record)) == (moves, points)
    with pytest.raises(InputError, match=f"{name}: there is no 4x4 board"):
        read_game(str(sample(name)))
