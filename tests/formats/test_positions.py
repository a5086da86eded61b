import pytest
from hypothesis import given
from hypothesis import strategies as st

from tui2048.db.support.errors import InputError
from tui2048.formats.positions import parse_position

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
    ],
)
def test_every_notation_gives_the_same_position(text):
    assert str(parse_position(text)) == SQUARE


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
        ("2,,4/2,0,0", "missing"),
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


@given(st.text(max_size=40) | st.lists(st.sampled_from(PIECES), max_size=24).map("".join))
def test_any_text_gives_a_clear_error_or_a_position_that_reads_back(text):
    try:
        position = parse_position(text)
    except InputError as error:
        assert str(error).isprintable()
    else:
        assert parse_position(str(position)) == position
