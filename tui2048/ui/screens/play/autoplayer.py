"""Plays the best move at a chosen pace, game after game."""

import asyncio
import contextlib
import math
import time
from collections.abc import Callable

from tui2048.db.support.errors import Tui2048Error
from tui2048.game.record import Step
from tui2048.game.tally import Tally
from tui2048.solver.advice.advice import Advice, Advisor
from tui2048.solver.rules.board import Position
from tui2048.storage.saved import Mark
from tui2048.ui.screens.play.consultant import Consultant
from tui2048.ui.screens.play.state import PlayState
from tui2048.ui.services.background import in_background

SPEEDS = (1, 2, 4, 8, 15, 30, 100, 300, 1000, math.inf)
DEFAULT_SPEED = 4
_ANIMATED_SPEED = 8
_WATCHABLE_SPEED = 100
_GAME_OVER_SECONDS = 2.0
_BURST_SECONDS = 0.008
_FRAME_SECONDS = 0.05


class Autoplayer:
    def __init__(
        self,
        state: PlayState,
        consultant: Consultant,
        show: Callable[[Step | None], None],
        speed: float = DEFAULT_SPEED,
    ) -> None:
        """`show` redraws the screen, animating the step if it is given one."""
        self.speed = speed
        self.rate: float | None = None
        """Moves a second, as measured."""
        self.tally = Tally()
        self.expectation: float | None = None
        self.origin: Position | None = None
        """Where each game starts, if not at a random opening."""
        self._state, self._consultant, self._show = state, consultant, show
        self._running = asyncio.Event()
        self._disturbed = asyncio.Event()
        self._plays_whole_game = False
        self._expectation_by: Advisor | None = None
        self._due = self._shown = self._counted_since = 0.0
        self._counted = 0

    @property
    def is_running(self) -> bool:
        return self._running.is_set()

    @property
    def skips_frames(self) -> bool:
        return self.is_running and self.speed >= _WATCHABLE_SPEED

    @property
    def owns_game(self) -> bool:
        """Whether the player has had no hand in the game."""
        return self._state.is_watching and self._plays_whole_game

    def resume(self) -> None:
        if not self._state.is_watching:
            game = self._state.game
            is_usual_start = game.start == self.origin or Mark.EDITED not in self._state.kept.marks
            self._plays_whole_game = not game.steps and is_usual_start
        self._state.is_watching = True
        self._restart_clock()
        self._running.set()

    def pause(self) -> None:
        self._running.clear()
        self._disturbed.set()

    def stop(self) -> None:
        self.pause()
        self._state.is_watching = False

    def reset(self) -> None:
        """Forget the games so far: the next ones are of another kind."""
        self.tally, self.origin = Tally(), None
        self.expectation = self._expectation_by = None

    def change_speed(self, faster: bool) -> None:
        if faster:
            self.speed = min((speed for speed in SPEEDS if speed > self.speed), default=math.inf)
        else:
            self.speed = max((speed for speed in SPEEDS if speed < self.speed), default=SPEEDS[0])
        self._restart_clock()

    def step(self) -> Step | None:
        """Play one move if its advice has come, or after a game's end begin the next."""
        state = self._state
        if self._is_finished():
            state.start(self.origin or state.board, state.goal, give_up=True)
            self._plays_whole_game = True
            return None
        if state.advice is None or state.advice.best is None:
            return None
        state.kept.mark(Mark.AUTOPLAY)
        step = state.play(state.advice.best)
        if self._is_finished() and self._plays_whole_game:
            result = state.has_reached_goal if state.goal else state.game.score
            self.tally.add(result, state.game.score, state.kept.file.path)
        return step

    async def run(self) -> None:
        while await self._running.wait():
            answer = await self._consultant.current_answer()
            await self._learn_expectation()
            if not self.is_running:
                continue
            if not isinstance(answer, Advice) and not self._is_finished():
                self.pause()
                self._show(None)
            elif (wait := self._due - time.monotonic()) > 0:
                self._disturbed.clear()
                with contextlib.suppress(TimeoutError):
                    await asyncio.wait_for(self._disturbed.wait(), wait)
            else:
                self._burst()
                # A real sleep: a key passes through several queues, each needing a turn.
                await asyncio.sleep(0.001)

    def _burst(self) -> None:
        """Play the moves that are due, for no longer than a key can wait."""
        now = began = time.monotonic()
        self._due = max(self._due, began - 2 * _FRAME_SECONDS)
        step = None
        while self.is_running and self._due <= now < began + _BURST_SECONDS:
            step = self.step()
            self._counted += step is not None
            self._due += 1 / self.speed
            if self._is_finished():
                self._linger()
            elif not isinstance(self._consultant.answer_at_once(), Advice):
                break
            now = time.monotonic()
        if now - self._counted_since >= 1:
            self.rate = self._counted / (now - self._counted_since)
            self._counted, self._counted_since = 0, now
        if not self.skips_frames or now - self._shown >= _FRAME_SECONDS:
            self._shown = now
            self._show(step if self.speed <= _ANIMATED_SPEED else None)

    def _linger(self) -> None:
        if not self._plays_whole_game:
            self.pause()
        elif self.speed <= _WATCHABLE_SPEED:
            self._due += _GAME_OVER_SECONDS

    def _is_finished(self) -> bool:
        return self._state.game.is_over or self._state.has_reached_goal

    def _restart_clock(self) -> None:
        self._due = self._counted_since = time.monotonic()
        self._counted, self.rate = 0, None
        self._disturbed.set()

    async def _learn_expectation(self) -> None:
        advisor = self._consultant.advisor
        if advisor and advisor is not self._expectation_by:
            self._expectation_by = advisor
            self.expectation = await in_background(_expected_result, advisor, self.origin)


def _expected_result(advisor: Advisor, origin: Position | None) -> float | None:
    try:
        if origin is None:
            return advisor.new_game_value()
        advice = advisor.advise(origin, origin)
    except (Tui2048Error, OSError):
        return None
    return advice.value if advice.has_values else None
