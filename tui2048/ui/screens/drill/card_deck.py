"""The drill: the player's own positions, a round at a time."""

import time
from collections.abc import Callable

from tui2048.review.cards import Card, Origin, Round
from tui2048.solver.advice.advice import Advice, Advisor
from tui2048.solver.rules.board import Move
from tui2048.solver.tables.source import Source
from tui2048.text.phrases import format_count
from tui2048.text.values import format_regret
from tui2048.training.wording import when_due
from tui2048.ui.keyboard.keymap import key_prompt
from tui2048.ui.screens.drill.deck import Deck, Question
from tui2048.ui.services.advice_feed import ask
from tui2048.ui.services.background import in_background
from tui2048.ui.services.training import Training


class CardDeck(Deck):
    TITLE = "Drill"

    def __init__(
        self, cards: list[Card], advisor: Advisor, training: Training, warn: Callable[[str], None]
    ) -> None:
        self._cards, self._advisor, self._training, self._warn = cards, advisor, training, warn
        self._round = Round(cards, int(time.time()))
        self._asked: Card | None = None

    @property
    def counts(self) -> dict[str, str]:
        return {
            "Done": f"{self._round.done} of {self._round.size}",
            "Missed": str(self._round.missed),
        }

    async def next_question(self) -> Question | None:
        if not self._asked:
            self._round = Round(self._cards, int(time.time()))
        while card := self._round.card:
            self._asked = card
            advice = await in_background(ask, self._advisor, card.position)
            if isinstance(advice, str):
                self._warn(advice)
            elif advice.values:
                return Question(card.position, advice, _about(card), _past_error(card, advice))
            self._drop(card)
        self._asked, self.note = None, self._about_round()
        return None

    def answer(self, move: Move | None, is_right: bool) -> str:
        asked, now = self._asked, int(time.time())
        assert asked
        card = self._round.answer(is_right, now)
        self._cards = [card if other.key == card.key else other for other in self._cards]
        self._training.record(lambda progress: progress.answer_card(asked, is_right, now))
        return f"It comes back {when_due(card.due, now) if is_right else 'in this round'}."

    @property
    def can_remove(self) -> bool:
        """A game would only put its position back, unless the cost was a wrong estimate."""
        if (card := self._asked) is None:
            return False
        is_sure = card.cost is not None and card.cost.source is Source.EXACT
        return card.origin is not Origin.GAME or not is_sure

    def remove(self) -> None:
        card = self._asked
        assert card
        self._drop(card)
        self._training.record(lambda progress: progress.remove_card(card))

    def _drop(self, card: Card) -> None:
        self._round.drop(card)
        self._cards = [other for other in self._cards if other.key != card.key]

    def _about_round(self) -> str:
        if not self._cards:
            return "No position is left to ask."
        now, size = int(time.time()), self._round.size
        if due := sum(card.due <= now for card in self._cards):
            what_next = f"{format_count(due, 'more position')} to do."
            offer = key_prompt("next", "enter", "start another round")
        else:
            what_next = f"The next is due {when_due(min(card.due for card in self._cards), now)}."
            offer = key_prompt("next", "enter", "go through them early")
        right = size - self._round.missed
        return f"Round over: {right} of {size} solved at the first try.\n\n{what_next} {offer}"


def _past_error(card: Card, advice: Advice) -> Move | None:
    """A card does not name the move that was played, but its cost tells which."""
    if (cost := card.cost) is None:
        return None
    worse = (move for move in advice.values if move not in advice.best_moves)
    return min(worse, key=lambda move: abs((advice.regret_of(move) - cost).number), default=None)


def _about(card: Card) -> str:
    if card.origin is Origin.PUZZLE:
        origin = "You missed this puzzle."
    elif card.cost:
        origin = f"This position cost you {format_regret(card.cost, card.goal)} in a game."
    else:
        origin = "You chose this position."
    past = f"Solved {card.answers - card.misses} of {card.answers} so far."
    return f"{origin} {past}" if card.answers else origin
