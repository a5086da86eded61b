"""Asks for the best move in the positions that cost the player most."""

import asyncio
import functools
import time
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical

from tui2048.db.support.errors import Tui2048Error
from tui2048.review.cards import Card, Round, cards_from, merged
from tui2048.review.review import review_game
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.rules.board import DEFAULT_BOARD, Move, Position
from tui2048.storage.drill_progress import load_progress, update_progress
from tui2048.storage.reviews import PastGame
from tui2048.ui.base.advisor_line import AdvisorLine
from tui2048.ui.base.review_screen import ReviewScreen
from tui2048.ui.help_page import VALUE_TERMS, HelpPage
from tui2048.ui.navigation import WHY_KEY, OpenDrill, OpenSideLine, OpenWhy, StartGame
from tui2048.ui.screens.drill import text as drill_text
from tui2048.ui.screens.drill.text import Question
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.services.background import with_progress
from tui2048.ui.services.past_games import judge_past_games, read_past_games
from tui2048.ui.services.preferences import Preferences
from tui2048.ui.widgets.board import BoardView
from tui2048.ui.widgets.drawn import MoveChosen
from tui2048.ui.widgets.key_bar import KeyBar
from tui2048.ui.widgets.move_bars import MoveBars
from tui2048.ui.widgets.text_block import TextBlock

_JUDGING_SECONDS = 3
"""Seconds spent on games not judged yet, so that a long history does not delay the drill."""


class DrillScreen(ReviewScreen):
    HELP_PAGE = HelpPage(
        "Drill",
        "These are the positions that cost you most. Find the best move; any move that ties for "
        "best counts. One that you miss returns in the same round and again tomorrow. One that "
        "you know stays away for longer each time. After the answer, play any move to try it out.",
        VALUE_TERMS,
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,a,h", "answer('left')", "move", key_display="←→↑↓", tooltip="Left"),
        Binding("right,d,l", "answer('right')", show=False, tooltip="Right"),
        Binding("up,w,k", "answer('up')", show=False, tooltip="Up"),
        Binding("down,s,j", "answer('down')", show=False, tooltip="Down"),
        Binding("x", "give_up", "show answer", tooltip="Show the answer, which counts as a miss"),
        Binding("enter,space", "next", "next", key_display="enter", tooltip="The next position"),
        WHY_KEY,
        Binding("p", "play_on", "play on", tooltip="Start a game from this position"),
    ]

    def __init__(self, request: OpenDrill, advisors: Advisors, preferences: Preferences) -> None:
        super().__init__(request.goal)
        self.board = request.board
        self._records, self._cards = request.records, list(request.cards)
        self.round: Round | None = None
        self.question: Question | None = None
        self._note = "Looking for your costliest positions…"
        self._advisor: Advisor | None = None
        self._is_saving = True
        self._board_view = BoardView(Position.empty(self.board or DEFAULT_BOARD), preferences)
        self._bars = MoveBars()
        self._advisor_line = AdvisorLine(advisors)

    def compose(self) -> ComposeResult:
        yield TextBlock(self._header, id="header")
        with Horizontal(id="middle"):
            yield self._board_view
            with Vertical(id="panel"):
                yield TextBlock(self._message, id="message")
                yield self._bars
        yield self._advisor_line
        yield KeyBar()

    def _header(self, width: int) -> list[Text]:
        palette = self.palette
        return [drill_text.header(self.board, self.goal, self.question, self.round, palette, width)]

    def _message(self, width: int) -> list[Text]:
        palette = self.palette
        if self.question:
            text = drill_text.about_question(self.question, palette)
        elif self.round and not self.round.card:
            text = drill_text.about_round(self.round, self._cards, palette)
        else:
            text = Text(self._note)
        return list(text.wrap(self.app.console, width))

    def on_mount(self) -> None:
        self.run_worker(self._load(), exclusive=True)

    async def _load(self) -> None:
        try:
            await self._gather_cards()
        except (Tui2048Error, OSError) as error:
            self.warn(str(error))
        if self._advisor and self._cards:
            self.round = Round(self._cards, int(time.time()))
            await self._next_question()
        else:
            self._show_note(
                drill_text.NOTHING_TO_PRACTISE
                if self._advisor
                else "There is no table to judge with."
            )

    async def _gather_cards(self) -> None:
        practised = await asyncio.to_thread(self._load_practised)
        games = []
        uses_history = not (self._cards or self._records)
        if uses_history:
            async for batch in read_past_games(lambda _: self.goal, self.warn):
                games += batch
        boards = [game.board for game in games] + [card.position.board for card in practised]
        self.board = board = self.board or next(iter(boards), DEFAULT_BOARD)
        self._board_view.show(Position.empty(board))
        if self.goal is not None:
            board.check_goal(self.goal)
        self._advisor = advisor = await self._advisor_line.wait_for_advisor(board, self.goal)
        if advisor is None:
            return
        cards = await self._cards_of([game for game in games if game.board == board], advisor)
        for number, record in enumerate(self._records, 1):
            self._show_note(f"Judging game {number} of {len(self._records)}…")
            cards += cards_from(
                await with_progress(functools.partial(review_game, record, advisor))
            )
        if uses_history:
            cards += (card for card in practised if card.position.board == board)
        self._cards = merged(self._cards + cards, practised)

    async def _cards_of(self, games: list[PastGame], advisor: Advisor) -> list[Card]:
        findings = {game.path: game.findings for game in games}
        deadline = time.monotonic() + _JUDGING_SECONDS
        async for game in judge_past_games(games, advisor, self.warn):
            findings[game.path] = game.findings
            if time.monotonic() > deadline and game.findings and game.findings.cards:
                break
        return [card for found in findings.values() if found for card in found.cards]

    def _load_practised(self) -> list[Card]:
        try:
            return [card for card in load_progress().cards.values() if card.goal == self.goal]
        except (Tui2048Error, OSError) as error:
            self._stop_saving(error)
            return []

    def _stop_saving(self, error: Exception) -> None:
        self._is_saving = False
        self.warn(f"Progress is not being saved: {error}")

    def _show_note(self, note: str) -> None:
        self._note = note
        self._show()

    async def _next_question(self) -> None:
        assert self.round and self._advisor
        self.question = None
        while (card := self.round.card) and not self.question:
            try:
                advice = await asyncio.to_thread(self._advisor.advise, card.position)
                self.question = Question(card, advice) if advice.values else None
            except (Tui2048Error, OSError) as error:
                self.warn(str(error))
            if not self.question:
                self.round.drop(card)
        self._show()

    def _show(self) -> None:
        question = self.question
        if question and question.answered:
            self._board_view.show(question.card.position, question.advice.best_moves, question.move)
            self._bars.show(question.advice, self.goal, question.move)
        else:
            self._board_view.show(question.card.position if question else self._board_view.position)
            self._bars.clear()
        self.refresh_bindings()
        self.refresh_text()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        is_asking = self.question is not None and not self.question.answered
        if action == "answer":
            return self.question is not None
        if action == "give_up":
            return is_asking
        if action == "why":
            return self.question is not None and not is_asking
        if action == "next":
            return self.round is not None and not is_asking
        return action != "play_on" or self.question is not None

    def on_move_chosen(self, event: MoveChosen) -> None:
        if self.check_action("answer", ()):
            self.action_answer(event.move)

    def action_answer(self, move: str) -> None:
        assert self.question
        if Move(move) not in self.question.advice.values:
            self.app.clear_notifications()
            self.notify(f"Nothing moves {move} here.", timeout=2)
        elif self.question.answered:
            self.navigate(OpenSideLine(self.question.card.position, self.goal, Move(move)))
        else:
            self._record_answer(Move(move))

    def action_why(self) -> None:
        assert self.question
        self.navigate(OpenWhy(self.question.card.position, self.goal, self.question.move))

    def action_give_up(self) -> None:
        self._record_answer(None)

    def _record_answer(self, move: Move | None) -> None:
        assert self.question and self.round
        asked, is_right = self.question.card, move in self.question.advice.best_moves
        now = int(time.time())
        card = self.round.answer(is_right, now)
        self.question = Question(card, self.question.advice, answered=True, move=move)
        self._cards = merged(self._cards, [*self._cards, card])
        self._show()
        try:
            if self._is_saving:
                update_progress(lambda progress: progress.answer_card(asked, is_right, now))
        except (Tui2048Error, OSError) as error:
            self._stop_saving(error)

    async def action_next(self) -> None:
        if self.question is None:
            self.round = Round(self._cards, int(time.time()))
        await self._next_question()

    def action_play_on(self) -> None:
        assert self.question
        self.navigate(StartGame(self.question.card.position, self.goal))
