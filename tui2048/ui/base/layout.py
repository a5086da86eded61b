"""How a board and the panel that goes with it share the terminal."""

from dataclasses import dataclass

from textual.geometry import Size
from textual.widget import Widget

from tui2048.solver.rules.board import Position
from tui2048.ui.widgets.board_geometry import fit_board

_NARROWEST_PANEL = 30
_USUAL_PANEL = 40
_WIDEST_PANEL = 52
_SHORTEST_PANEL = 2
_TALLEST_PANEL = 28


@dataclass(frozen=True, slots=True)
class Layout:
    board_view: Size
    panel: Size
    side_by_side: bool

    def apply(self, main_area: Widget, board_view: Widget, panel: Widget) -> None:
        main_area.set_class(not self.side_by_side, "stacked")
        board_view.styles.width, board_view.styles.height = self.board_view
        panel.styles.width, panel.styles.height = self.panel
        if self.side_by_side:
            top = max((self.board_view.height - self.panel.height + 1) // 2, 0)
            left = 2 if self.panel.width > _USUAL_PANEL else 0
        else:
            top = 0
            left = max((self.board_view.width - self.panel.width) // 2, 0)
        panel.styles.margin = (top, 0, 0, left)


def main_area_size(terminal: Size) -> Size:
    """The terminal without the top line, the status line and the footer."""
    return Size(terminal.width, max(terminal.height - 3, 1))


def choose_layout(position: Position, room: Size) -> Layout:
    """The panel goes beside the board or below it, whichever leaves the larger tiles."""
    columns, rows = position.width, position.height
    lines_below = _panel_lines_below(room.height)
    beside = fit_board(columns, rows, room.width - _NARROWEST_PANEL - 1, room.height)
    below = fit_board(columns, rows, room.width, room.height - lines_below)
    fits_beside = beside.size.width + _NARROWEST_PANEL < room.width and room.height >= 8
    # A full panel beside the board is worth tiles one line smaller than the shortest one allows.
    allowance = 1 if lines_below == _SHORTEST_PANEL else 0
    if fits_beside and beside.lines + allowance >= below.lines:
        return _side_by_side(beside.size, room)
    return _stacked(below.size, room)


def _panel_lines_below(height: int) -> int:
    for least_height, lines in ((40, 19), (28, 12), (18, 8)):
        if height >= least_height:
            return lines
    return _SHORTEST_PANEL


def _side_by_side(drawn: Size, room: Size) -> Layout:
    spare = room.width - drawn.width - 1
    panel_width = min(spare, max(spare - 4, _USUAL_PANEL), _WIDEST_PANEL)
    most_lines = room.height - 1 if room.height > 12 else room.height
    lines = min(max(drawn.height - 2, 19), most_lines, _TALLEST_PANEL)
    board_view = Size(drawn.width, min(max(drawn.height, lines + 1), room.height))
    return Layout(board_view, Size(panel_width, lines), side_by_side=True)


def _stacked(drawn: Size, room: Size) -> Layout:
    board_view = Size(room.width, min(drawn.height, room.height))
    lines = min(room.height - board_view.height, _TALLEST_PANEL)
    panel_width = min(max(drawn.width - 4, _USUAL_PANEL), max(room.width - 2, 1))
    return Layout(board_view, Size(panel_width, lines), side_by_side=False)
