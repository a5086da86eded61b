"""Tiles and cells as a sentence names them."""

from tui2048.solver.rules.board import Position

_ROWS = {2: ("top", "bottom"), 3: ("top", "middle", "bottom")}
_COLUMNS = {2: ("left", "right"), 3: ("left", "middle", "right")}
_ORDINALS = ("first", "second", "third", "fourth")


def a_tile(tile: int) -> str:
    return f"an {tile}" if str(tile).startswith("8") else f"a {tile}"


def cell_name(position: Position, cell: int) -> str:
    """A cell's name with its preposition: "at the top left"."""
    row, column = divmod(cell, position.width)
    rows, columns = _ROWS.get(position.height), _COLUMNS.get(position.width)
    if rows is None:
        assert columns
        if row not in (0, position.height - 1):
            return f"at the {columns[column]} of the {_ORDINALS[row]} row"
        rows = ("top", "", "", "bottom")
    if columns is None:
        if column not in (0, position.width - 1):
            return f"in the {_ORDINALS[column]} cell of the {rows[row]} row"
        columns = ("left", "", "", "right")
    if rows[row] == columns[column]:
        return "in the centre"
    return f"at the {rows[row]} {columns[column]}"
