"""The base of every screen that shows a board with a panel."""

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container
from textual.widget import Widget

from tui2048.solver.advice.advice import Advice, Advisor
from tui2048.solver.rules.board import Board, Move, Position
from tui2048.ui.base.advisor_line import AdvisorLine
from tui2048.ui.base.layout import choose_layout, main_area_size
from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.services.advice_feed import AdviceFeed
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.services.preferences import Preferences
from tui2048.ui.widgets.board import BoardView
from tui2048.ui.widgets.key_bar import KeyBar
from tui2048.ui.widgets.move_bars import MoveBars
from tui2048.ui.widgets.text_block import TextBlock


class BoardScreen(BaseScreen):
    """A title, a board with its panel, the advisor's line and the keys, and a feed of advice.

    A subclass sets `panel` and writes `draw_title`. To show advice, it tells `feed` what to
    follow, and draws again in `advice_arrived`.
    """

    ADVISOR_LINE = AdvisorLine
    panel: Widget

    def __init__(
        self,
        position: Position,
        goal: int | None,
        advisors: Advisors,
        preferences: Preferences,
        feed: AdviceFeed,
    ) -> None:
        """Make `feed` with the guard that the app hands out, or the screen gives hints away."""
        super().__init__()
        self.goal = goal
        """The tile whose chance the values on screen are, or None for points."""
        self.feed = feed
        self.board_view = BoardView(position, preferences)
        self.advisor_line = self.ADVISOR_LINE(advisors, position.board, goal)
        self.title_line = TextBlock(lambda width: [self.draw_title(width)], id="title")
        self._advised_board = position.board
        self._main_area = Container(classes="main-area")

    def draw_title(self, width: int) -> Text:
        raise NotImplementedError

    def is_in_footer(self, binding: Binding) -> bool:
        """A key that is left out still works, and is in the help."""
        return True

    def fit_panel(self, lines: int) -> None:
        """Called with the panel's height whenever it may have changed."""

    def advice_arrived(self) -> None:
        """Called when the feed has new answers."""

    def advisor_changed(self, advisor: Advisor) -> None:
        """Called when there is an advisor, and again when a build brings a better one."""
        self.feed.use(advisor)

    def compose(self) -> ComposeResult:
        yield self.title_line.add_class("title")
        yield from self.compose_main_area()
        yield self.advisor_line
        yield KeyBar(self.is_in_footer)

    def compose_main_area(self) -> ComposeResult:
        with self._main_area:
            yield self.board_view
            yield self.panel

    def fit(self) -> None:
        """Share the terminal out. Call when the board on screen has another shape."""
        layout = choose_layout(self.board_view.position, main_area_size(self.app.size))
        layout.apply(self._main_area, self.board_view, self.panel)
        self.fit_panel(layout.panel.height)

    def on_mount(self) -> None:
        self.fit()
        self.run_work(self.feed.run, self.advice_arrived, group="advice")

    def on_resize(self) -> None:
        self.fit()

    def on_advisor_line_ready(self, message: AdvisorLine.Ready) -> None:
        if message.advisor is self.advisor_line.advisor:  # Else the board or goal has changed.
            self.advisor_changed(message.advisor)

    def advise_for(self, board: Board, goal: int | None) -> None:
        """Change to the advisor of this board and goal, unless that is the one in use."""
        if (board, goal) != (self._advised_board, self.goal):
            self._advised_board, self.goal = board, goal
            self.feed.use(None)
            self.advisor_line.use(board, goal)

    def show_advice(
        self, bars: MoveBars, position: Position, played: Move | None = None, note: str = ""
    ) -> Advice | None:
        """Show what the feed allows of a position's advice, in bars and arrows, and return it.

        Without advice the bars show `note`, or else the feed's reason.
        """
        if advice := self.feed.shown(position):
            bars.show(position.board, advice, self.goal, played)
        else:
            bars.clear(note or self.feed.why_not_shown(position))
        self.board_view.show_arrows(advice.hinted_moves if advice else (), played)
        self.offer_table_for(position)
        return advice

    def offer_table_for(self, position: Position) -> None:
        """Offer to build a table for the position, once it is known that none has its values."""
        if (answer := self.feed.answer(position)) is not None:
            is_uncovered = isinstance(answer, str) or answer.is_beyond_table
            self.advisor_line.offer_for(position if is_uncovered else None)
