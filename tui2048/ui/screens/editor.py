"""Set up any position, see its values, and play on from it."""

from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.widgets import Input

from tui2048.db.support.errors import InputError
from tui2048.formats.paths import paths_in
from tui2048.formats.positions import parse_position
from tui2048.formats.splitting import has_replay
from tui2048.formats.tiles import in_full
from tui2048.game.aid import Aid
from tui2048.game.rules import Spawn, place
from tui2048.solver.rules.board import BOARDS, Position
from tui2048.solver.rules.goals import goal_name
from tui2048.text.values import SOURCE_MARKS
from tui2048.ui.base.board_screen import BoardScreen
from tui2048.ui.help_page import VALUE_TERMS, HelpPage
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.navigation import ADD_KEY, WHY_KEY, AddToDrill, OpenEditor, OpenWhy, StartGame
from tui2048.ui.services.advice_feed import HINT_KEY, AdviceFeed, HintGuard
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.services.preferences import Preferences
from tui2048.ui.widgets.board import BoardView
from tui2048.ui.widgets.drawn import spread
from tui2048.ui.widgets.move_bars import MoveBars
from tui2048.ui.widgets.text_field import TextField

_SELECT_TOOLTIP = "Select a cell; or click it, and again to double it"


class EditorScreen(BoardScreen):
    KEY_SCOPE = "editor"
    HELP_PAGE = HelpPage(
        "Set up a position and see what each move is worth.",
        "Type a tile's number into the selected cell (1 2 8 makes 128, 1 K makes 1024, 0 empties "
        "it), or paste a position such as 2,4,1024/4,16,64/0,8,8, a code or a 2048verse link.",
        VALUE_TERMS,
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        bind("play", "enter", "play", "play", "Play on from here", shown_as="enter"),
        bind("select.left", "left,a,h", "select(-1, 0)", "cell", _SELECT_TOOLTIP, shown_as="←↑↓→"),
        bind("select.right", "right,d,l", "select(1, 0)"),
        bind("select.up", "up,w,k", "select(0, -1)"),
        bind("select.down", "down,s,j", "select(0, 1)"),
        bind("double", "plus,equals_sign,space", "double", "double", "Double", shown_as="+"),
        *(bind(f"digit.{digit}", digit, f"digit('{digit}')") for digit in "0123456789"),
        bind("thousands", "K", "thousands", tooltip="After 1, 2, 4 or 8: make it 1K, and so on"),
        bind("halve", "minus", "halve", "halve", "Halve"),
        bind(
            "erase", "backspace,delete,full_stop", "erase", tooltip="Empty the cell", shown_as="del"
        ),
        bind("back", "escape", "back", "back", "Go back", shown_as="esc"),
        HINT_KEY,
        WHY_KEY,
        ADD_KEY,
        bind("type", "t", "type", "type", "Type the whole position"),
        bind("clear", "c", "clear", "clear", "Empty the board"),
        bind("next_board", "n", "next_board", "board", "Another board"),
    ]

    def __init__(
        self, request: OpenEditor, advisors: Advisors, preferences: Preferences, guard: HintGuard
    ) -> None:
        position, feed = request.position, AdviceFeed(guard)
        goal = _if_allowed(request.goal, position)
        super().__init__(position, goal, advisors, preferences, feed)
        self.position, self.cursor = position, 0
        self._wanted_goal = request.goal
        self._typed = ""
        self._bars = MoveBars()
        self._entry = _PositionField(compact=True, placeholder="2,4,1024/4,16,64/0,8,8")
        self.panel = Vertical(self._entry, self._bars, id="values")

    def draw_title(self, width: int) -> Text:
        facts = [str(self.position.board)]
        if advice := self._bars.advice:
            facts.append(f"{SOURCE_MARKS[advice.source]} {advice.source}".strip())
        if self.goal:
            facts.append(f"goal {goal_name(self.goal)}")
        left = Text.assemble(("Editor", f"bold {self.palette.accent}"), "  ", "  ".join(facts))
        tip = "type a tile's number, or paste a position" if width >= 76 else ""
        return spread(left, Text(tip, self.palette.muted), width)

    def fit_panel(self, lines: int) -> None:
        self._bars.styles.height = 8 if lines >= 10 else 4
        self._bars.styles.margin = (1 if lines >= 6 else 0, 0, 0, 0)

    def on_mount(self) -> None:
        self._set_position(self.position)

    def on_screen_resume(self) -> None:
        self._set_position(self.position)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """While the text field has the keys, the footer must not offer the board's."""
        if action == "thousands" and not self._typed_in_thousands():
            return False  # With Caps Lock on, the key then selects the cell above.
        return self.focused is None or action == "back"

    def open_text(self, text: str) -> None:
        try:
            self.open_position(parse_position(text))
        except InputError as error:
            if has_replay(text) or paths_in(text):
                super().open_text(text)
            else:
                self.warn(str(error))

    def open_position(self, position: Position) -> None:
        self._set_position(position)
        self.set_focus(None)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.open_text(event.value)

    def on_board_view_cell_clicked(self, event: BoardView.CellClicked) -> None:
        self.set_focus(None)
        if event.cell == self.cursor:
            self.action_double()
        else:
            self._select(event.cell)

    def action_digit(self, digit: str) -> None:
        """Put the smallest tile that starts with what has been typed into this cell."""
        tiles = [
            str(1 << exponent) for exponent in range(1, self.position.board.max_tile.bit_length())
        ]
        for typed in (self._typed + digit, digit):
            if tile := next((tile for tile in tiles if tile.startswith(typed)), None):
                self._set_tile(int(tile))
                self._typed = typed
                return
        if digit == "0":
            self._set_tile(0)

    def action_thousands(self) -> None:
        if tile := self._typed_in_thousands():
            self._set_tile(tile)

    def _typed_in_thousands(self) -> int | None:
        """The tile that a K would make of the digits just typed, if the board has it."""
        tile = in_full(f"{self._typed}k")
        return int(tile) if tile.isdigit() and int(tile) <= self.position.board.max_tile else None

    def action_select(self, columns: int, rows: int) -> None:
        width, height = self.position.width, self.position.height
        row, column = divmod(self.cursor, width)
        self._select((row + rows) % height * width + (column + columns) % width)

    def action_double(self) -> None:
        tile = max(2 * self.position.tiles[self.cursor], 2)
        self._set_tile(tile if tile <= self.position.board.max_tile else 0)

    def action_halve(self) -> None:
        tile = self.position.tiles[self.cursor]
        self._set_tile(tile // 2 if tile > 2 else 0)

    def action_erase(self) -> None:
        self._set_tile(0)

    def action_clear(self) -> None:
        self._set_position(Position((0,) * len(self.position.tiles), self.position.width))

    def action_next_board(self) -> None:
        self._set_position(
            Position.empty(BOARDS[(BOARDS.index(self.position.board) + 1) % len(BOARDS)])
        )

    def action_hint(self) -> None:
        self.feed.guard.record_hint(self.position)
        self._set_position(self.position)

    def action_add_to_drill(self) -> None:
        self.navigate(AddToDrill(self.position, self.goal))

    def action_why(self) -> None:
        if problem := self._problem():
            self.warn(problem)
        else:
            self.navigate(OpenWhy(self.position, self.goal))

    def action_type(self) -> None:
        self._entry.focus()

    def action_back(self) -> None:
        if self.focused:
            self.set_focus(None)
            self._set_position(self.position)
        else:
            super().action_back()

    def action_play(self) -> None:
        if problem := self._problem():
            self.warn(problem)
        else:
            playing = self.feed.guard.playing
            is_along = playing is not None and Aid.ALONG in playing.aids
            self.navigate(StartGame(self.position, self.goal, is_along))

    def _select(self, cell: int) -> None:
        self.cursor, self._typed = cell, ""
        self.board_view.show(self.position, self.board_view.best, cursor=cell)

    def _set_tile(self, tile: int) -> None:
        self._set_position(place(self.position, Spawn(self.cursor, tile)))

    def _problem(self) -> str | None:
        try:
            self.position.check()
        except InputError as error:
            return f"Not a position yet: {error}."
        return "No move is left in this position." if self.position.is_dead else None

    def _set_position(self, position: Position) -> None:
        previous, self.position, self._typed = self.position, position, ""
        is_reshaped = (position.width, position.height) != (previous.width, previous.height)
        if is_reshaped:
            self.cursor = 0
        self._entry.value = str(position)
        self.board_view.show(position, cursor=self.cursor)
        if is_reshaped:
            self.advise_for(position.board, _if_allowed(self._wanted_goal, position))
            self.fit()
        if self._problem():
            self.feed.follow(None)
        else:
            self.feed.follow_position(position, self.goal)
        self.advice_arrived()

    def advice_arrived(self) -> None:
        self.show_advice(self._bars, self.position, note=self._problem() or "")
        self.title_line.redraw()


class _PositionField(TextField):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "submit", "set the position")]


def _if_allowed(goal: int | None, position: Position) -> int | None:
    """A board that is too small for the goal is valued for points."""
    return goal if goal and position.board.allows_goal(goal) else None
