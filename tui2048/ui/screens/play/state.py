"""Everything that the play screen shows, and what the player can do to it. No widgets."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from tui2048.game.aid import Aid
from tui2048.game.daily import today
from tui2048.game.game import Game
from tui2048.game.record import Step, Turn
from tui2048.game.rules import Spawn, slide
from tui2048.game.stopwatch import Stopwatch
from tui2048.review.certainty import known_regret
from tui2048.review.grades import Grade, grade
from tui2048.review.review import Review
from tui2048.review.verdict.verdict import Verdict
from tui2048.review.verdict.wording import phase_to_name
from tui2048.solver.advice.advice import Advice
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board, Move, Position
from tui2048.solver.tables.source import Source
from tui2048.storage.autosave import AutosavedGame
from tui2048.storage.daily import new_daily, resume_daily
from tui2048.storage.scores import BestScores
from tui2048.storage.settings import Assistant
from tui2048.training.plan import nearest_phase
from tui2048.ui.screens.play.aims import Aims
from tui2048.ui.screens.play.timing import Timing
from tui2048.ui.services.advice_feed import AdviceFeed, PlayGuard
from tui2048.ui.services.preferences import Preferences

REACTION_SECONDS = 0.4


@dataclass(frozen=True, slots=True)
class CoachStop:
    move: Move
    grade: Grade
    regret: Value
    began: float
    """When the move was stopped, by the monotonic clock."""

    @staticmethod
    def at(advice: Advice | None, move: Move) -> "CoachStop | None":
        """The stop for a move, or None unless it is known to be a mistake or a blunder."""
        if advice is None or move not in advice.values:
            return None
        found = grade(advice, move)
        if found not in (Grade.MISTAKE, Grade.BLUNDER):
            return None
        return CoachStop(move, found, known_regret(advice, move), time.monotonic())

    @property
    def is_unseen(self) -> bool:
        """A move made this soon was meant for the board after the one that is held back."""
        return time.monotonic() - self.began < REACTION_SECONDS


class PlayState:
    def __init__(
        self,
        autosave: AutosavedGame,
        seed: int | None,
        preferences: Preferences,
        warn: Callable[[str], None],
    ) -> None:
        """`seed` is the seed of `autosave`. Each later game takes the next."""
        self.autosave, self._preferences = autosave, preferences
        self.aims = Aims(self.game)
        self.feed = AdviceFeed(
            PlayGuard(autosave),
            is_wanted=lambda: self.wants_hint and not self.waiting_move,
            takes_bare_hints=True,
        )
        self._source: Source | None = None
        self._stop: CoachStop | None = None
        self.start_review()
        self.thinking = Stopwatch()
        """How long this position has been on screen."""
        self.scores = BestScores(warn)
        self.timing = Timing(autosave, self.scores, self.thinking)
        self.assistant = Assistant.OFF
        self.is_autoplay = False
        """Whether autoplay has the game, running or paused."""
        self.waiting_move: Move | None = None
        """In play along, the move whose new tile is still to be entered."""
        self.just_made: int | None = None
        """A goal that a move has made, until the player is told."""
        self.is_new_best = False
        self.verdict: Verdict | None = None
        """The verdict on the finished game, once it is worked out."""
        self.table_problem: str | None = None
        """Why the table could not be built or opened."""
        self._seed = seed
        self._hinted: Position | None = None
        self._unsaved: list[AutosavedGame] = []
        """Games that were left while the disk refused them."""

    @property
    def game(self) -> Game:
        return self.autosave.game

    @property
    def board(self) -> Board:
        return self.game.start.board

    @property
    def goal(self) -> int | None:
        """What the figures on screen are for. Once the game's goal is made, it is another."""
        return self.aims.current.goal

    @property
    def is_along(self) -> bool:
        return Aid.ALONG in self.autosave.aids

    @property
    def shows_details(self) -> bool:
        """Autoplay is watched for its figures, so it always has them."""
        return self._preferences.settings.details or self.is_autoplay

    @property
    def shows_clock(self) -> bool:
        return self._preferences.settings.clock and not (self.is_autoplay or self.is_along)

    @property
    def streak(self) -> int:
        """In a daily game, the streak as of its day. Otherwise 0."""
        return self.scores.streak(self.autosave.day) if self.autosave.day else 0

    @property
    def afterstate(self) -> Position | None:
        """The board after `waiting_move`."""
        slid = slide(self.game.position, self.waiting_move) if self.waiting_move else None
        return slid.afterstate if slid else None

    @property
    def advice(self) -> Advice | None:
        return self.review.advice(self.game.position)

    @property
    def best_score(self) -> int:
        return max(self.game.score, self.scores.get(self.board, bool(self.autosave.aids)))

    @property
    def has_reached_goal(self) -> bool:
        """Whether the game's own goal is made, whatever it is played for now."""
        return self.game.position.has_made(self.game.goal)

    @property
    def is_aimless(self) -> bool:
        """Whether the goal is made, and the game has gone on to no other aim."""
        return self.game.position.has_made(self.goal)

    @property
    def phase_to_train(self) -> int | None:
        """The finished game's weakest phase, if it has one."""
        weakest = phase_to_name(self.verdict) if self.verdict else None
        return nearest_phase(self.board, self.game.goal, weakest)

    @property
    def wants_hint(self) -> bool:
        always = self.assistant is Assistant.HINT or self.is_autoplay
        return (always or self._hinted == self.game.position) and not self.game.is_over

    @property
    def is_assisted(self) -> bool:
        return self.assistant is not Assistant.OFF or self.wants_hint

    @property
    def source(self) -> Source | None:
        """The source of the numbers on screen. While advice is awaited, the previous one."""
        if (advice := self.advice) and not advice.is_beyond_table:
            # A dead position's value of 0 is exact, but the game's totals may not be.
            moments = self.review.moments if self.game.is_over else []
            self._source = moments[-1].totals.source if moments else advice.source
        return self._source

    def start_review(self) -> None:
        """Judge the game afresh, for the current aim."""
        self._source = self._stop = None
        self.review: Review = Review(self.game, *self.aims.current)
        self.feed.follow(self.review)

    def follow_aim(self) -> None:
        self.aims.follow_game()
        if (self.review.goal, self.review.since) != self.aims.current:
            self.start_review()

    @property
    def hint(self) -> Advice | None:
        """The advice that the player can see."""
        return self.feed.shown(self.game.position)

    def ask_for_hint(self) -> None:
        self._hinted = self.game.position

    def record_hint(self) -> None:
        """Record the aid if a hint is on screen. Autoplay is recorded as a separate aid."""
        if self.hint and not self.is_autoplay:
            self.feed.guard.mark_aided()

    @property
    def is_coaching(self) -> bool:
        return self.assistant is Assistant.COACH and not self.wants_hint

    @property
    def stop(self) -> CoachStop | None:
        """The move that the coach holds back, until the player has a hint or plays."""
        return self._stop if self.is_coaching else None

    def choose(self, move: Move, stop_at_mistakes: bool) -> Step | None:
        """Play the player's move, unless the coach stops it."""
        if self.waiting_move or (self.stop and self.stop.is_unseen):
            return None
        if stop_at_mistakes and self.is_coaching and (stop := CoachStop.at(self.advice, move)):
            self._stop = stop
            self.feed.guard.mark_aided()
            return None
        return self.play(move)

    def play_anyway(self) -> Step | None:
        return self.play(self.stop.move) if self.stop else None

    def play(self, move: Move, by_hand: bool = True) -> Step | None:
        """Only a move that the player chose, and played here, has a thinking time."""
        self.record_hint()
        if self.is_along:
            if not self.waiting_move and move in self.game.legal_moves:
                self.waiting_move, self._stop = move, None
            return None
        time_ms = self.thinking.milliseconds if by_hand else None
        return self._after_move(self.autosave.play(move, time_ms))

    def put_tile(self, spawn: Spawn) -> Step | None:
        move = self.waiting_move
        return self._after_move(self.autosave.play_turn(Turn(move, spawn))) if move else None

    def redo(self) -> Step | None:
        self.record_hint()
        return self._after_move(self.autosave.redo())

    def undo(self) -> Step | None:
        """A move not yet played goes first. In play along, a tile goes before its move."""
        was_unplayed = self.stop or self.waiting_move
        self._stop = self.waiting_move = None
        if was_unplayed:
            return None
        self.is_new_best = False
        if step := self.autosave.undo():
            self.thinking.restart()
            self.waiting_move = step.turn.move if self.is_along else None
        return step

    def new_game(
        self, start: Board | Position, goal: int | None, is_along: bool = False
    ) -> AutosavedGame:
        self._seed = None if self._seed is None else self._seed + 1
        return AutosavedGame.new(start, self._seed, goal, is_along)

    def daily_game(self, board: Board, goal: int | None, has_one_table: bool) -> AutosavedGame:
        """The try that is under way, for whatever goal its table allows, or else a new one."""
        day = today()
        for held in (self.autosave, *self._unsaved):
            if (held.day, held.game.start.board) == (day, board) and not held.game.is_over:
                return held
        resumed = resume_daily(board, day, goal if has_one_table else "any")
        return resumed or new_daily(board, day, goal, self.scores)

    def held_game(self, path: Path) -> AutosavedGame | None:
        """The game of this file, if it is in memory, where it may be ahead of the disk."""
        return next((one for one in (self.autosave, *self._unsaved) if one.file.path == path), None)

    def switch_to(self, autosave: AutosavedGame, give_up: bool, autoplay_owned_it: bool) -> None:
        """Leave this game, which autoplay may have played alone, for another."""
        self._unsaved = [one for one in self._unsaved if one is not autosave]
        self.leave(give_up or autoplay_owned_it)
        if self.autosave.file.problem and not autoplay_owned_it:
            # Keep it claimed, so that no other instance appends to what it has written so far.
            self.autosave.file.claim()
            self._unsaved.append(self.autosave)
        source = (
            self._source
            if (autosave.game.start.board, autosave.game.goal) == (self.board, self.goal)
            else None
        )
        self.autosave = self.feed.guard.playing = autosave
        self.is_new_best = False
        self._hinted = self.waiting_move = None
        self.aims = Aims(self.game)
        self.timing = Timing(autosave, self.scores, self.thinking)
        self.start_review()
        self._source = source  # So that the title does not flicker between games of one kind.
        self.thinking.restart()

    def save(self) -> None:
        for autosave in list(self._unsaved):
            autosave.save()
            if not autosave.file.problem:
                autosave.close()
                self._unsaved.remove(autosave)
        self.autosave.save()

    def leave(self, give_up: bool) -> None:
        self._record_score()
        self.save()
        self.autosave.close(give_up)

    def _after_move(self, step: Step | None) -> Step | None:
        if step:
            self._stop = self.waiting_move = None
            self.thinking.restart()
            if step.after.has_made(self.goal) and not step.before.has_made(self.goal):
                self.just_made = self.goal
            if max(step.after.tiles) > max(step.before.tiles):
                self.timing.note_times()
            if self.game.is_over:
                self.is_new_best = self._record_score()
        return step

    def _record_score(self) -> bool:
        aids, day, score = self.autosave.aids, self.autosave.day, self.game.score
        if day and self.game.is_over and Aid.AUTOPLAY not in aids:
            self.scores.note_daily(self.board, day, score)
        is_best = Aid.PLAYOUT not in aids and self.scores.record(self.board, bool(aids), score)
        self.scores.save()
        return is_best
