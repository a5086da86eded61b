"""The next large tile, and the table that knows its chance. No numba until a table is wanted."""

from tui2048.solver.advice.advice import Advisor
from tui2048.solver.rules.board import Position
from tui2048.solver.tables.catalog import tables_for

_SMALLEST_SHARE = 4
"""Good play almost always makes the tiles below `max_tile` divided by this."""


def next_tile(position: Position) -> int | None:
    """Twice the largest tile, and on 3x3 at least 256. None if the board has no larger."""
    board = position.board
    tile = max(2 * max(position.tiles), min(board.max_tile // _SMALLEST_SHARE, 1024))
    return tile if tile <= board.max_tile else None


def installed_tile_advisor(position: Position) -> Advisor | None:
    """The advisor for the next tile, if a table for it is installed. It is worth keeping open."""
    tile = next_tile(position)
    if tile is None or not tables_for(position.board, tile):
        return None
    from tui2048.solver.advice.advisor import open_advisor

    return open_advisor(position.board, tile)
