"""The one place to train: how the player stands, and what there is to do."""

import time
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Container, Vertical

from tui2048.review.cards import Card, when_due
from tui2048.review.verdict.habits import Habit
from tui2048.review.verdict.verdict import Verdict
from tui2048.review.verdict.wording import habit_line, phase_name, share_of_regret
from tui2048.solver.rules.board import BOARDS, Board
from tui2048.text.phrases import format_count, format_title_facts
from tui2048.training.plan import Difficulty, Plan, nearest_phase, phases_to_train, usual_phase
from tui2048.training.rating import format_rating
from tui2048.ui.base.advisor_line import AdvisorLine
from tui2048.ui.base.study_screen import StudyScreen
from tui2048.ui.help_page import TRAINING_TERMS, VALUE_TERMS, HelpPage
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.navigation import Navigation, OpenDrill, OpenPlayout, OpenPuzzles, OpenTraining
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.services.background import in_background
from tui2048.ui.services.history import History, follow_history
from tui2048.ui.services.pace import Pace
from tui2048.ui.services.training import Training
from tui2048.ui.widgets.key_bar import KeyBar
from tui2048.ui.widgets.row_list import RowList
from tui2048.ui.widgets.text_block import TextBlock, labelled_figures, title_line


@dataclass(frozen=True, slots=True)
class HomeRow:
    name: str = ""
    """A row without a name is a gap."""
    detail: str = ""
    about: str = ""
    """What is said below the list while the row is selected."""
    opens: Navigation | None = None
    choices: tuple[Plan, ...] = ()
    """The plan with each of this row's choices in turn."""


def activity_rows(plan: Plan, cards: list[Card], verdict: Verdict | None) -> list[HomeRow]:
    weakest = nearest_phase(plan.board, plan.goal, verdict.weakest_phase if verdict else None)
    playout = replace(plan, phase=plan.phase or weakest or usual_phase(plan.board, plan.goal))
    tiles = ", against the worst tiles" if plan.worst_tiles else ""
    level = "at your level" if plan.difficulty is Difficulty.ADAPTIVE else plan.difficulty
    return [
        HomeRow(
            "Puzzles",
            f"{_phase_name(plan)}, {level}",
            "Find the one clearly best move, where the natural one is wrong. Your rating follows "
            "your answers, and a puzzle that you miss joins the drill.",
            OpenPuzzles(plan),
        ),
        HomeRow(
            "Play-out",
            _phase_name(playout) + tiles,
            "Play one phase through from a typical position, with the values hidden. Then get the "
            "verdict and the review.",
            OpenPlayout(playout),
        ),
        HomeRow(
            "Drill",
            _what_is_due(cards),
            "The costliest positions of your games, the puzzles that you missed and the positions "
            "that you added. Each comes back until you know it.",
            OpenDrill(plan.board, plan.goal),
        ),
        *(_habit_row(plan, habit) for habit in (verdict.habits if verdict else ())),
        _weakest_phase_row(plan, weakest, verdict),
    ]


def choice_rows(plan: Plan, boards: list[Board]) -> list[HomeRow]:
    def choices(name: str, values: list[Any]) -> tuple[Plan, ...]:
        return tuple(replace(plan, **{name: value}) for value in values)

    return [
        HomeRow(
            "Phase",
            _phase_name(plan),
            "The tile being built, in puzzles and play-outs.",
            choices=choices("phase", [None, *phases_to_train(plan.board, plan.goal)]),
        ),
        HomeRow(
            "Difficulty",
            plan.difficulty,
            "Of puzzles. Adaptive ones follow your rating. Difficulty comes from a model, not from "
            "players.",
            choices=choices("difficulty", list(Difficulty)),
        ),
        HomeRow(
            "New tiles",
            "the worst" if plan.worst_tiles else "random",
            "In play-outs. The worst is the 2 or 4, and the cell, that leaves you least.",
            choices=choices("worst_tiles", [False, True]),
        ),
        HomeRow(
            "Board",
            str(plan.board),
            "Each board has its own rating and its own drill.",
            choices=tuple(
                plan if board == plan.board else replace(plan, board=board, phase=None)
                for board in boards
            ),
        ),
    ]


def _phase_name(plan: Plan) -> str:
    return phase_name(plan.board, plan.phase) if plan.phase else "any phase"


def _what_is_due(cards: list[Card]) -> str:
    if not cards:
        return "no positions yet"
    now, positions = int(time.time()), format_count(len(cards), "position")
    if due := sum(card.due <= now for card in cards):
        return f"{due:,} due, of {positions}"
    return f"{positions}, the next due {when_due(min(card.due for card in cards), now)}"


def _habit_row(plan: Plan, habit: Habit) -> HomeRow:
    cards = [Card(slip.position, plan.goal, slip.regret) for slip in habit.costliest]
    about = f"{habit_line(habit)} Start here to drill those positions alone."
    drill = OpenDrill(plan.board, plan.goal, cards=cards, habit=habit.words)
    return HomeRow("Habit", habit.words, about, drill)


def _weakest_phase_row(plan: Plan, weakest: int | None, verdict: Verdict | None) -> HomeRow:
    if not (weakest and verdict and verdict.weakest_phase):
        about = "Play a game on this board, and this names the phase where you give up most."
        return HomeRow("Weakest phase", "not known yet", about)
    share = share_of_regret(verdict.by_phase, verdict.weakest_phase)
    return HomeRow(
        "Weakest phase",
        phase_name(plan.board, verdict.weakest_phase),
        f"It holds {share} of your regret over {format_count(verdict.games, 'game')}. Start "
        "here for puzzles from it. Play-outs use it too, unless you choose a phase.",
        OpenPuzzles(replace(plan, phase=weakest)),
    )


_NAME_WIDTH = 16
_LINES_BESIDE_ROWS = 8


class TrainingScreen(StudyScreen):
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
    def _rows(self) -> list[HomeRow]:
        activities = activity_rows(self.plan, self._cards, self._verdict)
        return [*activities, HomeRow(), *choice_rows(self.plan, self._boards)]

    @property
    def _selected(self) -> HomeRow:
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
        if self._history.board != self.plan.board:
            self._history = History(self.plan.board, self.goal)
            self._cards, self._verdict = [], None
        self._activity = " · reading your games…"
        self._select(self._list.selected)
        self.run_exclusive(self._follow_history)

    async def _follow_history(self) -> None:
        await self._training.reload()
        await self._take_stock(self._activity)
        if advisor := await self._advisor_line.wait_for_advisor(self.plan.board, self.goal):
            pace = Pace()
            async for _ in follow_history(self._history, advisor, self.warn):
                if not pace.seconds_left:
                    with pace.timing():
                        await self._take_stock(" · judging your games…")
        await self._take_stock("")

    async def _take_stock(self, activity: str) -> None:
        self._cards = await in_background(self._history.cards, self._training.progress)
        self._verdict, self._activity = self._history.verdict(), activity
        self._select(self._list.selected)

    def _select(self, row: int) -> None:
        count = len(self._rows)  # Each habit has a row.
        self.query_one("#card").styles.height = count + _LINES_BESIDE_ROWS
        self._list.styles.max_height = count + 1
        self._list.show(count, row)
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
