"""Sets the best move beside another, and shows what makes the difference."""

from collections.abc import Sequence

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Vertical
from textual.geometry import Size

from tui2048.db.support.errors import Tui2048Error
from tui2048.game.record import Step
from tui2048.game.rules import slide
from tui2048.review.why.explanation import Comparison, Explanation, Outlook
from tui2048.solver.advice.advice import Advice, Advisor
from tui2048.solver.rules.board import Move, Position
from tui2048.text.terminal import printable
from tui2048.ui.base.advisor_line import AdvisorLine
from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.help_page import VALUE_TERMS, HelpPage
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.navigation import OpenWhy
from tui2048.ui.screens.why import text
from tui2048.ui.screens.why.boards import Boards, choose_why_layout
from tui2048.ui.screens.why.next_tile import NextTile
from tui2048.ui.screens.why.text import line_heading, line_rows, rows_in_view, steps_of
from tui2048.ui.services.advice_feed import HINT_KEY, HintGuard, ask
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.services.background import in_background
from tui2048.ui.services.preferences import Preferences
from tui2048.ui.widgets.key_bar import KeyBar
from tui2048.ui.widgets.text_block import TextBlock

_COMPARE_TOOLTIP = "Set this move beside the best; or click it in the top line"

WHY_HELP = HelpPage(
    "Why",
    "The board after the best move, beside the board after another. Each empty cell shows "
    "what a 2 (above) and a 4 (below) there would win or lose, counted from the best move's "
    "value. The strongest colour is a loss of a tenth or more, the next of a hundredth.",
    (
        ("END", "That tile ends the game at once."),
        ("?", "The table has no value for the position after that tile."),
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


_WORKING = "Working it out…"


class WhyScreen(BaseScreen, inherit_bindings=False):
    KEY_SCOPE = "why"
    HELP_PAGE = WHY_HELP
    BINDINGS = WHY_KEYS

    def __init__(
        self, request: OpenWhy, advisors: Advisors, preferences: Preferences, guard: HintGuard
    ) -> None:
        super().__init__()
        self.explanation: Explanation | None = None
        self.position, self.played = request.position, request.played
        self.chosen = request.rival or request.played
        self.line_step: int | None = None
        """How many turns of the line that hurts are on the board, while it is stepped through."""
        self._request, self._guard = request, guard
        self._is_settled = request.last is None
        """Whether it is known which of the last move and the position to explain."""
        self._note = _WORKING
        self._layout_now = choose_why_layout(self.position, Size(80, 24))
        self._next_tile = NextTile(advisors, self.redraw_text)
        self._sentences = TextBlock(self._draw_sentences, id="sentences")
        self._boards = Boards(self.position, preferences, self._draw_heading)
        self._table = TextBlock(self._draw_table, id="table")
        self._line = TextBlock(
            lambda width: self._draw_line(width, self._layout_now.line_lines), id="line"
        )
        self._advisor_line = AdvisorLine(advisors, self.position.board, request.goal)
        self._advisor_line.prefers_caption = True

    @property
    def comparison(self) -> Comparison | None:
        return self.explanation.against(self.chosen) if self.explanation else None

    @property
    def _outlooks(self) -> list[Outlook]:
        """The best move's outlook, and the other's if there is one."""
        if comparison := self.comparison:
            return [comparison.best, comparison.other]
        return list(self.explanation.moves.values()) if self.explanation else []

    @property
    def _line_steps(self) -> list[Step]:
        comparison = self.comparison
        if comparison and comparison.line:
            return steps_of(comparison.line, self.position, comparison.other.move)
        return []

    @property
    def _spoiler(self) -> Position | None:
        """A position on the line that hurts whose best reply the player may not see."""
        return next(
            (step.after for step in self._line_steps if self._guard.hides(step.after)), None
        )

    def compose(self) -> ComposeResult:
        yield TextBlock(self._draw_title, id="title").add_class("title")
        yield Vertical(self._sentences, self._boards, self._table, self._line, id="body")
        yield self._advisor_line
        yield KeyBar()

    def _draw_title(self, width: int) -> list[Text]:
        request, comparison = self._request, self.comparison
        facts = text.facts(self.position, request.goal, self.explanation)
        if request.last and self._is_settled:
            facts.append(
                "the position now" if self.position == request.position else "your last move"
            )
        rivals = list(self.explanation.comparisons) if self.explanation else []
        return [
            text.title(
                facts, rivals, comparison.other.move if comparison else None, self.palette, width
            )
        ]

    def _draw_sentences(self, width: int) -> list[Text]:
        height = self._layout_now.sentence_lines
        return text.paragraph(self._words(), self.app.console, width, height)

    def _words(self) -> Sequence[str]:
        if spoiler := self._spoiler:
            return self._guard.excuse_for_reason(spoiler)
        if comparison := self.comparison:
            return comparison.sentences
        if self._outlooks:
            return [f"{self._outlooks[0].move.capitalize()} is the only move."]
        return [self._note]

    def _draw_heading(self, side: int, width: int) -> list[Text]:
        if not (self.explanation and side < len(self._outlooks)):
            return []
        if side and self.line_step is not None:
            progress = f"step {self.line_step} of {len(self._line_steps)}"
            return [Text("The line that hurts", "bold"), Text(progress, self.palette.muted)]
        move = self._outlooks[side].move
        return text.heading(self.explanation, move, move is self.played, self.palette, width)

    def _draw_table(self, width: int) -> list[Text]:
        if self.line_step is not None and not self._layout_now.line_lines:
            return self._draw_line(width, self._layout_now.table_lines)
        if not (outlooks := self._outlooks):
            return []
        chances = self._next_tile.draw([outlook.move for outlook in outlooks], self.palette)
        quoted = self.comparison.risk_moves if self.comparison else None
        return [*text.risks(outlooks, quoted, self.palette, width), chances]

    def _draw_line(self, width: int, height: int) -> list[Text]:
        comparison, goal = self.comparison, self._request.goal
        if not (comparison and comparison.line) or self._spoiler:
            return []
        shown, palette = self.line_step, self.palette
        rows = line_rows(comparison.line, self._line_steps, shown or 0, goal, palette, width)
        return [line_heading(comparison, palette), *rows_in_view(rows, shown, height - 1)]

    def on_mount(self) -> None:
        self.on_resize()

    def on_resize(self) -> None:
        self._layout_now = layout = choose_why_layout(self.position, self.app.size)
        self._boards.arrange_for(layout)
        self._sentences.styles.height = layout.sentence_lines
        self._table.styles.height, self._line.styles.height = layout.table_lines, layout.line_lines
        for part in (self._sentences, self._boards, self._table, self._line):
            part.styles.width, part.styles.margin = layout.width, (layout.gap, 0, 0, 0)
        self._show()

    def on_advisor_line_ready(self) -> None:
        self._start()

    def on_advisor_line_problem_changed(self, event: AdvisorLine.ProblemChanged) -> None:
        self._note = printable(event.problem or self._note)
        self._show()

    def _start(self) -> None:
        """Start explaining the position, and drop any explanation that is under way."""
        if advisor := self._advisor_line.advisor:
            self.run_exclusive(self._explain, advisor)

    async def _explain(self, advisor: Advisor) -> None:
        if not self._is_settled and (last := self._request.last):
            before = await in_background(ask, advisor, last.before)
            was_worse = isinstance(before, Advice) and last.turn.move not in before.best_moves
            self._turn_to(last if was_worse or last.after.is_dead else None)
        position = self.position
        if self._guard.hides(position) and not self._request.is_hint:
            self._note = self._guard.excuse(position)
        elif position.is_dead:
            self._note = "No move is left in this position."
        else:
            try:
                self.explanation = await in_background(_explain, advisor, position)
            except (Tui2048Error, OSError) as error:
                self._note = f"This cannot be explained: {printable(str(error))}."
                self._advisor_line.offer_for(position)
        if self.explanation and self._request.is_hint:
            self._guard.mark_aided()
        self.line_step = None
        self._show()
        if self.explanation and self._request.goal is None:
            await self._next_tile.find(position)

    def _turn_to(self, last: Step | None) -> None:
        """Explain the last move, or with None the position."""
        self.position = last.before if last else self._request.position
        self.played = self.chosen = last.turn.move if last else self._request.played
        self.explanation, self.line_step, self._is_settled = None, None, True
        self._note = _WORKING
        self._next_tile.forget()
        self._show()

    def _show(self) -> None:
        explanation, outlooks, steps = self.explanation, self._outlooks, self._line_steps
        if explanation:
            for position in (self.position, *(step.after for step in steps)):
                self._guard.reveal(position)
            self._boards.show(explanation, outlooks)
        self._boards.visible = explanation is not None
        if self.line_step is not None:
            self._boards.show_line(steps, self.line_step)
        legend = text.legend(self._request.goal, self.line_step is not None)
        self._advisor_line.show_caption(legend if outlooks else [])
        self.refresh_bindings()
        self.redraw_text()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "step":
            return bool(self._line_steps) and not self._spoiler
        if action == "switch_position":
            return self._request.last is not None and not self._request.position.is_dead
        return True

    def action_compare(self, name: str) -> None:
        move, explanation = Move(name), self.explanation
        self.app.clear_notifications()
        if not slide(self.position, move):
            self.notify(f"Nothing moves {move} here.", timeout=2)
        elif explanation and move is explanation.advice.best:
            self.notify(f"{move.capitalize()} is the best move. Choose another.", timeout=2)
        else:
            self.chosen, self.line_step = move, None
            self._show()

    def action_step(self, turns: int) -> None:
        """Step through the line that hurts. Beyond either end, the coloured board is back."""
        steps = self._line_steps
        shown = (-1 if self.line_step is None else self.line_step) + turns
        self.line_step = shown if 0 <= shown <= len(steps) else None
        self._show()

    def action_switch_position(self) -> None:
        self._turn_to(self._request.last if self.position == self._request.position else None)
        self._start()

    def action_hint(self) -> None:
        self._guard.record_hint(self._spoiler or self.position)
        if self.explanation:
            self._show()
        else:
            self._start()


def _explain(advisor: Advisor, position: Position) -> Explanation:
    # Imported in the thread, because it loads kernels.
    from tui2048.review.why.explain import explain

    return explain(advisor, position)
