"""The replay screen's keys and help."""

from textual.binding import BindingType

from tui2048.solver.rules.board import Move
from tui2048.ui.help_page import VALUE_TERMS, VERDICT_TERMS, HelpPage
from tui2048.ui.keyboard.keymap import bind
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
    bind("step.right", "right,l", "step(1)", "step", "One move on", shown_as="←→"),
    bind("step.left", "left,h", "step(-1)", tooltip="One move back"),
    bind("select.down", "down,j", "select(1)", tooltip="Down the list"),
    bind("select.up", "up,k", "select(-1)", tooltip="Up the list"),
    bind("leave_summary", "enter", "leave_summary", "look closer", "From the summary to this move"),
    WHY_KEY,
    bind("side_line", "t", "side_line", "try", "Try other moves from here, and come back"),
    bind("keep", "a,ctrl+s", "keep", "add to games", "Add this game to your saved games"),
    bind("show_summary", "s", "show_summary", "summary", "Back to the summary"),
    bind("seek.n", "n", "seek(1)", "mistake", "To the next mistake"),
    bind("seek.N", "N,b", "seek(-1)", tooltip="To the previous mistake"),
    bind("step.pagedown", "pagedown", "step(10)", tooltip="Ten moves on"),
    bind("step.pageup", "pageup", "step(-10)", tooltip="Ten moves back"),
    bind("step.home", "home", "step(-99999)", tooltip="To the start"),
    bind("step.end", "end", "step(99999)", tooltip="To the end"),
    bind("toggle_playing", "space", "toggle_playing", "play", "Play or pause"),
    bind("change_speed.plus", "plus,equals_sign", "change_speed(1)", tooltip="Faster"),
    bind("change_speed.minus", "minus", "change_speed(-1)", tooltip="Slower"),
    bind(
        "switch_inaccuracies",
        "i",
        "switch_inaccuracies",
        tooltip="Stop at inaccuracies too, or not",
    ),
    bind("next_worst", "w", "next_worst", "worst", "To the costliest move, then the next one"),
    ADD_KEY,
    *(
        bind(f"branch.shift+{move}", f"shift+{move}", f"branch('{move}')", tooltip="Try that move")
        for move in Move
    ),
    bind("play_on", "p", "play_on", "play on", "Start a game from here, or resume yours"),
    bind("drill", "d", "drill", "drill", "Practise this game's costliest positions"),
    bind("ask_move", "g", "ask_move", "go to", "To a move by its number"),
    bind("switch_chart", "c", "switch_chart", "chart", "Chart the regret so far, or the outlook"),
    bind("review_exactly", "x", "review_exactly", tooltip="Find the true values, on 4x3"),
    bind("export", "e", "export", tooltip="Copy the game as a 2048verse replay"),
]
