"""How a board and the panel that goes with it share the terminal."""

from dataclasses import dataclass

from textual.geometry import Size
from textual.widget import Widget

from tui2048.solver.rules.board import Position
from tui2048.ui.widgets.board_geometry import fit_board

_NARROWEST_PANEL = 30
_WIDEST_PANEL = 52
_TALLEST_PANEL = 28


@dataclass(frozen=True, slots=True)
class Layout:
    board: Size
    panel: Size
    side_by_side: bool

    def apply(self, stage: Widget, board: Widget, panel: Widget) -> None:
        stage.set_class(not self.side_by_side, "stacked")
        board.styles.width, board.styles.height = self.board
        panel.styles.width, panel.styles.height = self.panel
        above = (self.board.height - self.panel.height + 1) // 2 if self.side_by_side else 0
        beside = (self.board.width - self.panel.width) // 2 if not self.side_by_side else 0
        wide = self.side_by_side and self.panel.width > 40
        panel.styles.margin = (max(above, 0), 0, 0, 2 if wide else max(beside, 0))


def stage_size(terminal: Size) -> Size:
    """What is left by the top line, the advisor's line and the footer."""
    return Size(terminal.width, max(terminal.height - 3, 1))


def choose_layout(position: Position, room: Size) -> Layout:
    """The panel goes beside the board or below it, whichever leaves the larger tiles."""
    width, height = room
    columns, rows = position.width, position.height
    beside = fit_board(columns, rows, width - _NARROWEST_PANEL - 1, height)
    panel_lines = 19 if height >= 40 else 12 if height >= 28 else 8 if height >= 18 else 2
    below = fit_board(columns, rows, width, height - panel_lines)
    fits_beside = beside.size.width + _NARROWEST_PANEL < width
    if fits_beside and beside.lines + (panel_lines == 2) >= below.lines and height >= 8:
        spare = width - beside.size.width - 1
        lines = min(max(beside.size.height - 2, 19), height - (height > 12), _TALLEST_PANEL)
        panel = Size(min(spare - 4 if spare > 44 else min(spare, 40), _WIDEST_PANEL), lines)
        return Layout(
            Size(beside.size.width, min(max(beside.size.height, lines + 1), height)), panel, True
        )
    board = Size(width, min(below.size.height, height))
    lines = min(height - board.height, _TALLEST_PANEL)
    panel_width = min(max(below.size.width - 4, 40), max(width - 2, 1))
    return Layout(board, Size(panel_width, lines), False)
