"""Positions as people type them, and as 2048verse and 2048EndgameTablebase encode them."""

import re
import unicodedata

from tui2048.db.support.errors import InputError
from tui2048.solver.rules.board import Position

_MAX_LENGTH = 2000
_EXAMPLE = "write rows of tiles, like 2,4,1024/4,16,64/0,8,8"
_EMPTY_CELLS = (".", "·", "-", "_")
_WIDTH_BY_CELLS = {8: 4, 9: 3, 12: 4, 16: 4}
"""For notations that do not say where a row ends."""
_WALL = "f"

_LINK = re.compile(r"(?:https?://)?(?:www\.)?2048verse\.com/p/([^/?#\s]*)/?(?:[?#]\S*)?")
_TABLEBASE_CODE = re.compile(r"0x([0-9a-f]{1,16})")
_CODE = re.compile(r"[0-9a-z]+")
_ROWS = re.compile(r'[-\d.·_,/;"\[\]\s]+')


def looks_like_position(text: str) -> bool:
    """Whether text was meant as a position, so that `parse_position` explains any fault in it."""
    if len(text) > _MAX_LENGTH:
        return False
    text = text.strip().lower()
    if _CODE.fullmatch(text) and len(text) in _WIDTH_BY_CELLS:
        return not text.isalpha()
    return any(notation.fullmatch(text) for notation in (_LINK, _TABLEBASE_CODE, _ROWS))


def parse_position(text: str) -> Position:
    """Read a position in any notation, keeping its orientation, or raise InputError."""
    if len(text) > _MAX_LENGTH:
        raise InputError(f"{len(text):,} characters are too many for a position; {_EXAMPLE}")
    text = unicodedata.normalize("NFKC", text).replace("\ufeff", "").strip().strip("\"'`<>").strip()
    if not text:
        raise InputError(f"no position was given; {_EXAMPLE}")
    lowered = text.lower()
    if link := _LINK.fullmatch(lowered):
        position = _from_code(link[1])
    elif "://" in text:
        raise InputError("the only links that hold a position are https://2048verse.com/p/CODE")
    elif code := _TABLEBASE_CODE.fullmatch(lowered):
        position = _from_code(code[1].zfill(16))
    elif _CODE.fullmatch(lowered):
        position = _from_code(lowered)
    else:
        position = _from_rows(_split_rows(text))
    position.check()
    return position


def _from_code(code: str) -> Position:
    """One base-36 exponent per cell."""
    if not _CODE.fullmatch(code) or len(code) not in _WIDTH_BY_CELLS:
        raise InputError(
            f"{_quoted(code)} is not a position: a code has 8, 9, 12 or 16 digits and letters; "
            f"or {_EXAMPLE}"
        )
    width = _WIDTH_BY_CELLS[len(code)]
    if len(code) == 16:
        code, width = _without_walls(code)
    return Position(tuple(0 if digit == "0" else 1 << int(digit, 36) for digit in code), width)


def _without_walls(code: str) -> tuple[str, int]:
    """The smallest rectangle of a 4x4 code that holds every open cell, and its width."""
    open_cells = [divmod(cell, 4) for cell, digit in enumerate(code) if digit != _WALL]
    if not open_cells:
        raise InputError(f"every cell of {code} is a wall")
    open_rows, open_columns = zip(*open_cells, strict=True)
    rows = range(min(open_rows), max(open_rows) + 1)
    columns = range(min(open_columns), max(open_columns) + 1)
    return "".join(code[4 * row + column] for row in rows for column in columns), len(columns)


def _split_rows(text: str) -> list[list[str]]:
    if "/" in text or "\n" in text:  # Then a semicolon inside a row is a spreadsheet's comma.
        text = re.sub(r"(?<=\S);(?=[^\s/])", ",", text)
    # A closing bracket ends a row, so that nested lists and printed arrays read as they look.
    lines = re.split(r"\]\s*,?|[/;\r\n]", text.replace("[", " ").replace('"', ""))
    lines = [re.sub(r"\s*,\s*", ",", line.strip()) for line in lines if line.strip()]
    if len(lines) == 1 and "," in lines[0]:
        lines = lines[0].split()
    return [re.split(r",|\s+", line) for line in lines]


def _from_rows(rows: list[list[str]]) -> Position:
    tiles = tuple(_tile(word) for row in rows for word in row)
    if len(rows) < 2:
        if len(tiles) not in _WIDTH_BY_CELLS:
            raise InputError(f"a position has at least two rows; {_EXAMPLE}")
        return Position(tiles, _WIDTH_BY_CELLS[len(tiles)])
    width = len(rows[0])
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            raise InputError(
                f"the rows differ: row 1 has {width} cells, row {number} has {len(row)}"
            )
    return Position(tiles, width)


def _tile(word: str) -> int:
    if word in _EMPTY_CELLS:
        return 0
    if not word:
        raise InputError("a tile is missing beside a comma; write 0 for an empty cell")
    if not re.fullmatch(r"[0-9]{1,12}", word):
        raise InputError(f"{_quoted(word)} is not a tile; {_EXAMPLE}")
    return int(word)


def _quoted(text: str) -> str:
    return repr(text if len(text) <= 24 else f"{text[:24]}…")
