"""The verdict on the latest games of one board and goal, below the list."""

import itertools
from collections.abc import Sequence

from rich.text import Text

from tui2048.game.aid import Aid
from tui2048.review.reports.text_layout import aligned
from tui2048.review.verdict.verdict import Verdict
from tui2048.review.verdict.wording import habit_lines, pace_rows, phase_rows, verdict_lines
from tui2048.storage.reviews import PastGame
from tui2048.text.phrases import format_board_and_goal
from tui2048.ui.services.history import games_for_verdict, verdict_on
from tui2048.ui.widgets.drawn import DrawnWidget

_LEAST_SCREEN = 20
_LEAST_SCREEN_FOR_TABLES = 36
_TABLE_GAP = 6


class VerdictPane(DrawnWidget):
    """It is as high as what it has to say, and gives way to the list in a short terminal."""

    DEFAULT_CSS = "VerdictPane { height: 0; padding: 0 1; }"

    def __init__(self) -> None:
        super().__init__()
        self._games: list[PastGame] = []
        self._verdict: Verdict | None = None

    def show(self, games: Sequence[PastGame]) -> None:
        """Show the verdict on games that have one board and goal."""
        self._games = games_for_verdict(games)
        self._verdict = verdict_on(self._games)
        self.fit()

    def fit(self) -> None:
        """Call when the terminal has another size."""
        self.styles.height = len(self.draw(self.app.size.width - 2, 0))
        self.redraw()

    def draw(self, width: int, height: int) -> list[Text]:
        verdict, screen_height = self._verdict, self.app.size.height
        if verdict is None or screen_height < _LEAST_SCREEN:
            return []
        lines = [self._title(verdict)]
        is_tall = screen_height >= _LEAST_SCREEN_FOR_TABLES
        figures, habits = verdict_lines(verdict), habit_lines(verdict)
        for sentence in figures + habits if is_tall or not habits else [figures[0], habits[0]]:
            lines += Text(sentence).wrap(self.app.console, max(width, 1))
        if is_tall:
            lines += [Text(), *self._tables(verdict, width)]
        return [*lines, Text()]

    def _title(self, verdict: Verdict) -> Text:
        kind = format_board_and_goal(verdict.board, verdict.goal)
        games = "game" if verdict.games == 1 else f"{verdict.games:,} games"
        title = f"Verdict on your last {games} of {kind}"
        if aided := sum(bool(game.aids & {Aid.HINTS, Aid.UNDO}) for game in self._games):
            title += f", {aided} with hints or undo"
        return Text(title, self.palette.muted)

    def _tables(self, verdict: Verdict, width: int) -> list[Text]:
        """The regret by phase, and beside that by thinking time if there is room."""
        phases, paces = aligned(phase_rows(verdict), gap=2), aligned(pace_rows(verdict), gap=2)
        column = len(phases[0]) + _TABLE_GAP
        if paces and column + len(paces[0]) > width:
            paces = []
        heading, *rows = (
            left.ljust(column) + right
            for left, right in itertools.zip_longest(phases, paces, fillvalue="")
        )
        return [Text(heading.rstrip(), self.palette.muted), *(Text(row.rstrip()) for row in rows)]
