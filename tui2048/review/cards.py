"""Positions to practise, scheduled by spaced repetition."""

import dataclasses
import functools
import math
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias

from tui2048.review.judgement import ReviewedMove
from tui2048.review.review import Review
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Position
from tui2048.solver.tables.source import Source

CardKey: TypeAlias = tuple[Position, int | None]

_ROUND_SIZE = 15
_CARDS_PER_GAME = 10
SECONDS_PER_DAY = 86_400
_DAYS_BY_LEVEL = (0, 1, 4, 10, 30, 90)
_CARDS_BEFORE_RETURN = 3


class Origin(StrEnum):
    """How a position came into the drill."""

    GAME = "game"
    PUZZLE = "puzzle"
    CHOSEN = "chosen"


@dataclass(frozen=True)
class Card:
    position: Position
    """It is in the orientation that it had in the game, so that the player recognises it."""
    goal: int | None
    cost: Value | None
    """The regret of the move that was played. None for a position that the player chose."""
    level: int = 0
    """How well it is known: a miss sets 0, and a right answer that was due raises it."""
    answers: int = 0
    misses: int = 0
    due: int = 0
    """When it is next to be asked, in Unix time."""
    origin: Origin = Origin.GAME

    @functools.cached_property
    def key(self) -> CardKey:
        """What identifies the card, which is the same for every rotation and reflection."""
        return self.position.canonical(), self.goal

    def due_again(self) -> "Card":
        return dataclasses.replace(self, due=0)

    def answered(self, is_right: bool, now: int) -> "Card":
        card = dataclasses.replace(self, answers=self.answers + 1)
        if not is_right:
            return dataclasses.replace(card, level=0, misses=self.misses + 1, due=now)
        if now < self.due:  # A right answer before the card is due does not raise its level.
            return card
        level = min(self.level + 1, len(_DAYS_BY_LEVEL) - 1) if self.answers else 2
        return dataclasses.replace(
            card, level=level, due=now + _DAYS_BY_LEVEL[level] * SECONDS_PER_DAY
        )


def cards_from(review: Review) -> tuple[Card, ...]:
    """A game's costliest positions."""

    def is_worth_practice(move: ReviewedMove) -> bool:
        regret = move.judgement.regret
        return move.is_mistake or (regret.source is Source.EXACT and regret.number >= 1)

    worst = filter(is_worth_practice, review.worst_moves(len(review.moves)))
    cards = (Card(move.position, review.goal, move.judgement.regret) for move in worst)
    return tuple(cards)[:_CARDS_PER_GAME]


def merged(fresh: Iterable[Card], practised: Iterable[Card]) -> list[Card]:
    """One card for each of the `fresh` positions, with any progress made on it."""
    progress = {card.key: card for card in practised}
    by_key = {card.key: card for card in sorted(fresh, key=_cost_or(0.0))}
    return [_with_progress(card, progress.get(key, card)) for key, card in by_key.items()]


def _with_progress(fresh: Card, practised: Card) -> Card:
    if fresh is practised:  # Most are, and a copy would have to work out its key again.
        return fresh
    card = dataclasses.replace(practised, position=fresh.position)
    return dataclasses.replace(card, cost=fresh.cost, origin=fresh.origin) if fresh.cost else card


def _cost_or(default: float) -> Callable[[Card], float]:
    return lambda card: card.cost.number if card.cost else default


class Round:
    """The cards that are due or, if none is, those that are due soonest.

    The round is over once each has been answered correctly.
    """

    def __init__(self, cards: Iterable[Card], now: int) -> None:
        cost = _cost_or(math.inf)  # What the player chose comes before what a game found.
        ranked = sorted(cards, key=lambda card: (max(card.due, now), not card.misses, -cost(card)))
        chosen = ([card for card in ranked if card.due <= now] or ranked)[:_ROUND_SIZE]
        self.size = len(chosen)
        self._queue = deque(chosen)
        self._missed: set[CardKey] = set()

    @property
    def card(self) -> Card | None:
        """The card to answer now; None when the round is over."""
        return self._queue[0] if self._queue else None

    @property
    def done(self) -> int:
        return self.size - len(self._queue)

    @property
    def missed(self) -> int:
        return len(self._missed)

    def answer(self, is_right: bool, now: int) -> Card:
        """Move on, and return the answered card with its new progress."""
        card = self._queue.popleft().answered(is_right, now)
        if not is_right:
            self._missed.add(card.key)
            self._queue.insert(_CARDS_BEFORE_RETURN, card)
        return card

    def drop(self, card: Card) -> None:
        """Take a card of this round out of it, whether it is answered or not."""
        self._queue = deque(other for other in self._queue if other.key != card.key)
        self._missed.discard(card.key)
        self.size -= 1


def when_due(due: int, now: int) -> str:
    days = round((due - now) / SECONDS_PER_DAY)
    if days < 1:
        return "today"
    return "tomorrow" if days == 1 else f"in {days} days"
