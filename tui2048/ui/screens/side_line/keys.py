"""The side line screen's keys and help."""

from textual.binding import Binding, BindingType

from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.base.spawn_entry import SPAWN_KEYS
from tui2048.ui.help_page import VALUE_TERMS, HelpPage
from tui2048.ui.navigation import ADD_KEY, WHY_KEY
from tui2048.ui.services.hint_guard import HINT_KEY

SIDE_LINE_HELP = HelpPage(
    "Side line",
    "Play any moves that you like, and choose how the new tiles fall. Nothing here is saved, and "
    "going back returns to where you were.",
    (
        ("best, worst", "Of every 2 and 4 in every empty cell, the one worth most or least."),
        *VALUE_TERMS,
    ),
)

# Shift may still be down from the move that began the line.
SIDE_LINE_KEYS: list[BindingType] = [
    Binding("left,a,h,shift+left", "move('left')", "move", key_display="←↑↓→", tooltip="Move left"),
    Binding("right,d,l,shift+right", "move('right')", show=False, tooltip="Move right"),
    Binding("up,w,k,shift+up", "move('up')", show=False, tooltip="Move up"),
    Binding("down,s,j,shift+down", "move('down')", show=False, tooltip="Move down"),
    Binding("u,z,backspace", "undo", "undo", tooltip="Undo"),
    Binding("y,U", "redo", show=False, tooltip="Redo, with the same new tile"),
    Binding("tab", "next_rule(1)", "tiles", tooltip="New tiles: random, best, worst, by hand"),
    Binding("shift+tab", "next_rule(-1)", show=False, tooltip="New tiles: the rule before"),
    Binding(
        "r", "replace_tile", "other tile", tooltip="Choose the last new tile again, by the rule"
    ),
    WHY_KEY,
    Binding("b", "best_move", "best", tooltip="Play the best move"),
    HINT_KEY,
    ADD_KEY,
    *SPAWN_KEYS,
    *BaseScreen.BINDINGS,
]
