import io

import pytest

from tui2048.db.support.errors import InputError
from tui2048.formats.games import parse_game
from tui2048.formats.position_list import PositionList
from tui2048.formats.positions import parse_position
from tui2048.formats.tiles import parse_goal, parse_tile


@pytest.mark.parametrize(
    ("text", "tile"),
    [("512", 512), ("1k", 1024), (" 2K ", 2048), ("16k", 16384), ("64k", 65536), ("65k", 65536)],
)
def test_a_tile_in_thousands(text, tile):
    assert parse_tile(text) == parse_goal(text) == tile


def test_a_goal_of_two_tiles_in_thousands():
    assert (parse_goal("1k+512"), parse_goal("1K + 2k")) == (1536, 3072)


@pytest.mark.parametrize("text", ["k", "0k", "3k", "1.5k", "1kk", "1024k"])
def test_what_is_no_tile_is_named(text):
    for parse in (parse_tile, parse_goal, lambda text: parse_position(f"2,{text}/4,8")):
        with pytest.raises(InputError, match=f"'{text}' is not a"):
            parse(text)


@pytest.mark.parametrize(
    "text",
    [
        "   4    8   64  128\n   2   16  256  512\n   _   32   1k   2k\n",
        "4,8,64,128/2,16,256,512/0,32,1K,2K is my best",
        "4\t8\t64\t128\n2\t16\t256\t512\n\t32\t1k\t2k",
        "4;8;64;128\n2;16;256;512\n0;32;1k;2k",
        "| 4 | 8 | 64 | 128 |\n|--|--|--|--|\n| 2 | 16 | 256 | 512 |\n| | 32 | 1k | 2k |",
        "[[4, 8, 64, 128], [2, 16, 256, 512], [0, 32, '1k', '2k']]",
    ],
)
def test_thousands_in_every_reader_of_positions(text):
    (entry,) = PositionList(io.BytesIO(text.encode()).read, None)
    for position in (parse_position(text), parse_game(text).start, entry.position()):
        assert str(position) == "4,8,64,128/2,16,256,512/0,32,1024,2048"


@pytest.mark.parametrize("code", ["12a246033", "012345600", "12340021", "1234002100ab"])
def test_0x_before_a_code_changes_nothing(code):
    assert parse_position(f"0x{code}") == parse_position(f"0X{code}") == parse_position(code)


def test_a_0x_code_of_no_boards_length_says_so():
    with pytest.raises(InputError, match="a code has 8, 9, 12 or 16"):
        parse_position("0x12a2460331")
