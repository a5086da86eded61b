"""How the why screen's parts share the terminal."""

import math
from dataclasses import dataclass

from textual.geometry import Size

from tui2048.solver.rules.board import Position
from tui2048.ui.base.layout import main_area_size
from tui2048.ui.widgets.board_geometry import fit_board

HEADING_LINES = 2
_LONGEST_SENTENCES = 230
_TABLE_LINES = 4
_LINE_LINES = 6
_NARROWEST_TEXT = 78
_LEGIBLE_TILE = 7
"""Columns for a tile and its figure."""


@dataclass(frozen=True, slots=True)
class WhyLayout:
    width: int
    """Of each part, from the sentences down."""
    sentence_lines: int
    board: Size
    """Of each move's board."""
    before: Size | None
    """Of the position before the move, if there is room for it."""
    table_lines: int
    line_lines: int
    """If 0, the line that hurts takes the table's place while it is stepped through."""
    gap: int


def choose_why_layout(position: Position, terminal: Size) -> WhyLayout:
    room = main_area_size(terminal)
    is_tall = room.height >= 34
    gap, line_lines = (1, _LINE_LINES) if is_tall else (0, 0)
    table_lines = _TABLE_LINES if room.height >= 17 else 0
    columns = min(room.width - 2, _NARROWEST_TEXT)
    sentence_lines = min(math.ceil(_LONGEST_SENTENCES / max(columns, 1)), room.height // 3)
    height = room.height - sentence_lines - HEADING_LINES - table_lines - line_lines - 4 * gap
    shape = position.width, position.height
    # A third board, for the position, is worth smaller tiles but not illegible ones.
    choices = [fit_board(*shape, room.width * share // 24, height) for share in (8, 9, 12)]
    legible = (one for one in choices if one.tile_width >= _LEGIBLE_TILE and one.lines >= 3)
    board = next(legible, choices[-1]).size
    before = fit_board(*shape, room.width - 2 * board.width, board.height).size
    has_before = before.width + 2 * board.width <= room.width
    boards_width = 2 * board.width + (before.width if has_before else 0)
    return WhyLayout(
        width=max(boards_width, min(room.width, _NARROWEST_TEXT + 2)),
        sentence_lines=sentence_lines,
        board=board,
        before=before if has_before else None,
        table_lines=table_lines,
        line_lines=line_lines,
        gap=gap,
    )
