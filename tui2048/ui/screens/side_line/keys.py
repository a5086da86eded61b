"""The side line screen's keys and help."""

from textual.binding import BindingType

from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.base.spawn_entry import SPAWN_KEYS
from tui2048.ui.help_page import VALUE_TERMS, HelpPage
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.navigation import ADD_KEY, WHY_KEY
from tui2048.ui.services.advice_feed import HINT_KEY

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
    bind("move.left", "left,a,h,shift+left", "move('left')", "move", "Move left", shown_as="←↑↓→"),
    bind("move.right", "right,d,l,shift+right", "move('right')", tooltip="Move right"),
    bind("move.up", "up,w,k,shift+up", "move('up')", tooltip="Move up"),
    bind("move.down", "down,s,j,shift+down", "move('down')", tooltip="Move down"),
    bind("undo", "u,z,backspace", "undo", "undo", "Undo"),
    bind("redo", "y,U", "redo", tooltip="Redo, with the same new tile"),
    bind(
        "next_rule.tab", "tab", "next_rule(1)", "tiles", "New tiles: random, best, worst, by hand"
    ),
    bind("next_rule.shift+tab", "shift+tab", "next_rule(-1)", tooltip="New tiles: the rule before"),
    bind(
        "replace_tile",
        "r",
        "replace_tile",
        "other tile",
        "Choose the last new tile again, by the rule",
    ),
    WHY_KEY,
    bind("best_move", "b", "best_move", "best", "Play the best move"),
    HINT_KEY,
    ADD_KEY,
    *SPAWN_KEYS,
    *BaseScreen.BINDINGS,
]
