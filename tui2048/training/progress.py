"""All that training remembers: the drill's cards, and how puzzles have gone on each board."""

from dataclasses import dataclass, field

from tui2048.review.cards import Card, CardKey, Origin, merged
from tui2048.review.certainty import known_regret
from tui2048.solver.rules.board import Board, Move, Position
from tui2048.training.puzzles import Puzzle
from tui2048.training.rating import Rating

_RECENT_PUZZLES = 100


@dataclass(frozen=True, slots=True)
class Standing:
    """A player's puzzles on one board."""

    rating: Rating = field(default_factory=Rating)
    answers: int = 0
    solved: int = 0
    streak: int = 0
    best_streak: int = 0
    recent: tuple[Position, ...] = ()
    """The last puzzles, the oldest first, so that none like them is set."""

    def after(self, puzzle: Puzzle, is_solved: bool) -> "Standing":
        streak = self.streak + 1 if is_solved else 0
        return Standing(
            rating=self.rating.after(puzzle.rating, is_solved),
            answers=self.answers + 1,
            solved=self.solved + is_solved,
            streak=streak,
            best_streak=max(self.best_streak, streak),
            recent=(*self.recent, puzzle.position)[-_RECENT_PUZZLES:],
        )


@dataclass(slots=True)
class TrainingProgress:
    """Each change says what happened, so that it can be made on top of another instance's."""

    cards: dict[CardKey, Card] = field(default_factory=dict)
    standings: dict[Board, Standing] = field(default_factory=dict)

    def copy(self) -> "TrainingProgress":
        return TrainingProgress(self.cards.copy(), self.standings.copy())

    def standing(self, board: Board) -> Standing:
        return self.standings.get(board, Standing())

    def cards_on(self, board: Board, goal: int | None) -> list[Card]:
        cards = self.cards.values()
        return [card for card in cards if (card.position.board, card.goal) == (board, goal)]

    def add_position(self, position: Position, goal: int | None) -> None:
        """A card that is there already keeps its counts, and is due again."""
        card = Card(position, goal, None, origin=Origin.CHOSEN)
        self.cards[card.key] = self._known(card).due_again()

    def remove_card(self, card: Card) -> None:
        self.cards.pop(card.key, None)

    def answer_card(self, card: Card, is_right: bool, now: int) -> None:
        """`card` is as it was before the answer."""
        self.cards[card.key] = self._known(card).answered(is_right, now)

    def answer_puzzle(self, puzzle: Puzzle, move: Move | None, now: int) -> None:
        """`move` is None if the player gave up. A missed puzzle joins the drill."""
        board, is_solved = puzzle.position.board, move in puzzle.advice.best_moves
        self.standings[board] = self.standing(board).after(puzzle, is_solved)
        if not is_solved:
            cost = known_regret(puzzle.advice, move or puzzle.lure)
            card = Card(puzzle.position, puzzle.goal, cost, origin=Origin.PUZZLE)
            self.answer_card(card, False, now)

    def _known(self, card: Card) -> Card:
        stored = self.cards.get(card.key)
        return merged([card], [stored])[0] if stored else card
