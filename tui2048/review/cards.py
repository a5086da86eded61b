"""Positions to practise, scheduled by spaced repetition."""

import dataclasses
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from tui2048.review.review import Review, ReviewedMove
from tui2048.solver.rules.board import Position
from tui2048.solver.tables.source import Source

CardKey: TypeAlias = tuple[Position, int | None]

_ROUND_SIZE = 15
_CARDS_PER_GAME = 10
_SECONDS_PER_DAY = 86_400
_DAYS_BY_LEVEL = (0, 1, 4, 10, 30, 90)
_CARDS_BEFORE_RETURN = 3


@dataclass(frozen=True, slots=True)
class Card:
    position: Position
    """In the orientation that it had in the game, so that the player recognises it."""
    goal: int | None
    cost: float
    """The regret of the move that was played."""
    level: int = 0
    """How well it is known: a miss sets 0, and a right answer that was due raises it."""
    answers: int = 0
    misses: int = 0
    due: int = 0
    """Unix time."""

    @property
    def key(self) -> CardKey:
        """The same for every rotation and reflection."""
        return self.position.canonical(), self.goal

    def answered(self, is_right: bool, now: int) -> "Card":
        card = dataclasses.replace(self, answers=self.answers + 1)
        if not is_right:
            return dataclasses.replace(card, level=0, misses=self.misses + 1, due=now)
        if now < self.due:  # A right answer before the card is due does not raise its level.
            return card
        level = min(self.level + 1, len(_DAYS_BY_LEVEL) - 1) if self.answers else 2
        return dataclasses.replace(
            card, level=level, due=now + _DAYS_BY_LEVEL[level] * _SECONDS_PER_DAY
        )


def cards_from(review: Review) -> tuple[Card, ...]:
    """A game's costliest positions."""

    def is_worth_practice(move: ReviewedMove) -> bool:
        # A small regret may be noise unless it is exact.
        return move.is_mistake or (move.source is Source.EXACT and move.regret >= 1)

    worst = filter(is_worth_practice, review.worst_moves(len(review.moves)))
    return tuple(Card(move.position, review.goal, move.regret) for move in worst)[:_CARDS_PER_GAME]


def merged(fresh: Iterable[Card], practised: Iterable[Card]) -> list[Card]:
    """One card for each of the `fresh` positions, with any progress made on it."""
    progress = {card.key: card for card in practised}
    by_key = {card.key: card for card in sorted(fresh, key=lambda card: card.cost)}
    return [
        dataclasses.replace(progress.get(key, card), position=card.position, cost=card.cost)
        for key, card in by_key.items()
    ]


class Round:
    """The cards that are due or, if none is, those that are due soonest.

    The round is over once each has been answered correctly.
    """

    def __init__(self, cards: Iterable[Card], now: int) -> None:
        ranked = sorted(cards, key=lambda card: (max(card.due, now), not card.misses, -card.cost))
        chosen = ([card for card in ranked if card.due <= now] or ranked)[:_ROUND_SIZE]
        self.size = len(chosen)
        self._queue = deque(chosen)
        self._missed: set[CardKey] = set()

    @property
    def card(self) -> Card | None:
        """The one to answer now; None when the round is over."""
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

    def drop(self) -> None:
        """Remove the current card, because it cannot be asked."""
        self._missed.discard(self._queue.popleft().key)
        self.size -= 1
