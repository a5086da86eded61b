"""Rows of tiles as they are typed, copied from a spreadsheet, printed by a program or drawn."""

import re
from typing import TypeAlias

from tui2048.db.support.errors import InputError
from tui2048.formats.tiles import in_full
from tui2048.solver.rules.board import BOARDS

Rows: TypeAlias = list[list[str]]
"""The text of each cell."""

EXAMPLE = "write rows of tiles, like 2,4,1024/4,16,64/0,8,8"
MAX_SIDE = 4

_EMPTY_MARKS = ("", ".", "·", "-", "–", "—", "_", "none", "null", "nan")
_NUMBER = re.compile(r"[0-9]{1,12}(?:\.[0-9]*)?(?:e\+?[0-9]{1,2})?")
_CELL = re.compile(rf"{_NUMBER.pattern}|[-–—.·_]+|none|null|nan", re.IGNORECASE)
# Such as 1,024. What follows the separator is never a tile, so this cannot be two cells.
_GROUPED_TILE = re.compile(
    "|".join(
        rf"\b{(1 << power) // 1000}[,.' ]{(1 << power) % 1000:03}\b" for power in range(10, 17)
    )
)
_PYTHON_WORDS = re.compile(
    r"\b(?:(?:np|numpy|torch)\.)?(?:array|matrix|tensor)(?=\()|,\s*dtype=[\w.]+", re.IGNORECASE
)
_NUMPY_SCALAR = re.compile(r"\bnp\.\w+\(([^()]*)\)")
_OPENING_BRACKET, _CLOSING_BRACKET = r"[\[({]", r"[\])}]"
_BAR = re.compile("[|│┃║]")
_RULE = re.compile(r"\s*(?:[│┃║]?[─━═┄┈┌-╋╒-╰]|[|+]?[ :]*(?:--|==)|\|:?-:?\||\+-)")
_GRID_TEXT = re.compile(r"""(?:[-–—\d\s.·_,/;:"'\[\](){}|+=─-╿]|(?<=\d|\.)[ek]|none|null|nan)*""")
_LAST_LINE = re.compile(rf"^\s*[└┗╚╰]|{_CLOSING_BRACKET}\s*{_CLOSING_BRACKET}\s*$")


def looks_like_grid(text: str) -> bool:
    """Whether text has nothing in it but what grids are written with."""
    lines = _plain(text).splitlines()
    if any(map(_RULE.match, lines)) and any(map(_BAR.search, lines)):
        return True
    return bool(_GRID_TEXT.fullmatch("\n".join(lines).lower()))


def is_grid_line(line: str) -> bool:
    """Whether a line may be one row or border of a grid, and is too little for a position."""
    line = _plain(line)
    if _RULE.match(line):
        return True
    if _BAR.match(line.lstrip()):
        line = line[: max(bar.end() for bar in _BAR.finditer(line))]
    if not (line.strip(" ") and looks_like_grid(line)) or re.search(r"/|[0-9]{6}(?<!0{6})", line):
        return False
    is_nested = re.search(rf"{_CLOSING_BRACKET}[\s,]*{_OPENING_BRACKET}", line)
    return not (is_nested or _has_rows(line)) and len(_CELL.findall(line)) <= MAX_SIDE


def _has_rows(line: str) -> bool:
    """Whether a line separates cells in one way and rows in another, as `2 2;0 4` does."""
    between_cells = re.findall(r"(?<=[\w.·-])[,;|\s]+(?=[\w.·-])", line)
    return len({separator.strip()[:1] for separator in between_cells}) > 1


def ends_grid(line: str) -> bool:
    """Whether a line closes a drawn box or a nested list."""
    return bool(_LAST_LINE.search(_plain(line)))


def read_grid(text: str) -> list[list[int]]:
    """The tiles of each row, with 0 for an empty cell. The rows may differ in length."""
    return [[_tile(cell) for cell in row] for row in _cells(_plain(text))]


def quoted(text: str) -> str:
    return repr(text if len(text) <= 24 else f"{text[:24]}…")


def _plain(text: str) -> str:
    """The text with plain numbers: no quotes, digit groups, `k`, or words that Python prints."""
    text = _NUMPY_SCALAR.sub(r"\1", _PYTHON_WORDS.sub("", text))
    text = _GROUPED_TILE.sub(lambda tile: re.sub(r"\D", "", tile[0]), text)
    return in_full(re.sub("[\"']", "", text))


def _cells(text: str) -> Rows:
    lines = [line for line in text.splitlines() if line.strip(" ")]
    if len(lines) > 1 and _BAR.search(text):
        return _drawn_rows(lines)
    if re.search(_CLOSING_BRACKET, text):
        return _bracketed_rows(text)
    if len(lines) > 1 and _is_tab_separated(lines):
        return _sheet_rows([line.split("\t") for line in lines], is_typed=False)
    return _typed_rows(text)


def _is_tab_separated(lines: list[str]) -> bool:
    """Whether tabs separate cells, and do not merely align what spaces or commas separate."""
    cells = [cell.strip() for line in lines for cell in line.split("\t")]
    return len(cells) > len(lines) and not any(re.search(r"[ ,;/]", cell) for cell in cells)


def _typed_rows(text: str) -> Rows:
    text = text.strip()
    if re.search(r"[/\r\n]", text) and not re.search(r"[\d.][, \t]+[\d.]", text):
        # Spreadsheets separate cells with a semicolon where the decimal sign is a comma.
        text = re.sub(r"(?<! );", ",", text)
    lines = re.split(r"[/;\r\n]", _BAR.sub("/", text))
    lines = [re.sub(r"\s*,\s*", ",", line.strip()) for line in lines if line.strip()]
    if len(lines) == 1 and "," in lines[0]:
        lines = lines[0].rstrip(",").split()
    return _sheet_rows([re.split(r",|\s+", line) for line in lines], is_typed=True)


def _bracketed_rows(text: str) -> Rows:
    """Reads nested lists, tuples and printed arrays. A comma at the end of a row is punctuation."""
    parts = re.split(_CLOSING_BRACKET, re.sub(_OPENING_BRACKET, " ", text))
    rows = [row for part in parts if (row := part.strip(",;/ \t\r\n"))]
    if len(rows) == 1:
        return _typed_rows(re.sub(r",\s*$", "", rows[0], flags=re.MULTILINE))
    return [re.split(r"\s*[,;]\s*|\s+", row) for row in rows]


def _sheet_rows(rows: Rows, is_typed: bool) -> Rows:
    """Reads a spreadsheet. A blank is an empty cell, or padding if empty cells are written out."""
    rows = [[cell.strip() for cell in row] for row in rows]
    filled = [[cell for cell in row if cell] for row in rows if any(row)]
    writes_empty_cells = any(_tile(cell) == 0 for row in filled for cell in row)
    if len({len(row) for row in rows}) > 1:
        is_padded = all(all(row[:-1]) for row in rows) if is_typed else writes_empty_cells
        return filled if is_padded else rows
    columns = [column for column in zip(*filter(any, rows), strict=True) if any(column)]
    trimmed = [list(row) for row in zip(*columns, strict=True)]
    if not _is_board(rows):
        if writes_empty_cells:
            return trimmed
        if _is_board(trimmed) and (
            len(trimmed) == 2 < len(rows) or len(columns) == 2 < len(rows[0])
        ):
            raise InputError(
                "the blank rows or columns may be part of the board; write 0 for an empty cell, "
                "or leave out what is not part of it"
            )
        return trimmed if all(map(all, trimmed)) else rows
    if not _is_board(trimmed) or trimmed == rows:
        return rows
    if writes_empty_cells:
        is_unclear = len(columns) == 2 < min(len(trimmed), len(rows[0]))
    else:
        is_unclear = is_typed and trimmed == [row[:-1] for row in rows] == filled
    if is_unclear:
        raise InputError(
            f"the rows may have {len(columns)} cells or {len(rows[0])}, as a tile is missing "
            "at one end of each; write 0 for an empty cell, or end each row with its last tile"
        )
    return trimmed if writes_empty_cells else rows


def _is_board(rows: Rows) -> bool:
    sides = sorted((len(rows), len(rows[0]))) if rows else []
    return any(sides == [board.height, board.width] for board in BOARDS)


def _drawn_rows(lines: list[str]) -> Rows:
    """Reads a table drawn with bars, and leaves out whatever is written around its frame."""
    lines = [line for line in lines if _RULE.match(line) or _BAR.search(line)]
    is_framed = all(_RULE.match(line) or _BAR.match(line.lstrip()) for line in lines)
    bands: list[Rows] = [[]]
    for line in lines:
        if _RULE.match(line):
            bands.append([])
            continue
        cells = [cell.strip() for cell in _BAR.split(line)]
        if is_framed:
            cells = cells[1:-1]
        bands[-1].append(cells[0].split() if len(cells) == 1 else cells)
    if len(bands) == 2 and len(bands[0]) == 1 and _is_heading(bands[0][0], bands[1]):
        return bands[1]
    bands = [band for band in bands if band]
    if len(bands) > 1 and all(sum(map(any, band)) <= 1 for band in bands):
        # Each row has its own rules, and may be several lines high.
        return [max(band, key=any) for band in bands]
    return [row for band in bands for row in band]


def _is_heading(first: list[str], rest: Rows) -> bool:
    """A Markdown table must have a heading, which people leave blank or fill with a row."""
    if any(first):
        return not any(_NUMBER.fullmatch(cell) or cell.lower() in _EMPTY_MARKS for cell in first)
    if len(rest) == 2 and not all(map(all, rest)):
        raise InputError("the table's blank heading may be a row; write 0 for each empty cell")
    return True


def _tile(cell: str) -> int:
    if cell.lower() in _EMPTY_MARKS:
        return 0
    if not (_NUMBER.fullmatch(cell.lower()) and float(cell).is_integer() and float(cell) < 1e12):
        raise InputError(f"{quoted(cell)} is not a tile; {EXAMPLE}")
    return int(float(cell))
