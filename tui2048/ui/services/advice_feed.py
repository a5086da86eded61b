"""Gets a screen its advice with no key waiting for it, and decides which of it may be shown."""

import asyncio
import functools
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from tui2048.db.support.errors import Tui2048Error
from tui2048.game.aid import Aid
from tui2048.game.game import Game
from tui2048.game.record import Record
from tui2048.review.review import Review, review_game
from tui2048.solver.advice.advice import Advice, Advisor
from tui2048.solver.rules.board import Position
from tui2048.storage.autosave import AutosavedGame
from tui2048.text.terminal import printable
from tui2048.ui.keyboard.keymap import bind, key_prompt
from tui2048.ui.services.background import ReportProgress, in_background, with_progress

HINT_KEY = bind("hint", "i", "hint", tooltip="Show the values of your game's own position")

_BATCH_SECONDS = 0.03
_BATCH_POSITIONS = 256
_QUICK_SECONDS = 0.002


@dataclass(slots=True)
class HintGuard:
    """Keeps the values of a game that can still go on from a player who has not asked for a hint.

    A position's mirror images count as that position.
    """

    playing: AutosavedGame | None
    """The game in progress. Its values can be had, as a hint."""
    unfinished: Position | None = None
    """Where a saved game stands. Its values can be had only by resuming it."""
    can_resume: bool = False
    """Whether the screen has a key, `play_on`, that resumes that saved game."""

    def protect_saved_game(self, end: Position) -> None:
        """Hide the values where a saved game stands, unless it is over."""
        self.unfinished = None if end.is_dead else end

    def hides(self, position: Position) -> bool:
        if game := self._game_at(position):
            return not game.aids
        return self.unfinished is not None and self.unfinished.canonical() == position.canonical()

    def reveal(self, position: Position) -> bool:
        """Whether a position's values may be shown. If so, a game that stands there is aided."""
        if self.hides(position):
            return False
        self.record_hint(position)
        return True

    def excuse(self, position: Position) -> str:
        """What to say in place of a hidden position's values. The screen needs HINT_KEY."""
        if self._game_at(position):
            offer = key_prompt("hint", "i", "see them")
            return f"This is your game, so its values count as a hint. {offer}"
        if self.can_resume:
            return f"No hints here: this game can go on. {key_prompt('play_on', 'p', 'resume it')}"
        return "No hints here: your saved game stands in this position, and can go on."

    def excuse_for_reason(self, position: Position) -> list[str]:
        """What to say in place of an explanation that passes through a hidden position."""
        offer = key_prompt("hint", "i", "see it") if self._game_at(position) else ""
        return ["The reason would be a hint for your game, which can go on.", offer]

    def record_hint(self, position: Position) -> None:
        """Call when a position's values are shown."""
        if self._game_at(position):
            self.mark_aided()

    def mark_aided(self) -> None:
        """Record that the game in progress has had a hint, unless it is over."""
        playing = self.playing
        if playing and Aid.HINTS not in playing.aids and not playing.game.is_over:
            playing.add_aid(Aid.HINTS)
            playing.save()

    def _game_at(self, position: Position) -> AutosavedGame | None:
        playing = self.playing
        if playing and not position.is_dead:
            return playing if playing.game.position.canonical() == position.canonical() else None
        return None


class PlayGuard(HintGuard):
    """The guard of the game's own screen, whose feed wants only the hints that were asked for.

    Drawing one does not mark the game: the player may only be passing through the assistant's
    modes, and autoplay is another aid. The screen calls `mark_aided` once a hint counts.
    """

    def hides(self, position: Position) -> bool:
        return False

    def reveal(self, position: Position) -> bool:
        return True


class AdviceFeed:
    """Asks in a thread about the positions of a review, and files the answers in it.

    A screen draws only what `shown` gives it, so that none can give a hint away by itself.
    """

    def __init__(
        self,
        guard: HintGuard,
        is_wanted: Callable[[], bool] = lambda: True,
        takes_bare_hints: bool = False,
    ) -> None:
        """While `is_wanted` is false, as in an unanswered puzzle, nothing is shown.

        With `takes_bare_hints`, a move with no values will do for an answer, as it does in a game.
        """
        self.guard = guard
        self.advisor: Advisor | None = None
        self._review: Review | None = None
        self._is_wanted, self._takes_bare_hints = is_wanted, takes_bare_hints
        self._has_work = asyncio.Event()
        self._has_answers = asyncio.Event()
        self._is_quick = False

    def use(self, advisor: Advisor | None) -> None:
        """Change advisor, and have everything judged again."""
        self.advisor, self._is_quick = advisor, False
        if self._review:
            self._review.forget_answers()
        self.wake()

    def follow(self, review: Review | None) -> None:
        """Ask about this review's game from now on, or with None about nothing."""
        self._review = review
        self.wake()

    def follow_position(
        self, position: Position, goal: int | None, advice: Advice | None = None
    ) -> None:
        """Ask about one position alone, unless its `advice` is given."""
        review = Review(Game(position), goal)
        if advice:
            review.answers[position] = advice
        self.follow(review)

    def wake(self) -> None:
        """Call when the game has changed."""
        self._has_work.set()

    def answer(self, position: Position) -> Advice | str | None:
        """The advice, or why there is none, or None while it is awaited. It may be hidden."""
        return self._review.answers.get(position) if self._review else None

    def hides(self, position: Position) -> bool:
        return not self._is_wanted() or self.guard.hides(position)

    def shown(self, position: Position) -> Advice | None:
        """The advice that the player may see. A game that stands there then counts as aided."""
        answer = self.answer(position)
        if isinstance(answer, Advice) and self._is_wanted() and self.guard.reveal(position):
            return answer
        return None

    def why_not_shown(self, position: Position) -> str:
        """What to say where `shown` gives nothing. Empty while the answer is awaited."""
        if self.guard.hides(position):
            return self.guard.excuse(position)
        answer = self.answer(position)
        return f"No value here: {printable(answer)}" if isinstance(answer, str) else ""

    async def run(self, on_answers: Callable[[], None]) -> None:
        """Ask, for as long as the screen is open."""
        while await self._has_work.wait():
            self._has_work.clear()
            while self.advisor and self._review:
                if not (wanted := self._review.unanswered(_BATCH_POSITIONS)):
                    break
                # If the review or the advisor changes meanwhile, nothing reads these any more.
                answers, origin = self._review.answers, self._review.game.start
                answers.update(await in_background(self._ask_batch, self.advisor, wanted, origin))
                self._has_answers.set()
                on_answers()

    async def current_answer(self) -> Advice | str:
        """Wait for the answer about whatever position the game is in by then."""
        while not self._review or (answer := self.answer(self._review.game.position)) is None:
            self._has_answers.clear()
            self.wake()
            await self._has_answers.wait()
        return answer

    def answer_at_once(self) -> Advice | str | None:
        """The current answer, asked for in this thread if the advisor's last answers were quick."""
        if self._review is None:
            return None
        answers, game = self._review.answers, self._review.game
        if game.position not in answers and self.advisor and self._is_quick:
            answers.update(self._ask_batch(self.advisor, [game.position], game.start))
        return answers.get(game.position)

    def _ask_batch(
        self, advisor: Advisor, positions: list[Position], origin: Position
    ) -> dict[Position, Advice | str]:
        answers, began = {}, time.perf_counter()
        for position in positions:
            answers[position] = ask(advisor, position, origin if self._takes_bare_hints else None)
            if time.perf_counter() - began > _BATCH_SECONDS:
                break
        self._is_quick = time.perf_counter() - began < _QUICK_SECONDS * len(answers)
        return answers


def ask(advisor: Advisor, position: Position, origin: Position | None = None) -> Advice | str:
    """Advice, or why there is none. A game that began at `origin` makes do with a bare hint."""
    try:
        return advisor.hint(position, origin) if origin else advisor.advise(position)
    except (Tui2048Error, OSError) as error:
        return str(error)


async def review_in_background(
    record: Record,
    advisor: Advisor,
    show_progress: ReportProgress | None = None,
    known: Mapping[Position, Advice | str] | None = None,
) -> Review:
    """`review_game` in a thread, for a screen that shows nothing of a review until it is whole."""
    work = functools.partial(review_game, record, advisor, known=known)
    return await with_progress(work, show_progress)
