import pytest

from tui2048.formats.decoding import decode_text

TEXT = "3x3-1_¾ü0¾ûg\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["latin-1", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_every_way_of_saving_gives_the_same_text(encoding, line_end):
    assert decode_text(TEXT.replace("\n", line_end).encode(encoding)) == TEXT


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_file_cut_inside_a_character_keeps_its_encoding(encoding):
    assert decode_text("¾üÐ".encode(encoding)[:-1]) == "¾ü\ufffd"


def test_latin_1_that_ends_like_cut_off_utf_8_is_latin_1():
    assert decode_text("replay_(!ä".encode("latin-1")) == "replay_(!ä"
