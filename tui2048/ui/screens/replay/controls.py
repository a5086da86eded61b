"""How a replay is moved through: its keys, where its jumps lead, and playing it by itself."""

from collections.abc import Callable

from textual.binding import BindingType
from textual.screen import Screen
from textual.timer import Timer

from tui2048.review.grades import Grade
from tui2048.review.review import Review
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


_COSTLY_STOPS = 10


class Stops:
    """A move is given by the index of the position before it. There are none until a review."""

    def __init__(self) -> None:
        self.has_inaccuracies = False
        self._grades: dict[int, Grade] = {}
        self._costliest: list[int] = []

    def set_review(self, review: Review) -> None:
        self._grades = {move.number - 1: move.grade for move in review.moves}
        self._costliest = [move.number - 1 for move in review.worst_moves(_COSTLY_STOPS)]
        # A strong player's game would otherwise have nowhere to stop.
        counts = review.grade_counts
        self.has_inaccuracies = not (counts[Grade.MISTAKE] or counts[Grade.BLUNDER])

    def next_mistake(self, index: int, direction: int) -> int | None:
        wanted = {Grade.MISTAKE, Grade.BLUNDER}
        if self.has_inaccuracies:
            wanted.add(Grade.INACCURACY)
        mistakes = [at for at, grade in self._grades.items() if grade in wanted]
        return next((at for at in mistakes[::direction] if (at - index) * direction > 0), None)

    def next_costliest(self, index: int) -> int | None:
        """The costliest of all, unless `index` is among them and not the last."""
        ranked = self._costliest
        if index in ranked[:-1]:
            return ranked[ranked.index(index) + 1]
        return ranked[0] if ranked else None


_SPEEDS = (1, 2, 4, 8, 15, 30, 60)
_FASTEST_ANIMATED = 4


class Playback:
    def __init__(self, screen: Screen[None], advance: Callable[[], None]) -> None:
        self.speed = 4
        """Moves per second."""
        self._screen, self._advance = screen, advance
        self._timer: Timer | None = None

    @property
    def is_playing(self) -> bool:
        return self._timer is not None

    @property
    def is_animated(self) -> bool:
        return self.speed <= _FASTEST_ANIMATED

    def play(self) -> None:
        self.pause()
        self._timer = self._screen.set_interval(1 / self.speed, self._advance)

    def pause(self) -> None:
        if self._timer:
            self._timer.stop()
            self._timer = None

    def change_speed(self, levels: int) -> None:
        level = _SPEEDS.index(self.speed) + levels
        self.speed = _SPEEDS[min(max(level, 0), len(_SPEEDS) - 1)]
