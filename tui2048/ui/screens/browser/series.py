"""The listed games of one board and goal, added up once so that a key need not do it."""

from collections.abc import Sequence

from tui2048.game.aid import Aid
from tui2048.solver.advice.value import least_certain
from tui2048.storage.reviews import PastGame


class Series:
    """What the chart and the verdict are of: the player's judged games, the oldest first."""

    def __init__(self, listed: Sequence[tuple[int, PastGame]], filter_name: str) -> None:
        """`listed` has each game of the kind after its row, in any order."""
        left_out = {Aid.AUTOPLAY} if filter_name == Aid.PLAYOUT else {Aid.AUTOPLAY, Aid.PLAYOUT}
        judged = [
            (row, game)
            for row, game in sorted(listed, key=lambda one: (one[1].started, -one[0]))
            if game.summary and game.summary.totals.judged_moves and not game.aids & left_out
        ]
        self.games = [game for _, game in judged]
        charted = {row: game.skill for row, game in judged if game.skill}
        self.rows, self.skills = list(charted), list(charted.values())
        self.source = least_certain(skill.source for skill in self.skills)

    def point_of(self, row: int) -> int | None:
        """Where in the series the game on this row is, if it is charted."""
        return self.rows.index(row) if row in self.rows else None
