"""The replay screen's keys and help."""

from textual.binding import Binding, BindingType

from tui2048.solver.rules.board import Move
from tui2048.ui.help_page import VALUE_TERMS, VERDICT_TERMS, HelpPage
from tui2048.ui.navigation import ADD_KEY, WHY_KEY

REPLAY_HELP = HelpPage(
    "Replay",
    "It opens on a summary, where up and down choose a turning point. "
    "The board is as it stood before the move. A solid arrow is the best move, and a hollow "
    "one the move that was played instead. Click the chart or the list to go there. Paste a "
    "replay to open it.",
    (
        ("· ? ‼", "Under the chart: an inaccuracy, a mistake, a blunder."),
        *VALUE_TERMS,
        *VERDICT_TERMS,
    ),
)

REPLAY_KEYS: list[BindingType] = [
    Binding("right,l", "step(1)", "step", key_display="←→", tooltip="One move on"),
    Binding("left,h", "step(-1)", show=False, tooltip="One move back"),
    Binding("down,j", "select(1)", show=False, tooltip="Down the list"),
    Binding("up,k", "select(-1)", show=False, tooltip="Up the list"),
    Binding("enter", "leave_summary", "look closer", tooltip="From the summary to this move"),
    WHY_KEY,
    Binding("t", "side_line", "try", tooltip="Try other moves from here, and come back"),
    Binding("a,ctrl+s", "keep", "add to games", tooltip="Add this game to your saved games"),
    Binding("s", "show_summary", "summary", tooltip="Back to the summary"),
    Binding("n", "seek(1)", "mistake", tooltip="To the next mistake"),
    Binding("N,b", "seek(-1)", show=False, tooltip="To the previous mistake"),
    Binding("pagedown", "step(10)", show=False, tooltip="Ten moves on"),
    Binding("pageup", "step(-10)", show=False, tooltip="Ten moves back"),
    Binding("home", "step(-99999)", show=False, tooltip="To the start"),
    Binding("end", "step(99999)", show=False, tooltip="To the end"),
    Binding("space", "toggle_playing", "play", tooltip="Play or pause"),
    Binding("plus,equals_sign", "change_speed(1)", show=False, tooltip="Faster"),
    Binding("minus", "change_speed(-1)", show=False, tooltip="Slower"),
    Binding("i", "switch_inaccuracies", show=False, tooltip="Stop at inaccuracies too, or not"),
    Binding("w", "next_worst", "worst", tooltip="To the costliest move, then the next one"),
    ADD_KEY,
    *(
        Binding(f"shift+{move}", f"branch('{move}')", show=False, tooltip="Try that move")
        for move in Move
    ),
    Binding("p", "play_on", "play on", tooltip="Start a game from here, or resume yours"),
    Binding("d", "drill", "drill", tooltip="Practise this game's costliest positions"),
    Binding("g", "ask_move", "go to", tooltip="To a move by its number"),
    Binding("c", "switch_chart", "chart", tooltip="Chart the regret so far, or the outlook"),
    Binding("x", "review_exactly", show=False, tooltip="Find the true values, on 4x3"),
    Binding("e", "export", show=False, tooltip="Copy the game as a 2048verse replay"),
]
