"""Positions as people write them, and as other 2048 tools encode them."""

import re
import unicodedata
from collections.abc import Sequence

from tui2048.db.support.errors import InputError
from tui2048.formats.decoding import has_control_bytes, with_plain_newlines, without_code_fence
from tui2048.formats.grids import EXAMPLE, looks_like_grid, quoted, read_grid
from tui2048.solver.rules.board import Position

_MAX_LENGTH = 2000
_WIDTH_BY_CELLS = {8: 4, 9: 3, 12: 4, 16: 4}
"""A board's width by its number of cells, for notations that do not say where a row ends."""
_WALL = "f"

_LINK = re.compile(r"(?:https?://)?(?:www\.)?2048verse\.com/p/([^/?#\s]*)/?(?:[?#]\S*)?")
_HEX_CODE = re.compile(r"0x([0-9a-f]{1,16})")
_TRAINER_CODE = re.compile(r"[0-9:]{9}")
_CODE = re.compile(r"[0-9a-z]+")
_COMPACT_ROWS = re.compile(r"[0-9]+k?(?:,[0-9]+k?)+(?:/[0-9]+k?(?:,[0-9]+k?)+)+")
_SHEET_ERROR = r"#(?:N/A|[A-Z]+(?:/0)?[!?])"
_COMMENT = re.compile(rf"(?:^| +|(?<=\t))(?!{_SHEET_ERROR})#.*", re.MULTILINE)


def looks_like_position(text: str) -> bool:
    """Whether text was meant as a position, so that `parse_position` explains any fault in it."""
    if len(text) > _MAX_LENGTH:
        return False
    text = _cleaned(text)
    return bool(text.strip()) and (_leading_word(text) is not None or looks_like_grid(text))


def parse_position(text: str) -> Position:
    """Read a position in any notation, keeping its orientation, or raise InputError."""
    return read_position(text, is_from_trainer=False)


def read_position(text: str, is_from_trainer: bool) -> Position:
    """Nine digits are a 2048verse code, or the same upside down if they are from the trainer."""
    if not isinstance(text, str):
        raise TypeError(f"a position to parse is a str, not {type(text).__name__}")
    if has_control_bytes(text):
        raise InputError("this is binary data, not a position")
    if len(text) > _MAX_LENGTH:
        raise InputError(f"{len(text):,} characters are too many for a position; {EXAMPLE}")
    text = _cleaned(text)
    if not text.strip():
        raise InputError(f"no position was given; {EXAMPLE}")
    if sum(_leading_word(line) is not None for line in text.splitlines()) > 1:
        raise InputError("this holds more than one position; `tui2048 eval -` reads such a list")
    text = _leading_word(text) or text
    word = text.strip().lower()
    if link := _LINK.fullmatch(word):
        position = _from_code(link[1])
    elif "://" in word:
        raise InputError("the only links that hold a position are https://2048verse.com/p/CODE")
    elif code := _HEX_CODE.fullmatch(word):
        # Walls mark a 4x4 grid, whose leading zeros a program may have left out.
        position = _from_code(code[1].zfill(16) if _WALL in code[1] else code[1])
    elif _TRAINER_CODE.fullmatch(word) and (is_from_trainer or ":" in word):
        position = _from_code((word[6:] + word[3:6] + word[:3]).replace(":", "a"))
    elif _CODE.fullmatch(word) and "\t" not in text:
        position = _from_code(word)
    else:
        position = position_from_rows(read_grid(text))
    position.check()
    return position


def is_surely_from_trainer(line: str) -> bool:
    """Only a 1024, which it writes as a colon, tells the trainer's code from 2048verse's."""
    word = _leading_word(line) or ""
    return ":" in word and bool(_TRAINER_CODE.fullmatch(word))


def position_from_rows(rows: Sequence[Sequence[int]]) -> Position:
    """A single row stands for a whole board, if its length says which. Tiles are not checked."""
    tiles = tuple(tile for row in rows for tile in row)
    if len(rows) < 2 or not tiles:
        if len(tiles) not in _WIDTH_BY_CELLS:
            raise InputError(f"a position has at least two rows; {EXAMPLE}")
        return Position(tiles, _WIDTH_BY_CELLS[len(tiles)])
    width = len(rows[0])
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            raise InputError(
                f"the rows differ: row 1 has {width} cells, row {number} has {len(row)}; "
                "write 0 for an empty cell"
            )
    return Position(tiles, width)


def open_rectangle(code: str) -> tuple[range, range]:
    """The rows and columns of a 4x4 code that are not wall."""
    open_cells = [divmod(cell, 4) for cell, digit in enumerate(code) if digit != _WALL]
    if not open_cells:
        raise InputError(f"every cell of {code} is a wall")
    rows, columns = zip(*open_cells, strict=True)
    return range(min(rows), max(rows) + 1), range(min(columns), max(columns) + 1)


def _cleaned(text: str) -> str:
    """The text without its wrapping. Tabs at either end stay: they may be a sheet's empty cells."""
    text = unicodedata.normalize("NFKC", with_plain_newlines(text)).replace("\ufeff", "")
    return _COMMENT.sub("", without_code_fence(text)).strip("\"'`<> \n")


def _leading_word(text: str) -> str | None:
    """The first word, if it is a whole position and whatever follows it is a note."""
    first, *note = text.split() or [""]
    word = first.strip("\"'`<>").lower()
    if _COMPACT_ROWS.fullmatch(word):
        return None if note and looks_like_grid(" ".join(note)) else word
    word = word.rstrip(",;")
    is_code = _CODE.fullmatch(word) and len(word) in _WIDTH_BY_CELLS and not word.isalpha()
    notations = (_LINK, _HEX_CODE, _TRAINER_CODE)
    return word if is_code or any(notation.fullmatch(word) for notation in notations) else None


def _from_code(code: str) -> Position:
    """Reads a code that has one base-36 exponent for each cell."""
    if not _CODE.fullmatch(code) or len(code) not in _WIDTH_BY_CELLS:
        raise InputError(
            f"{quoted(code)} is not a position: a code has 8, 9, 12 or 16 digits and letters; "
            f"or {EXAMPLE}"
        )
    width = _WIDTH_BY_CELLS[len(code)]
    if len(code) == 16:
        rows, columns = open_rectangle(code)
        code = "".join(code[4 * row + column] for row in rows for column in columns)
        width = len(columns)
    return Position(tuple(0 if digit == "0" else 1 << int(digit, 36) for digit in code), width)
