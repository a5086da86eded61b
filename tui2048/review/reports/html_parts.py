"""Boards and tables on the web page."""

from collections.abc import Mapping, Sequence
from html import escape

from tui2048.solver.rules.board import Move, Position
from tui2048.text.phrases import ARROWS, Rows


def board_html(
    position: Position,
    played: Move | None = None,
    best: Move | None = None,
    cells: Mapping[int, str] | None = None,
) -> str:
    """`cells` has the markup of any that are not drawn as plain tiles."""
    tiles = "".join(
        (cells or {}).get(cell) or f'<b data-tile="{tile}">{tile or ""}</b>'
        for cell, tile in enumerate(position.tiles)
    )
    arrows = "".join(
        f'<i class="{role} {move}">{ARROWS[move]}</i>'
        for role, move in (("played", played), ("best", best))
        if move
    )
    return f'<div class="board" style="--columns:{position.width}">{tiles}{arrows}</div>'


def table_html(rows: Rows, footer: Sequence[tuple[str, ...]] = ()) -> str:
    """Each cell carries its heading, for a layout with no room for columns."""
    headings = [escape(heading) for heading in rows[0]]

    def line(row: tuple[str, ...]) -> str:
        cells = zip(headings, map(escape, row), strict=True)
        return (
            "<tr>"
            + "".join(f'<td data-label="{key}">{cell}</td>' for key, cell in cells)
            + "</tr>\n"
        )

    head = "".join(f"<th>{heading}</th>" for heading in headings)
    return (
        f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(map(line, rows[1:]))}</tbody>"
        f"<tfoot>{''.join(map(line, footer))}</tfoot></table>"
    )
