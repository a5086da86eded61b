"""The board to train on, where the player names none."""

import contextlib
from collections.abc import Iterator

from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.solver.rules.board import BOARDS, DEFAULT_BOARD, Board
from tui2048.storage.drill_progress import load_progress
from tui2048.storage.reviews import load_past_game
from tui2048.storage.saved_games import saved_game_paths


def usual_board(goal: int | None) -> Board:
    """That of the game played last, or else one trained on before, if it allows the goal."""
    allowed = (board for board in _boards(goal) if not goal or board.allows_goal(goal))
    return next(allowed, DEFAULT_BOARD)


def _boards(goal: int | None) -> Iterator[Board]:
    # The screens report what cannot be read.
    for path in saved_game_paths():
        with contextlib.suppress(InputError):
            yield load_past_game(path, goal).board
    with contextlib.suppress(Tui2048Error, OSError):
        progress = load_progress()
        yield from (card.position.board for card in progress.cards.values() if card.goal == goal)
        yield from progress.standings
    yield from BOARDS
