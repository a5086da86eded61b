"""Rated puzzles, one after another."""

import functools
import time

from tui2048.review.verdict.losses import phase_of
from tui2048.review.verdict.wording import phase_name
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.rules.board import Move
from tui2048.training.plan import Plan
from tui2048.training.progress import Standing
from tui2048.training.puzzles import Puzzle, PuzzleFinder
from tui2048.training.wording import format_rating
from tui2048.ui.keyboard.keymap import key_prompt
from tui2048.ui.screens.drill.deck import Deck, Question
from tui2048.ui.services.background import with_progress
from tui2048.ui.services.training import Training


class PuzzleDeck(Deck):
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

    async def next_question(self) -> Question | None:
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
        return Question(puzzle.position, puzzle.advice, remark, puzzle.lure)

    def answer(self, move: Move | None, is_right: bool) -> str:
        puzzle, now, before = self._puzzle, int(time.time()), self._standing.rating
        assert puzzle
        self._training.record(lambda progress: progress.answer_puzzle(puzzle, move, now))
        change = f"{round(self._standing.rating.points) - round(before.points):+}".replace("-", "−")
        rated = f"Difficulty {puzzle.rating} · rating {change}"
        return rated if is_right else f"{rated}\nIt joins your drill."
