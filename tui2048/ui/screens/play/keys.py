"""The play screen's keys and help."""

from dataclasses import replace

from textual.binding import Binding, BindingType

from tui2048.ui.base.spawn_entry import SPAWN_KEYS
from tui2048.ui.help_page import VALUE_TERMS, VERDICT_TERMS, HelpPage
from tui2048.ui.navigation import ADD_KEY, WHY_KEY
from tui2048.ui.screens.play.state import PlayState

PLAY_HELP = HelpPage(
    "Slide the tiles. Two equal tiles merge, and you score their sum.",
    "Every game is saved as you play. The assistant is off, a coach that grades each move after "
    "you make it, or a hint that shows the best move first. In the options, the coach can stop "
    "you at a mistake to think again, which counts as a hint. Games with hints, undo, autoplay "
    "or an edited start count as aided, and have their own best score.\n\n"
    "Once a goal is made, the game goes on for points or, if you choose, for the next tile.\n\n"
    "Play along, a choice in a new game, gives hints for a game that you play on the web or a "
    "phone: enter each move, and then its new tile. Undo takes back the tile, and then the move.",
    (
        *VALUE_TERMS,
        ("· ? ‼", "Under the chart: an inaccuracy, a mistake, a blunder."),
        *VERDICT_TERMS,
    ),
)


def _key(keys: str, action: str, label: str, tooltip: str = "", shown_as: str = "") -> Binding:
    """A key with a label is in the footer, while its action applies."""
    return Binding(
        keys, action, label, show=bool(label), key_display=shown_as or None, tooltip=tooltip
    )


# In the footer's order.
PLAY_KEYS: list[BindingType] = [
    _key("space", "pause", "pause", "Autoplay: pause or go on"),
    _key("full_stop", "step", "step", "Autoplay: one move"),
    _key("plus,equals_sign", "speed(True)", "faster", "Autoplay: faster", "+"),
    _key("minus", "speed(False)", "slower", "Autoplay: slower"),
    _key("escape", "take_over", "take over", shown_as="esc"),
    _key("enter", "play_anyway", "", "Play the move that the coach stopped"),
    _key("left,a,h", "move('left')", "move", "Move left", "←↑↓→"),
    _key("right,d,l", "move('right')", "", "Move right"),
    _key("up,w,k", "move('up')", "", "Move up"),
    _key("down,s,j", "move('down')", "", "Move down"),
    *SPAWN_KEYS,
    _key("u,z", "undo", "undo", "Undo"),
    _key("y,U", "redo", "", "Redo, with the same new tile"),
    _key("c", "switch_aim", "next goal", "Go on for the next tile, or back to points"),
    _key("tab", "assistant(1)", "assistant", "Assistant: off, coach, hint"),
    _key("shift+tab", "assistant(-1)", "", "Assistant: the mode before"),
    _key("n", "new_game", "new", "New game: any board or goal, or play along"),
    _key("t", "train", "train", "Train: puzzles, play-outs and the drill"),
    _key("r", "review", "review", "Review this game"),
    _key("p", "autoplay", "auto", "Autoplay; again, or any move, to take over"),
    ADD_KEY,
    _key("i", "hint", "hint", "One hint"),
    replace(
        WHY_KEY, show=False, tooltip="Why: your last move if it was not best, else this position"
    ),
    _key("b", "best_move", "", "Play the best move"),
    _key("e", "edit", "edit", "Edit the position; or paste a position, a link or a replay"),
    _key("g", "browse", "games", "Saved games"),
    _key("o", "settings", "options", "Options: theme, animation, digits, coach, keyboard"),
    _key("B", "build", "", "Start or stop an offered table build"),
    _key("q", "quit", "quit", "Quit; the game resumes next time"),
    _key("question_mark,f1", "help", "help", shown_as="?"),
]


def idle_actions(state: PlayState) -> set[str]:
    """The actions that do not apply just now."""
    idle = set()
    if not state.is_autoplay:
        idle |= {"pause", "step", "speed", "take_over"}
    if not state.stop:
        idle.add("play_anyway")
    if not state.aims.next_goal:
        idle.add("switch_aim")
    idle |= {"autoplay"} if state.is_along else {"put_tile", "switch_tile"}
    return idle
