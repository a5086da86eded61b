"""The why screen's keys and help."""

from textual.binding import Binding, BindingType

from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.help_page import VALUE_TERMS, HelpPage
from tui2048.ui.services.hint_guard import HINT_KEY

_COMPARE_TOOLTIP = "Set this move beside the best; or click it in the top line"

WHY_HELP = HelpPage(
    "Why",
    "The board after the best move, beside the board after another. Each empty cell shows "
    "what a 2 (above) and a 4 (below) there would win or lose, counted from the best move's "
    "value. The strongest colour is a loss of a tenth or more, the next of a hundredth.",
    (
        ("END", "That tile ends the game at once."),
        ("+ - ! !!", "In a cell too small for its figure: a gain, and ever larger losses."),
        (
            "game over",
            "The chance of it with the move's own new tile, or within so many more best moves.",
        ),
        ("chance of", "Of making the next large tile, if you play for nothing else."),
        ("the line", "The run of new tiles and best replies with the largest chance times loss."),
        *VALUE_TERMS,
    ),
)

WHY_KEYS: list[BindingType] = [
    Binding("left,a,h", "compare('left')", "compare", key_display="←↑↓→", tooltip=_COMPARE_TOOLTIP),
    Binding("right,d,l", "compare('right')", show=False),
    Binding("up,w,k", "compare('up')", show=False),
    Binding("down,s,j", "compare('down')", show=False),
    Binding("space,enter,n", "step(1)", "the line that hurts", tooltip="The line: one step on"),
    Binding("backspace,b,N", "step(-1)", show=False, tooltip="The line: one step back"),
    Binding(
        "tab",
        "switch_position",
        "last move or now",
        tooltip="The last move, or the position now",
    ),
    HINT_KEY,
    *BaseScreen.BINDINGS,
]
