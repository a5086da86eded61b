"""The explanations of `eval --why` and `analyze`, and the tables and sweeps that they need."""

import argparse
import contextlib

from tui2048.cli.advisors import build_if_quick
from tui2048.cli.exact import Batches
from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.game.rules import place, slide, spawns_in
from tui2048.review.reports.wording import COSTLIEST_MOVES
from tui2048.review.review import Review
from tui2048.review.why.explanation import LOOKAHEAD_MOVES, Explained, Explanation
from tui2048.review.why.next_tile import installed_tile_advisor, next_tile
from tui2048.solver.advice.advice import Advisor, NoAdviceError
from tui2048.solver.rules.board import Board, Move, Position


def with_successors(batches: Batches) -> Batches:
    """The same batches, with the position after each move and new tile added."""
    return {
        key: [*positions, *(after for position in positions for after in _successors(position))]
        for key, positions in batches.items()
    }


def _successors(position: Position) -> list[Position]:
    slides = filter(None, (slide(position, move) for move in Move))
    return [
        place(slid.afterstate, spawn) for slid in slides for spawn in spawns_in(slid.afterstate)
    ]


class Explainer:
    """Explains moves, and keeps the advisors that it opens for the rest of a batch."""

    def __init__(self, options: argparse.Namespace) -> None:
        self._options = options
        self._after_sweeps: dict[tuple[Board, int | None], Advisor] = {}
        self._for_tiles: dict[tuple[Board, int | None], Advisor | None] = {}

    def explain(
        self, advisor: Advisor, position: Position, only: Move | None = None
    ) -> Explanation:
        from tui2048.review.why.explain import explain

        if self._options.exact:
            advisor = self._after_sweep(advisor.board, advisor.goal)
        return explain(advisor, position, self._tile_advisor(position), only=only)

    def costliest(self, advisor: Advisor, review: Review) -> Explained:
        """Explain a game's costliest moves, leaving out any that the tables in use cannot."""
        moves, explained = review.worst_moves(COSTLIEST_MOVES), {}
        if self._options.exact:
            self.sweep_ahead({(review.board, review.goal): [move.position for move in moves]})
        for move in moves:
            with contextlib.suppress(InputError, NoAdviceError):
                explained[move.number] = self.explain(advisor, move.position, move.played)
        return explained

    def sweep_ahead(self, batches: Batches) -> None:
        """Where a sweep takes seconds, follow the hints with one for each move, as they run out."""
        from tui2048.review.why.explain import unvalued_ahead
        from tui2048.solver.advice.exact import solve

        for (board, goal), positions in batches.items():
            for _ in range(LOOKAHEAD_MOVES + 1 if board.is_small else 0):
                advisor = self._after_sweep(board, goal)
                lacking = [ahead for at in positions for ahead in unvalued_ahead(advisor, at)]
                if not lacking:
                    break
                solve(board, goal, lacking, self._options.threads)
                del self._after_sweeps[board, goal]

    def _after_sweep(self, board: Board, goal: int | None) -> Advisor:
        """The advisor for explanations after a sweep.

        Unlike the exact advisor, it has hints beyond the positions that were swept.
        """
        from tui2048.solver.advice.advisor import open_advisor

        if (board, goal) not in self._after_sweeps:
            self._after_sweeps[board, goal] = open_advisor(board, goal)
        return self._after_sweeps[board, goal]

    def _tile_advisor(self, position: Position) -> Advisor | None:
        key = position.board, next_tile(position)
        if key not in self._for_tiles:
            if self._options.next_tile and key[1]:
                build_if_quick(*key)
            try:
                self._for_tiles[key] = installed_tile_advisor(position)
            except (Tui2048Error, OSError):
                if self._options.next_tile:
                    raise
                self._for_tiles[key] = None  # A fault in a table that nobody asked for.
        return self._for_tiles[key]
