"""Plays the best move at a chosen speed, game after game."""

import asyncio
import contextlib
import math
import time
from collections.abc import Callable

from tui2048.db.support.errors import Tui2048Error
from tui2048.game.aid import Aid
from tui2048.game.record import Step
from tui2048.game.running_mean import RunningMean
from tui2048.solver.advice.advice import Advice, Advisor
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Position
from tui2048.storage.autoplay_games import AutoplayGames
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
        show: Callable[[Step | None], None],
        speed: float = DEFAULT_SPEED,
    ) -> None:
        """`show` redraws the screen, animating the step if it is given one."""
        self.speed = speed
        self.rate: float | None = None
        """Moves per second, as measured."""
        self.results = RunningMean()
        """The mean of the games that it played whole: their scores, or with a goal 1 or 0."""
        self.expectation: Value | None = None
        self.origin: Position | None = None
        """Where each game starts, if not at a random opening."""
        self._state, self._feed, self._show = state, state.feed, show
        self._saved_games = AutoplayGames()
        self._running = asyncio.Event()
        self._schedule_changed = asyncio.Event()
        self._plays_whole_game = False
        self._expectation_advisor: Advisor | None = None
        self._next_move_at = 0.0
        """When the next move is to be played, by the monotonic clock."""
        self._shown_at = self._counted_since = 0.0
        self._moves_counted = 0

    @property
    def is_running(self) -> bool:
        return self._running.is_set()

    @property
    def skips_frames(self) -> bool:
        return self.is_running and self.speed >= _WATCHABLE_SPEED

    @property
    def owns_game(self) -> bool:
        """Whether autoplay has made every move of the game."""
        return self._state.is_autoplay and self._plays_whole_game

    @property
    def can_go_on(self) -> bool:
        """False in a player's game with nothing to play for: it is not over, so it must stay."""
        return self.owns_game or self._state.game.is_over or not self._state.is_aimless

    def resume(self) -> None:
        if not self._state.is_autoplay:
            game, aids = self._state.game, self._state.autosave.aids
            is_usual_start = game.start == self.origin if self.origin else Aid.EDITED not in aids
            is_untouched = not game.steps and Aid.UNDO not in aids
            is_daily = self._state.autosave.day is not None  # Its file must stay, as a first try.
            self._plays_whole_game = is_untouched and is_usual_start and not is_daily
        self._state.is_autoplay = True
        self._restart_clock()
        self._running.set()

    def pause(self) -> None:
        self._running.clear()
        self._schedule_changed.set()

    def stop(self) -> None:
        self.pause()
        self._state.is_autoplay = False

    def reset(self) -> None:
        """Clear the results, because the next games have another board, goal or start."""
        self.results = RunningMean()
        self._saved_games = AutoplayGames()
        self.origin = None
        self.expectation = self._expectation_advisor = None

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
            if self.can_go_on:
                self._start_next_game()
            return None
        if state.advice is None or state.advice.best is None:
            return None
        state.autosave.add_aid(Aid.AUTOPLAY)
        step = state.play(state.advice.best, by_hand=False)
        if self._is_finished() and self._plays_whole_game:
            result = state.has_reached_goal if state.goal else state.game.score
            self.results.add(result)
        return step

    def _start_next_game(self) -> None:
        state, left, last_aim = self._state, self._state.autosave, self._state.goal
        following = state.new_game(self.origin or state.board, state.game.goal)
        state.switch_to(following, give_up=False, autoplay_owned_it=self.owns_game)
        # Not at the game's end: until it is left, the player can undo and make it their own.
        if self.owns_game:
            self._saved_games.add(left.game.score, left.file.path)
        self._plays_whole_game = True
        if state.goal != last_aim:
            self._show(None)  # The advisor must change before the next move.

    async def run(self) -> None:
        while await self._running.wait():
            answer = await self._feed.current_answer()
            await self._update_expectation()
            if not self.is_running:
                continue
            if not isinstance(answer, Advice) and not self._is_finished():
                self.pause()
                self._show(None)
            elif (wait := self._next_move_at - time.monotonic()) > 0:
                self._schedule_changed.clear()
                with contextlib.suppress(TimeoutError):
                    await asyncio.wait_for(self._schedule_changed.wait(), wait)
            else:
                self._play_due_moves()
                # sleep(0) is too short: a key passes through several queues, one per loop turn.
                await asyncio.sleep(0.001)

    def _play_due_moves(self) -> None:
        """Play the moves that are due, for at most _BURST_SECONDS, so that keys stay quick."""
        now = began = time.monotonic()
        self._next_move_at = max(self._next_move_at, began - 2 * _FRAME_SECONDS)
        step = None
        while self.is_running and self._next_move_at <= now < began + _BURST_SECONDS:
            step = self.step()
            if step:
                self._moves_counted += 1
            self._next_move_at += 1 / self.speed
            if self._is_finished():
                self._wait_at_game_end()
            elif not isinstance(self._feed.answer_at_once(), Advice):
                break
            now = time.monotonic()
        if now - self._counted_since >= 1:
            self.rate = self._moves_counted / (now - self._counted_since)
            self._moves_counted, self._counted_since = 0, now
        if not self.skips_frames or now - self._shown_at >= _FRAME_SECONDS:
            self._shown_at = now
            self._show(step if self.speed <= _ANIMATED_SPEED else None)

    def _wait_at_game_end(self) -> None:
        if not self._plays_whole_game:
            self.pause()
        elif self.speed <= _WATCHABLE_SPEED:
            self._next_move_at += _GAME_OVER_SECONDS

    def _is_finished(self) -> bool:
        return self._state.game.is_over or self._state.is_aimless

    def _restart_clock(self) -> None:
        self._next_move_at = self._counted_since = time.monotonic()
        self._moves_counted, self.rate = 0, None
        self._schedule_changed.set()

    async def _update_expectation(self) -> None:
        advisor = self._feed.advisor
        if advisor and advisor is not self._expectation_advisor:
            self._expectation_advisor = advisor
            expectation = await in_background(_expected_result, advisor, self.origin)
            if advisor is self._expectation_advisor:  # Else the games have changed meanwhile.
                self.expectation = expectation


def _expected_result(advisor: Advisor, origin: Position | None) -> Value | None:
    try:
        if origin is None:
            return advisor.value_of_new_game()
        advice = advisor.advise(origin, origin)
    except (Tui2048Error, OSError):
        return None
    return advice.best_value if advice.has_values else None
