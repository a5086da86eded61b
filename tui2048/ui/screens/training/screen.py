"""The one place to train: how the player stands, and what there is to do."""

import time
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Container, Vertical

from tui2048.review.cards import Card
from tui2048.solver.rules.board import BOARDS
from tui2048.text.phrases import format_title_facts
from tui2048.training.wording import format_rating
from tui2048.ui.base.advisor_line import AdvisorLine
from tui2048.ui.base.review_screen import ReviewScreen
from tui2048.ui.help_page import TRAINING_TERMS, VALUE_TERMS, HelpPage
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.navigation import OpenTraining
from tui2048.ui.screens.training.rows import Row, activity_rows, choice_rows
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.services.history import History, follow_history
from tui2048.ui.services.training import Training
from tui2048.ui.widgets.key_bar import KeyBar
from tui2048.ui.widgets.row_list import RowList
from tui2048.ui.widgets.text_block import TextBlock
from tui2048.ui.widgets.title_line import labelled_figures, title_line

_NAME_WIDTH = 16
_REDRAW_SECONDS = 0.5
"""Adding up a long history takes a while, so it is not done after every game that is judged."""


class TrainingScreen(ReviewScreen):
    KEY_SCOPE = "training"
    HELP_PAGE = HelpPage(
        "Training",
        "Choose what to do from the first rows. The rows below them shape puzzles and play-outs.",
        (*TRAINING_TERMS, *VALUE_TERMS),
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        bind("step.up", "up,k,w", "step(-1)", "select", "The row above", shown_as="↑↓"),
        bind("step.down", "down,j,s", "step(1)", tooltip="The row below"),
        bind("start", "enter,space", "start", "start", "Start", shown_as="enter"),
        bind("change.right", "right,l,d", "change(1)", "change", "The next choice", shown_as="←→"),
        bind("change.left", "left,h,a", "change(-1)", tooltip="The choice before"),
    ]

    def __init__(self, request: OpenTraining, advisors: Advisors, training: Training) -> None:
        super().__init__()
        self.plan, self.goal = request.plan, request.plan.goal
        self._request, self._training = request, training
        self._first = request.first
        self._boards = [board for board in BOARDS if not self.goal or board.allows_goal(self.goal)]
        if advisors.has_one_table:
            self._boards = [self.plan.board]
        self._history = History(self.plan.board, self.goal)
        self._cards: list[Card] = []
        self._verdict = self._history.verdict()
        self._activity = ""
        self._list = RowList(lambda _: Text(), self._draw_row)
        self._advisor_line = AdvisorLine(advisors)

    def compose(self) -> ComposeResult:
        yield TextBlock(self._header, id="header")
        with Container(classes="main-area"), Vertical(id="card"):
            yield TextBlock(self._standing, id="standing")
            yield self._list
            yield TextBlock(self._about, id="about")
        yield self._advisor_line
        yield KeyBar()

    @property
    def _rows(self) -> list[Row]:
        activities = activity_rows(self.plan, self._cards, self._verdict)
        return [*activities, Row(), *choice_rows(self.plan, self._boards)]

    @property
    def _selected(self) -> Row:
        return self._rows[self._list.selected]

    def _header(self, width: int) -> list[Text]:
        facts = format_title_facts(self.plan.board, self.goal) + self._activity
        return [title_line("Training", facts, {}, self.palette, width)]

    def _standing(self, width: int) -> list[Text]:
        standing = self._training.progress.standing(self.plan.board)
        figures = {"Rating": format_rating(standing.rating), "Streak": str(standing.streak)}
        if standing.answers:
            figures["Best streak"] = str(standing.best_streak)
            figures["Solved"] = f"{standing.solved:,} of {standing.answers:,}"
        return [labelled_figures(figures, self.palette)]

    def _draw_row(self, index: int, width: int) -> Text:
        row, palette = self._rows[index], self.palette
        is_selected = index == self._list.selected
        name = Text(row.name.ljust(_NAME_WIDTH), palette.accent if is_selected else "")
        detail = f"‹ {row.detail} ›" if len(row.choices) > 1 else row.detail
        return Text.assemble(name, (detail, "" if is_selected else palette.muted))

    def _about(self, width: int) -> list[Text]:
        return list(Text(self._selected.about, self.palette.muted).wrap(self.app.console, width))

    def on_mount(self) -> None:
        for warning in self._request.warnings:
            self.warn(warning)
        self._select(0)

    def on_screen_resume(self) -> None:
        first, self._first = self._first, None
        if first:
            self.navigate(first)
        else:
            self._load()

    def on_screen_suspend(self) -> None:
        self.workers.cancel_node(self)

    def _load(self) -> None:
        self._training.reload()
        if self._history.board != self.plan.board:
            self._history = History(self.plan.board, self.goal)
        self._take_stock(" · reading your games…")
        self.run_exclusive(self._follow_history)

    async def _follow_history(self) -> None:
        if advisor := await self._advisor_line.wait_for_advisor(self.plan.board, self.goal):
            next_redraw = 0.0
            async for _ in follow_history(self._history, advisor, self.warn):
                if time.monotonic() > next_redraw:
                    self._take_stock(" · judging your games…")
                    next_redraw = time.monotonic() + _REDRAW_SECONDS
        self._take_stock("")

    def _take_stock(self, activity: str) -> None:
        self._cards = self._history.cards(self._training.progress)
        self._verdict, self._activity = self._history.verdict(), activity
        self._select(self._list.selected)

    def _select(self, row: int) -> None:
        self._list.show(len(self._rows), row)
        self.refresh_bindings()
        self.redraw_text()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "start":
            return self._selected.opens is not None
        return action != "change" or len(self._selected.choices) > 1

    def on_row_list_picked(self, event: RowList.Picked) -> None:
        if not event.is_click:
            self.action_step(event.row - self._list.selected)
        elif self._rows[event.row].name:
            self._select(event.row)
            self.action_start()
            self.action_change(1)

    def action_step(self, direction: int) -> None:
        rows = self._rows
        row = (self._list.selected + direction) % len(rows)
        self._select(row if rows[row].name else row + direction)

    def action_start(self) -> None:
        if request := self._selected.opens:
            self.navigate(request)

    def action_change(self, direction: int) -> None:
        if choices := self._selected.choices:
            self.plan = choices[(choices.index(self.plan) + direction) % len(choices)]
        if self.plan.board != self._history.board:
            self._load()
        self._select(self._list.selected)
