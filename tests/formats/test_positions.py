import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.positions import positions
from tui2048.db.support.errors import InputError
from tui2048.formats.games import parse_game
from tui2048.formats.positions import parse_position, read_position
from tui2048.solver.rules.board import BOARDS

SQUARE = "2,4,1024/4,16,64/0,8,8"


@pytest.mark.parametrize(
    "text",
    [
        SQUARE,
        "2 4 1024 / 4 16 64 / . 8 8",
        "2, 4, 1024/4, 16, 64/0, 8, 8/",
        "\ufeff\r\n   2\t4 1024\r\n\r\n   4 16   64\r\n   ·  8    8\r\n",
        "2,4,1024 4,16,64 0,8,8",
        "2 4 1024 4 16 64 . 8 8",
        "2,4,1024;4,16,64;-,8,8",
        "2;4;1024\n4;16;64\n0;8;8\n",
        "[2 4 1024;\n 4 16 64;\n 0 8 8]",
        '"2","4","1024"\n"4","16","64"\n"0","8","8"',
        "[[2, 4, 1024], [4, 16, 64], [0, 8, 8]]",
        "[[   2    4 1024]\n [   4   16   64]\n [   0    8    8]]",
        "'２，４，1024/4,16,64/0,8,8'",
        "12a246033",
        "12A246033",
        "https://2048verse.com/p/12a246033",
        "2048verse.com/p/12a246033/?from=chat",
        "12af246f033fffff",
        "0x12af246f033fffff",
        "fffff12af246f033",
        "2\t4\t1024\n4\t16\t64\n\t8\t8",
        "2\t4\t1,024\t\n4\t16\t64\t\n0\t8\t8\t\n\t\t\t\n",
        "\t2 4 1024\n\t4 16 64\n\t0 8 8",
        "2\t\t4\t\t1024\n4\t16\t64\n0\t8\t8",
        "2,4,1024\n4,16,64\n,8,8",
        "2;4;1.024\n4;16;64\n;8;8",
        "2, 4, 1024,\n4, 16, 64,\n0, 8, 8,",
        "2,4,1024,\n4,16,64,\n0,8,8",
        "2,4,1024,4,16,64,0,8,8,",
        "[\n  [2, 4, 1024,],\n  [4, 16, 64,],\n  [None, 8, 8,],\n]",
        "array([[2., 4., 1024.],\n       [4., 16., 64.],\n       [nan, 8., 8.]])",
        "[[np.int64(2), 4, 1024], [4, 16, 64], [0, 8, 8]]",
        "(2, 4, 1024,\n 4, 16, 64,\n 0, 8, 8)",
        "[2;4;1024] / [4;16;64] / [0;8;8]",
        "{{2, 4, 1024}, {4, 16, 64}, {0, 8, 8}}",
        "2 4 1024 | 4 16 64 | 0 8 8",
        "2 | 4 | 1024\n4 | 16 | 64\n  | 8 | 8",
        "| 2 | 4 | 1024 |\n|-|-|-|\n| 4 | 16 | 64 |\n| - | 8 | 8 |",
        "| | | |\n|:--|:--|:--|\n| 2 | 4 | 1024 |\n| 4 | 16 | 64 |\n| | 8 | 8 |",
        "| a | b | c |\n| --- | --- | --- |\n| 2 | 4 | 1024 |\n| 4 | 16 | 64 |\n| | 8 | 8 |",
        "Score 12\n┌────┐ Move 3\n│ 2 4 1024 │ left 1.5\n│ 4 16 64 │\n│ · 8 8 │\n└────┘ up 2",
        "```text\n2 4 1024\n4 16 64\n0 8 8\n```",
        "# from chat\n2 4 1024 # top\n4 16 64\n0 8 8",
        "# from chat\r2 4 1024 # top\r4 16 64\r0 8 8",
        "```text\r2 4 1024\r4 16 64\r0 8 8\r```",
        "12a246033 what now?",
        "12a246033,\tmove 12",
        "https://2048verse.com/p/12a246033 (mine)",
        f"{SQUARE} left or up?",
        "03324612: a trainer's line",
    ],
)
def test_every_notation_gives_the_same_position(text):
    assert str(parse_position(text)) == SQUARE
    assert str(parse_game(text.encode()).start) == SQUARE


def ruled(rows, bar, rule, padding=0):
    def line(row):
        return bar + "".join(f"{tile or '':^6}{bar}" for tile in row)

    blank = [line([0] * len(rows[0]))] * padding
    return "\n".join([rule, *(text for row in rows for text in [*blank, line(row), *blank, rule])])


@given(st.sampled_from(BOARDS).flatmap(positions), st.booleans())
def test_what_programs_print_reads_back(position, is_standing):
    position = position.transposed() if is_standing else position
    rows = position.rows
    for text in [
        repr(rows),
        json.dumps(rows, indent=2),
        repr(np.array(rows, np.uint16)),
        str(np.array(rows, float)),
        "\r\n".join("\t".join(str(tile or "") for tile in row) for row in rows) + "\r\n",
        ruled(rows, "|", "+------+------+"),
        ruled(rows, "│", "├──────┼──────┤", padding=1),
    ]:
        assert parse_position(text) == parse_game(text.encode()).start == position


def test_nine_digits_are_upside_down_only_if_they_are_the_trainers():
    assert str(parse_position("321000001 note")) == "8,4,2/0,0,0/0,0,2"
    assert str(read_position("321000001 note", is_from_trainer=True)) == "0,0,2/0,0,0/8,4,2"


@pytest.mark.parametrize(
    ("text", "rows", "board"),
    [
        ("2,0,0/0,0,0/0,0,0/0,0,4", "2,0,0/0,0,0/0,0,0/0,0,4", "4x3"),
        ("100000000002", "2,0,0,0/0,0,0,0/0,0,0,4", "4x3"),
        ("100000000002ffff", "2,0,0,0/0,0,0,0/0,0,0,4", "4x3"),
        ("100f000f000f002f", "2,0,0/0,0,0/0,0,0/0,0,4", "4x3"),
        ("10000002", "2,0,0,0/0,0,0,4", "4x2"),
        ("ffff10000002ffff", "2,0,0,0/0,0,0,4", "4x2"),
        ("0x1f000f002fffff", "0,0,2/0,0,0/0,0,4", "3x3"),
        ("2 .\n. 2", "2,0/0,2", "2x2"),
        ("4\t2\t\n32\t4\t\n128\t64\t", "4,2,0/32,4,0/128,64,0", "3x3"),
        ("\t\t\n\t4\t2\n\t64\t8\n", "0,0,0/0,4,2/0,64,8", "3x3"),
        ("4,,\n32,4,\n128,64,", "4,0,0/32,4,0/128,64,0", "3x3"),
        ("2,4,8,2,\n4,2,4,8,\n2,4,8,8,", "2,4,8,2/4,2,4,8/2,4,8,8", "4x3"),
    ],
)
def test_the_shape_gives_the_board_and_is_kept(text, rows, board):
    position = parse_position(text)
    assert (str(position), str(position.board)) == (rows, board)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" ", "no position"),
        ("/", "two rows"),
        ("2,2,2,2", "two rows"),
        ("2,4/2", "row 2 has 1"),
        ("2,,4/2,,0,0", "row 2 has 4"),
        ("4,2,\n32,4,\n128,64,", "2 cells or 3"),
        ("4\t2\t\n0\t4\t\n128\t64\t", "2 cells or 3"),
        ("4\t2\t\n32\t4\t\n128\t64", "row 3 has 2"),
        ("| | | |\n|-|-|-|\n| 2 | | |\n| 4 | | |", "heading may be a row"),
        ("#DIV/0!\t2\t2\n32\t4\t2\n16\t64\t2", "'#DIV.*' is not a tile"),
        ("4\t2\t#REF!\n32\t4\t\n16\t64\t", "'#REF!' is not a tile"),
        ("4\t2\t\n\t\t\n32\t4\t\n\t\t\n16\t64\t", "may be part of the board"),
        ("2.5,4/2,0", "'2.5' is not a tile"),
        ("12a246033 one\n12a246030 two", "more than one position"),
        ("\x00\x01\x02", "binary data"),
        ("2,4,/4,16,/0,8,", "missing"),
        ("2,3/0,0", "3 is not a tile"),
        ("2,-4/0,0", "'-4' is not a tile"),
        ("0,0/0,0", "empty"),
        ("000f000f000fffff", "empty"),
        ("2048,2048,0/0,0,0/0,0,0", "add up to 4096"),
        ("0000000000021002", "no 4x4"),
        ("ffffffffffffffff", "wall"),
        ("hello", "8, 9, 12 or 16"),
        ("https://example.com/p/12a246033", "links"),
        ("2," * 5000, "too many"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_position(text)


PIECES = ["0", "2", "4", "64", "f", "z", "0x", ".", ",", "/", " ", "\n", "[", "]", "²", "-"]
PIECES += ["\t", "|", "─", "(", ")", ";", ":", "#", "e"]


@given(st.text(max_size=40) | st.lists(st.sampled_from(PIECES), max_size=24).map("".join))
def test_any_text_gives_a_clear_error_or_a_position_that_reads_back(text):
    try:
        position = parse_position(text)
    except InputError as error:
        assert str(error).isprintable()
    else:
        assert parse_position(str(position)) == position
