"""Takes up the day's game: the try that is under way, or else a new one."""

import contextlib
from datetime import date

from tui2048.db.support.errors import InputError
from tui2048.game.aid import Aid
from tui2048.game.daily import daily_seed
from tui2048.solver.rules.board import Board
from tui2048.storage.autosave import AutosavedGame, WantedGoal, open_game
from tui2048.storage.saved_games import daily_paths
from tui2048.storage.scores import BestScores


def resume_daily(board: Board, day: date, goal: WantedGoal = "any") -> AutosavedGame | None:
    """The last try, even if it was given up. None if it is over, in use, or for another goal."""
    for path in daily_paths(board, day)[:1]:
        with contextlib.suppress(InputError):
            autosave = open_game(path, board, goal)
            autosave.resume()
            return autosave
    return None


def new_daily(board: Board, day: date, goal: int | None, scores: BestScores) -> AutosavedGame:
    """A second try knows the tiles to come, as if every move had been undone, and is marked so."""
    autosave = AutosavedGame.new(board, daily_seed(board, day), goal)
    if daily_paths(board, day) or scores.daily_score(board, day) is not None:
        autosave.add_aid(Aid.UNDO)
    return autosave
