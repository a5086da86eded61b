"""The why screen's keys and help."""

from textual.binding import BindingType

from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.help_page import VALUE_TERMS, HelpPage
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.services.advice_feed import HINT_KEY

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
    bind(
        "compare.left", "left,a,h", "compare('left')", "compare", _COMPARE_TOOLTIP, shown_as="←↑↓→"
    ),
    bind("compare.right", "right,d,l", "compare('right')"),
    bind("compare.up", "up,w,k", "compare('up')"),
    bind("compare.down", "down,s,j", "compare('down')"),
    bind("step.space", "space,enter,n", "step(1)", "the line that hurts", "The line: one step on"),
    bind("step.backspace", "backspace,b,N", "step(-1)", tooltip="The line: one step back"),
    bind(
        "switch_position",
        "tab",
        "switch_position",
        "last move or now",
        "The last move, or the position now",
    ),
    HINT_KEY,
    *BaseScreen.BINDINGS,
]
