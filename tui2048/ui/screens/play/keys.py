"""The play screen's keys and help: which apply just now, and which screens they ask for."""

from dataclasses import replace

from textual.binding import Binding, BindingType

from tui2048.solver.rules.board import Position
from tui2048.storage.settings import Assistant
from tui2048.ui.base.spawn_entry import SPAWN_KEYS
from tui2048.ui.help_page import VALUE_TERMS, VERDICT_TERMS, HelpPage
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.navigation import ADD_KEY, WHY_KEY, OpenEditor, OpenReplay, OpenWhy
from tui2048.ui.screens.play.state import PlayState

PLAY_HELP = HelpPage(
    "Slide the tiles. Two equal tiles merge, and you score their sum.",
    "Every game is saved as you play. The assistant is off, a coach that grades each move after "
    "you make it, or a hint that shows the best move first. In the options, the coach can stop "
    "you at a mistake to think again, which counts as a hint. Games with hints, undo, autoplay "
    "or an edited start count as aided, and have their own best score.\n\n"
    "Today's game, a choice in a new game, has the same tiles for everyone who makes the same "
    "moves. Finish one each day for a streak. The clock starts at your first move, and the "
    "options can hide it.\n\n"
    "Once a goal is made, the game goes on for points or, if you choose, for the next tile.\n\n"
    "Play along, a choice in a new game, gives hints for a game that you play on the web or a "
    "phone: enter each move, and then its new tile. Undo takes back the tile, and then the move.",
    (
        *VALUE_TERMS,
        ("· ? ‼", "Under the chart: an inaccuracy, a mistake, a blunder."),
        *VERDICT_TERMS,
    ),
)


# In the footer's order.
PLAY_KEYS: list[BindingType] = [
    bind("pause", "space", "pause", "pause", "Autoplay: pause or go on"),
    bind("step", "full_stop", "step", "step", "Autoplay: one move"),
    bind(
        "speed.plus", "plus,equals_sign", "speed(True)", "faster", "Autoplay: faster", shown_as="+"
    ),
    bind("speed.minus", "minus", "speed(False)", "slower", "Autoplay: slower"),
    bind("take_over", "escape", "take_over", "take over", shown_as="esc"),
    bind("play_anyway", "enter", "play_anyway", tooltip="Play the move that the coach stopped"),
    bind("move.left", "left,a,h", "move('left')", "move", "Move left", shown_as="←↑↓→"),
    bind("move.right", "right,d,l", "move('right')", tooltip="Move right"),
    bind("move.up", "up,w,k", "move('up')", tooltip="Move up"),
    bind("move.down", "down,s,j", "move('down')", tooltip="Move down"),
    *SPAWN_KEYS,
    bind("undo", "u,z", "undo", "undo", "Undo"),
    bind("redo", "y,U", "redo", tooltip="Redo, with the same new tile"),
    bind(
        "switch_aim", "c", "switch_aim", "next goal", "Go on for the next tile, or back to points"
    ),
    bind("share", "ctrl+s", "share", tooltip="Copy a few lines about this game, to share"),
    # x was the last free letter, so a player's keymap may well have taken it.
    bind("details", "x,f3", "details", "details", "Details: the chart, the totals and more keys"),
    bind("assistant.tab", "tab", "assistant(1)", "assistant", "Assistant: off, coach, hint"),
    bind("assistant.shift+tab", "shift+tab", "assistant(-1)", tooltip="Assistant: the mode before"),
    bind(
        "new_game",
        "n",
        "new_game",
        "new",
        "New game: any board or goal, today's game, or play along",
    ),
    bind("train", "t", "train", "train", "Train: puzzles, play-outs and the drill"),
    bind("review", "r", "review", "review", "Review this game"),
    bind("autoplay", "p", "autoplay", "auto", "Autoplay; again, or any move, to take over"),
    ADD_KEY,
    bind("hint", "i", "hint", "hint", "One hint"),
    replace(
        WHY_KEY, show=False, tooltip="Why: your last move if it was not best, else this position"
    ),
    bind("best_move", "b", "best_move", tooltip="Play the best move"),
    bind("edit", "e", "edit", "edit", "Edit the position; or paste a position, a link or a replay"),
    bind("browse", "g", "browse", "games", "Saved games"),
    bind(
        "settings",
        "o",
        "settings",
        "options",
        "Options: theme, animation, digits, coach, clock, keyboard",
    ),
    bind("build", "B", "build", tooltip="Start or stop an offered table build"),
    bind("quit", "q", "quit", "quit", "Quit; the game resumes next time"),
    bind("help", "question_mark,f1", "help", "help", shown_as="?"),
]
_FIRST_KEYS = {"move", "undo", "switch_tile", "switch_aim", "details", "new_game", "quit", "help"}


def is_first_key(binding: Binding, state: PlayState) -> bool:
    """Whether the footer has it without details. Who has left the coach needs the way back."""
    action = binding.action.partition("(")[0]
    return action in _FIRST_KEYS or action == (
        "hint" if state.assistant is Assistant.COACH else "assistant"
    )


def idle_actions(state: PlayState) -> set[str]:
    """The actions that do not apply just now."""
    idle = set()
    if not state.is_autoplay:
        idle |= {"pause", "step", "speed", "take_over"}
    else:
        idle.add("details")
    if not (state.game.is_over and state.game.steps):
        idle.add("share")
    if not state.stop:
        idle.add("play_anyway")
    if not state.aims.next_goal:
        idle.add("switch_aim")
    idle |= {"autoplay"} if state.is_along else {"put_tile", "switch_tile"}
    return idle


def open_editor(state: PlayState, position: Position) -> OpenEditor:
    return OpenEditor(position, state.goal)


def open_review(state: PlayState) -> OpenReplay:
    return OpenReplay(state.game.record, saved_as=state.autosave.file.path)


def open_why(state: PlayState) -> OpenWhy:
    """About a move that waits for its tile or that the coach holds back, or else the last."""
    game = state.game
    if state.stop:
        return OpenWhy(game.position, state.goal, rival=state.stop.move, is_hint=True)
    last = game.steps[-1] if state.review.steps and not state.waiting_move else None
    return OpenWhy(game.position, state.goal, state.waiting_move, last, is_hint=True)
