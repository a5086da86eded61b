"""Where questions come from: rated puzzles, or the drill of the player's own positions."""

import functools
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import aclosing
from dataclasses import dataclass
from typing import ClassVar

from tui2048.review.cards import Card, Origin, Round, cards_from, merged, when_due
from tui2048.review.certainty import known_regret, sure_regret
from tui2048.review.verdict.losses import phase_of
from tui2048.review.verdict.wording import phase_name
from tui2048.solver.advice.advice import Advice, Advisor
from tui2048.solver.rules.board import Move, Position
from tui2048.solver.tables.source import Source
from tui2048.text.phrases import format_count
from tui2048.text.values import spell_cost
from tui2048.training.plan import Plan
from tui2048.training.progress import Standing, TrainingProgress
from tui2048.training.puzzles import Puzzle, PuzzleFinder
from tui2048.training.rating import format_rating
from tui2048.ui.keyboard.keymap import key_prompt
from tui2048.ui.navigation import OpenDrill
from tui2048.ui.services.advice_feed import ask, review_in_background
from tui2048.ui.services.background import in_background, with_progress
from tui2048.ui.services.history import History, follow_history
from tui2048.ui.services.training import Training


@dataclass(frozen=True, slots=True)
class DrillQuestion:
    position: Position
    advice: Advice
    remark: str
    """Where it comes from. It must not give the answer away."""
    lure: Move | None = None
    """The move to explain the best one against, unless the player chose a wrong one."""

    def accepts(self, move: Move | None) -> bool:
        """A move is wrong only if it surely loses."""
        return move is not None and not sure_regret(self.advice, move)


class QuestionDeck(ABC):
    TITLE: ClassVar[str]

    note = ""
    """What to show while there is no question."""

    @property
    @abstractmethod
    def counts(self) -> dict[str, str]:
        """Figures for the top line, by their labels."""

    @abstractmethod
    async def next_question(self) -> DrillQuestion | None:
        """The next question, or None with the reason in `note`. Raises Tui2048Error or OSError."""

    @abstractmethod
    def answer(self, move: Move | None, is_right: bool) -> str:
        """Record the answer to the last question, and say what follows from it."""

    @property
    def can_remove(self) -> bool:
        return False

    def remove(self) -> None:
        """Never ask the last question again. Only if `can_remove`."""
        raise NotImplementedError


class PuzzleDeck(QuestionDeck):
    TITLE = "Puzzles"

    def __init__(self, plan: Plan, advisor: Advisor, training: Training, welcome: str = "") -> None:
        """`welcome` is said with the first puzzle."""
        self._plan, self._advisor, self._training, self._welcome = plan, advisor, training, welcome
        self._finder: PuzzleFinder | None = None
        self._puzzle: Puzzle | None = None

    @property
    def _standing(self) -> Standing:
        return self._training.progress.standing(self._plan.board)

    @property
    def counts(self) -> dict[str, str]:
        return {
            "Rating": format_rating(self._standing.rating),
            "Streak": str(self._standing.streak),
        }

    async def next_question(self) -> DrillQuestion | None:
        plan, standing = self._plan, self._standing
        self.note = "Looking for a puzzle…"
        # An error ends the finder's games, so it is kept only once it has succeeded.
        finder = self._finder or PuzzleFinder(self._advisor, plan.phase, self._training.new_rng())
        self._finder, target = None, plan.difficulty.target(standing.rating.points)
        puzzle = await with_progress(functools.partial(finder.find, target, standing.recent))
        self._finder, self._puzzle = finder, puzzle
        if puzzle is None:
            offer = key_prompt("next", "enter", "look further")
            self.note = f"The simulated games met no new position with one clear answer. {offer}"
            return None
        phase = phase_name(plan.board, phase_of(puzzle.position))
        remark = self._welcome or f"{phase.capitalize()}. One move is clearly best."
        self._welcome = ""
        return DrillQuestion(puzzle.position, puzzle.advice, remark, puzzle.lure)

    def answer(self, move: Move | None, is_right: bool) -> str:
        puzzle, now, before = self._puzzle, int(time.time()), self._standing.rating
        assert puzzle
        self._training.record(lambda progress: progress.answer_puzzle(puzzle, move, now))
        change = f"{round(self._standing.rating.points) - round(before.points):+}".replace("-", "−")
        rated = f"Theme: {puzzle.theme.lower()}\nDifficulty {puzzle.rating} · rating {change}"
        return rated if is_right else f"{rated}\nIt joins your drill."


class CardDeck(QuestionDeck):
    TITLE = "Drill"

    def __init__(
        self, cards: list[Card], advisor: Advisor, training: Training, warn: Callable[[str], None]
    ) -> None:
        self._advisor, self._training, self._warn = advisor, training, warn
        self._cards = {card.key: card for card in cards}
        self._round = Round(cards, int(time.time()))
        self._asked: Card | None = None

    @property
    def counts(self) -> dict[str, str]:
        return {
            "Done": f"{self._round.done} of {self._round.size}",
            "Missed": str(self._round.missed),
        }

    async def next_question(self) -> DrillQuestion | None:
        if not self._asked:
            self._round = Round(self._cards.values(), int(time.time()))
        while card := self._round.card:
            self._asked = card
            advice = await in_background(ask, self._advisor, card.position)
            if isinstance(advice, str):
                self._warn(advice)
            elif advice.values:
                return DrillQuestion(card.position, advice, _about(card), _past_error(card, advice))
            self._drop(card)
        self._asked, self.note = None, self._about_round()
        return None

    def answer(self, move: Move | None, is_right: bool) -> str:
        asked, now = self._asked, int(time.time())
        assert asked
        card = self._round.answer(is_right, now)
        self._cards[card.key] = card
        self._training.record(lambda progress: progress.answer_card(asked, is_right, now))
        return f"It comes back {when_due(card.due, now) if is_right else 'in this round'}."

    @property
    def can_remove(self) -> bool:
        """A game would only put its position back, unless the cost was a wrong estimate."""
        if (card := self._asked) is None:
            return False
        is_sure = card.cost is not None and card.cost.source is not Source.ESTIMATE
        return card.origin is not Origin.GAME or not is_sure

    def remove(self) -> None:
        card = self._asked
        assert card
        self._drop(card)
        self._training.record(lambda progress: progress.remove_card(card))

    def _drop(self, card: Card) -> None:
        self._round.drop(card)
        del self._cards[card.key]

    def _about_round(self) -> str:
        if not self._cards:
            return "No position is left to ask."
        now, size = int(time.time()), self._round.size
        times = [card.due for card in self._cards.values()]
        if due := sum(due_at <= now for due_at in times):
            what_next = f"{format_count(due, 'more position')} to do."
            offer = key_prompt("next", "enter", "start another round")
        else:
            what_next = f"The next is due {when_due(min(times), now)}."
            offer = key_prompt("next", "enter", "go through them early")
        right = size - self._round.missed
        return f"Round over: {right} of {size} solved at the first try.\n\n{what_next} {offer}"


def _past_error(card: Card, advice: Advice) -> Move | None:
    """A card does not name the move that was played, but its cost tells which."""
    if (cost := card.cost) is None:
        return None
    worse = (move for move in advice.values if move not in advice.best_moves)
    return min(
        worse, key=lambda move: abs((known_regret(advice, move) - cost).number), default=None
    )


def _about(card: Card) -> str:
    if card.origin is Origin.PUZZLE:
        origin = "You missed this puzzle."
    elif card.cost:
        origin = f"This position cost you {spell_cost(card.cost, card.goal)} in a game."
    else:
        origin = "You chose this position."
    past = f"Solved {card.answers - card.misses} of {card.answers} so far."
    return f"{origin} {past}" if card.answers else origin


_JUDGING_SECONDS = 3
"""Seconds spent on games not judged yet, so that a long history does not delay the drill."""


async def gather_cards(
    request: OpenDrill,
    advisor: Advisor,
    progress: TrainingProgress,
    show: Callable[[str], None],
    warn: Callable[[str], None],
) -> list[Card]:
    if not (request.cards or request.records):
        show("Looking for your costliest positions…")
        history = History(advisor.board, advisor.goal)
        deadline = time.monotonic() + _JUDGING_SECONDS
        async with aclosing(follow_history(history, advisor, warn)) as steps:
            async for _ in steps:
                if time.monotonic() > deadline:
                    if cards := await in_background(history.cards, progress):
                        return cards
                    deadline = time.monotonic() + _JUDGING_SECONDS
        return await in_background(history.cards, progress)
    cards = list(request.cards)
    for number, record in enumerate(request.records, 1):
        show(f"Judging game {number} of {len(request.records)}…")
        cards += cards_from(await review_in_background(record, advisor))
    return merged(cards, progress.cards.values())
