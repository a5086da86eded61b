"""Asks the advisor about the game's positions in a thread, so that no key waits for it."""

import asyncio
import time
from collections.abc import Callable

from tui2048.solver.advice.advice import Advice, Advisor
from tui2048.solver.rules.board import Position
from tui2048.ui.screens.play.state import PlayState
from tui2048.ui.services.advisors import ask_for_hint
from tui2048.ui.services.background import in_background

_BATCH_SECONDS = 0.03
_BATCH_POSITIONS = 256
_QUICK_SECONDS = 0.002


class AdviceFetcher:
    def __init__(self, state: PlayState, on_answer: Callable[[], None]) -> None:
        self.advisor: Advisor | None = None
        self._state, self._on_answer = state, on_answer
        self._has_work = asyncio.Event()
        self._has_answers = asyncio.Event()
        self._is_quick = False

    def use(self, advisor: Advisor | None) -> None:
        """Change advisor, and have the whole game judged again."""
        self.advisor, self._is_quick = advisor, False
        self._state.forget_advice()
        self.wake()

    def wake(self) -> None:
        """Call when the position has changed."""
        self._has_work.set()

    async def run(self) -> None:
        while await self._has_work.wait():
            self._has_work.clear()
            while self.advisor and (wanted := self._state.review.unanswered(_BATCH_POSITIONS)):
                # If the game or the advisor changes meanwhile, this review is discarded.
                review = self._state.review
                review.answers |= await in_background(
                    self._ask_batch, self.advisor, wanted, review.game.start
                )
                self._has_answers.set()
                self._on_answer()

    async def current_answer(self) -> Advice | str:
        """Wait for the answer about whatever position is current by then."""
        while (answer := self._state.review.answers.get(self._state.game.position)) is None:
            self._has_answers.clear()
            self.wake()
            await self._has_answers.wait()
        return answer

    def answer_at_once(self) -> Advice | str | None:
        """The current answer, asked for in this thread if the advisor's last answers were quick."""
        review, game = self._state.review, self._state.game
        if game.position not in review.answers and self.advisor and self._is_quick:
            review.answers |= self._ask_batch(self.advisor, [game.position], game.start)
        return review.answers.get(game.position)

    def _ask_batch(
        self, advisor: Advisor, positions: list[Position], origin: Position
    ) -> dict[Position, Advice | str]:
        answers, began = {}, time.perf_counter()
        for position in positions:
            answers[position] = ask_for_hint(advisor, position, origin)
            if time.perf_counter() - began > _BATCH_SECONDS:
                break
        self._is_quick = time.perf_counter() - began < _QUICK_SECONDS * len(answers)
        return answers
