"""Asks for the best move, and explains it. A deck supplies the questions: puzzles, or the drill."""

from dataclasses import dataclass
from typing import ClassVar

from rich.text import Text
from textual.binding import BindingType
from textual.containers import Vertical

from tui2048.db.support.errors import Tui2048Error
from tui2048.review.certainty import known_regret
from tui2048.review.grades import Grade, grade, grade_name
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.rules.board import Move, Position
from tui2048.text.phrases import format_title_facts
from tui2048.text.terminal import printable
from tui2048.ui.base.board_screen import BoardScreen
from tui2048.ui.base.study_screen import StudyScreen
from tui2048.ui.help_page import TRAINING_TERMS, VALUE_TERMS, HelpPage
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.navigation import WHY_KEY, OpenDrill, OpenPuzzles, OpenSideLine, OpenWhy, StartGame
from tui2048.ui.palette import Palette
from tui2048.ui.screens.drill.decks import (
    CardDeck,
    DrillQuestion,
    PuzzleDeck,
    QuestionDeck,
    gather_cards,
)
from tui2048.ui.services.advice_feed import AdviceFeed, HintGuard
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.services.background import in_background
from tui2048.ui.services.preferences import Preferences
from tui2048.ui.services.training import Training
from tui2048.ui.widgets.drawn import MoveChosen
from tui2048.ui.widgets.move_bars import MoveBars
from tui2048.ui.widgets.text_block import TextBlock, title_line


@dataclass(frozen=True, slots=True)
class Attempt:
    move: Move | None
    """The player's move, or None if they gave up."""
    outcome: str
    """What follows from the attempt, in words."""


def about_question(question: DrillQuestion, warning: str, palette: Palette) -> Text:
    remark = (warning, palette.warning) if warning else (question.remark, palette.muted)
    return Text.assemble(("Which move is best?\n", "bold"), remark)


def about_answer(question: DrillQuestion, answer: Attempt, palette: Palette) -> Text:
    advice, move = question.advice, answer.move
    best = " or ".join(advice.best_moves)
    if move in advice.best_moves:
        title = Text(f"✓ Correct: {best} is best", palette.good)
    elif question.accepts(move):
        title = Text("✓ Too close for an estimate to call", palette.good)
    elif move is None:
        title = Text(f"✗ The best move is {best}", palette.bad)
    else:
        title = Text(f"✗ {_name_of_error(question, move)}: {best} is best", palette.bad)
    title.stylize("bold")
    return Text.assemble(title, "\n", (answer.outcome, palette.muted))


def _name_of_error(question: DrillQuestion, move: Move) -> str:
    name = grade_name(grade(question.advice, move), known_regret(question.advice, move))
    return "Close" if name == Grade.GOOD else name.capitalize()


_NOTHING_TO_DRILL = "No mistake of yours to drill yet, so here are puzzles."
_COUNTS_AS_HINT = "Your game stands here, so the answer counts as a hint."


class DrillScreen(StudyScreen, BoardScreen):
    KEY_SCOPE = "drill"
    HELP_PAGE = HelpPage(
        "Puzzles and the drill",
        "Find the best move; any move that ties for best is correct. After the answer, play any "
        "move to try it out.",
        (*TRAINING_TERMS, *VALUE_TERMS),
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        bind("next", "enter,space", "next", "next", "The next position", shown_as="enter"),
        bind("answer.left", "left,a,h", "answer('left')", "move", "Left", shown_as="←↑↓→"),
        bind("answer.right", "right,d,l", "answer('right')", tooltip="Right"),
        bind("answer.up", "up,w,k", "answer('up')", tooltip="Up"),
        bind("answer.down", "down,s,j", "answer('down')", tooltip="Down"),
        bind("give_up", "x", "give_up", "show answer", "Show the answer, which counts as a miss"),
        WHY_KEY,
        bind("play_on", "p", "play_on", "play on", "Start a game from this position"),
        bind("remove", "delete", "remove", "remove", "Take it out of the drill", shown_as="del"),
    ]

    def __init__(
        self,
        request: OpenDrill | OpenPuzzles,
        advisors: Advisors,
        preferences: Preferences,
        training: Training,
        guard: HintGuard,
    ) -> None:
        self.plan = plan = request.plan
        feed = AdviceFeed(guard, is_wanted=lambda: self.answer is not None)
        super().__init__(Position.empty(plan.board), plan.goal, advisors, preferences, feed)
        self.deck: QuestionDeck | None = None
        self.question: DrillQuestion | None = None
        self.answer: Attempt | None = None
        self._request, self._training = request, training
        self._advisor: Advisor | None = None
        self._is_busy = True
        self._note = ""
        self._reason: tuple[str, ...] = ()
        self._bars = MoveBars()
        self._reason_block = TextBlock(self._reason_lines, id="reason")
        message = TextBlock(self._message, id="message")
        self.panel = Vertical(message, self._bars, self._reason_block, id="panel")

    def draw_title(self, width: int) -> Text:
        facts = format_title_facts(self.plan.board, self.goal)
        if self.question:
            facts += f" · {self.question.advice.source}"
        title, counts = (self.deck.TITLE, self.deck.counts) if self.deck else ("Training", {})
        return title_line(title, facts, counts, self.palette, width)

    def _message(self, width: int) -> list[Text]:
        if self.question and self.answer:
            text = about_answer(self.question, self.answer, self.palette)
        elif self.question:
            warning = _COUNTS_AS_HINT if self.feed.guard.hides(self.question.position) else ""
            text = about_question(self.question, warning, self.palette)
        else:
            text = Text(self._note or (self.deck.note if self.deck else ""))
        return self._wrap(text, width)

    def _reason_lines(self, width: int) -> list[Text]:
        """As many whole sentences as fit. The why screen has them all."""
        sentences = list(self._reason)
        lines = self._wrap(Text(" ".join(sentences)), width)
        while len(lines) > self._reason_block.size.height and len(sentences) > 1:
            sentences.pop()
            lines = self._wrap(Text(" ".join([*sentences, "…"])), width)
        return lines

    def _wrap(self, text: Text, width: int) -> list[Text]:
        return list(text.wrap(self.app.console, width))

    def on_mount(self) -> None:
        self.run_exclusive(self._load)

    def fit_panel(self, lines: int) -> None:
        self.set_class(lines >= 22, "-roomy")
        self.set_class(lines < 14, "-cramped")

    def advisor_changed(self, advisor: Advisor) -> None:
        """A deck keeps its first advisor, and each of its questions comes with the advice."""

    async def _load(self) -> None:
        await self._training.reload()
        self._advisor = await self.advisor_line.wait_for_advisor(self.plan.board, self.goal)
        if self._advisor is None:
            self._show_note("There is no table to judge with.")
            return
        try:
            self.deck = await self._choose_deck(self._advisor)
        except (Tui2048Error, OSError) as error:
            self._show_note(printable(str(error)))
        else:
            await self._next_question(self.deck)

    async def _choose_deck(self, advisor: Advisor) -> QuestionDeck:
        request, training = self._request, self._training
        if isinstance(request, OpenPuzzles):
            return PuzzleDeck(self.plan, advisor, training)
        cards = await gather_cards(request, advisor, training.progress, self._show_note, self.warn)
        if cards:
            return CardDeck(cards, advisor, training, self.warn)
        return PuzzleDeck(self.plan, advisor, training, welcome=_NOTHING_TO_DRILL)

    async def _next_question(self, deck: QuestionDeck) -> None:
        self._note = ""
        self.call_later(self._show)  # By then the deck has said what it is doing.
        try:
            self.question = await deck.next_question()
        except (Tui2048Error, OSError) as error:
            self._note = printable(str(error))
        if self.question:
            self.feed.follow_position(self.question.position, self.goal, self.question.advice)
        self._is_busy = False
        self._show()

    def _show_note(self, note: str) -> None:
        self._note = note
        self._show()

    def _show(self) -> None:
        question, answer, width = self.question, self.answer, self.board_view.position.width
        self.board_view.show(question.position if question else self.board_view.position)
        if question:
            played = answer.move if answer else None
            if advice := self.show_advice(self._bars, question.position, played):
                self.board_view.show_arrows(advice.best_moves, played)  # Every right answer.
        if self.board_view.position.width != width:
            self.fit()
        self.set_class(answer is not None, "-answered")
        self.refresh_bindings()
        self.redraw_text()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        has_question = self.question is not None
        is_asking = has_question and self.answer is None
        return {
            "answer": has_question,
            "play_on": has_question,
            "give_up": is_asking,
            "why": self.answer is not None,
            "next": not (is_asking or self._is_busy),
            "remove": has_question and self.deck is not None and self.deck.can_remove,
        }.get(action, True)

    def on_move_chosen(self, event: MoveChosen) -> None:
        if self.question:
            self.action_answer(event.move)

    def action_answer(self, move: str) -> None:
        assert self.question
        if Move(move) not in self.question.advice.values:
            self.app.clear_notifications()
            self.notify(f"Nothing moves {move} here.", timeout=2)
        elif self.answer:
            self.navigate(OpenSideLine(self.question.position, self.goal, Move(move)))
        else:
            self._record_answer(Move(move))

    def action_give_up(self) -> None:
        self._record_answer(None)

    def _record_answer(self, move: Move | None) -> None:
        assert self.question and self.deck
        self.feed.guard.record_hint(self.question.position)
        self.answer = Attempt(move, self.deck.answer(move, self.question.accepts(move)))
        self._show()
        self.run_exclusive(self._explain, self.question)

    @property
    def _rival(self) -> Move | None:
        """The move that the best one is explained against."""
        assert self.question and self.answer
        move = self.answer.move
        return self.question.lure if move in (None, *self.question.advice.best_moves) else move

    async def _explain(self, question: DrillQuestion) -> None:
        assert self._advisor
        reason = await in_background(_reason, self._advisor, question.position, self._rival)
        habit = self._request.habit if isinstance(self._request, OpenDrill) else ""
        self._reason = (f"Habit: {habit}.", *reason) if habit else reason
        self.redraw_text()

    def action_why(self) -> None:
        assert self.question and self.answer
        self.navigate(
            OpenWhy(self.question.position, self.goal, self.answer.move, rival=self._rival)
        )

    def action_next(self) -> None:
        assert self.deck
        self.question, self.answer, self._reason, self._is_busy = None, None, (), True
        self.run_exclusive(self._next_question, self.deck)

    def action_remove(self) -> None:
        assert self.deck
        self.deck.remove()
        self.action_next()

    def action_play_on(self) -> None:
        assert self.question
        self.navigate(StartGame(self.question.position, self.goal))


def _reason(advisor: Advisor, position: Position, rival: Move | None) -> tuple[str, ...]:
    # Imported in the thread, because it loads kernels.
    from tui2048.review.why.explain import explain

    try:
        comparison = explain(advisor, position).against(rival)
    except (Tui2048Error, OSError) as error:
        return (f"This cannot be explained: {printable(str(error))}.",)
    return comparison.sentences if comparison else ()
