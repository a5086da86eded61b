"""The listed games of one board and goal, added up once so that a key need not do it."""

from collections.abc import Sequence

from tui2048.game.aid import Aid
from tui2048.solver.advice.value import least_certain
from tui2048.storage.reviews import PastGame


class Series:
    """What the chart and the verdict are of: the player's judged games, the oldest first."""

    def __init__(self, listed: Sequence[tuple[int, PastGame]], filter_name: str) -> None:
        """`listed` has each game of the kind after its row, the newest first."""
        left_out = {Aid.AUTOPLAY} if filter_name == Aid.PLAYOUT else {Aid.AUTOPLAY, Aid.PLAYOUT}
        charted = [
            (row, game, game.summary.totals)
            for row, game in reversed(listed)
            if game.summary and game.summary.totals.judged_moves and not game.aids & left_out
        ]
        self.rows = [row for row, _, _ in charted]
        self.games = [game for _, game, _ in charted]
        self.regrets = [totals.regret_per_move for _, _, totals in charted]
        self.source = least_certain(totals.source for _, _, totals in charted)

    def point_of(self, row: int) -> int | None:
        """Where in the series the game on this row is, if it is in it."""
        return self.rows.index(row) if row in self.rows else None
