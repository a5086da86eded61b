import random

import pytest

from tests.review.advisors import BOARD
from tests.training.test_puzzles import some_puzzles
from tui2048.review.cards import Origin
from tui2048.solver.rules.board import Board
from tui2048.training.plan import Difficulty
from tui2048.training.progress import Standing, TrainingProgress
from tui2048.training.rating import Rating


@pytest.mark.parametrize("strength", [1100, 1900])
def test_the_rating_finds_a_players_strength(strength):
    rating, rng = Rating(), random.Random(1)
    for _ in range(150):
        puzzle = Difficulty.ADAPTIVE.target(rating.points)
        rating = rating.after(puzzle, rng.random() < 1 / (1 + 10 ** ((puzzle - strength) / 400)))
    assert rating.points == pytest.approx(strength, abs=120)
    assert Rating().is_provisional and not rating.is_provisional


def test_a_miss_ends_the_streak_and_joins_the_drill():
    progress, (*solved, missed) = TrainingProgress(), some_puzzles(3)
    for puzzle in solved:
        progress.answer_puzzle(puzzle, puzzle.advice.best, 5)
    before = progress.standing(BOARD)
    assert before.streak == 2 and not progress.cards
    progress.answer_puzzle(missed, missed.lure, 5)
    after, (card,) = progress.standing(BOARD), progress.cards_on(BOARD, None)
    assert (after.answers, after.solved, after.streak, after.best_streak) == (3, 2, 0, 2)
    assert after.rating.points < before.rating.points > Rating().points
    assert (card.position, card.origin, card.due) == (missed.position, Origin.PUZZLE, 5)
    assert card.cost == missed.advice.regret_of(missed.lure)
    assert progress.standing(Board(3, 3)) == Standing()


def test_adding_a_known_position_keeps_its_past_and_makes_it_due():
    progress, (puzzle,) = TrainingProgress(), some_puzzles(1)
    progress.answer_puzzle(puzzle, None, 5)
    progress.add_position(puzzle.position.transposed(), None)
    (card,) = progress.cards.values()
    assert (card.misses, card.origin, card.due) == (1, Origin.PUZZLE, 0)
