"""The day's game: one seed for each board and UTC date."""

from datetime import UTC, date, datetime

from tui2048.game.game import Game
from tui2048.solver.rules.board import Board


def today() -> date:
    return datetime.now(UTC).date()


def daily_seed(board: Board, day: date) -> int:
    """Such as -2027013143. It is negative, so that `--seed` cannot preview a day's tiles."""
    return -int(f"{day:%Y%m%d}{board.width}{board.height}")


def daily_date(game: Game) -> date | None:
    """The day whose game this is, if any."""
    try:
        day = date.fromisoformat(str(-game.seed // 100))
    except ValueError:
        return None
    return day if game.seed == daily_seed(game.start.board, day) else None
