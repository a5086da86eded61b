"""What a replay opens on: how the game went, and its turning points to choose from."""

from enum import Enum, auto
from typing import NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical

from tui2048.review.grades import grade_name
from tui2048.review.judgement import ReviewedMove
from tui2048.review.reports import wording
from tui2048.review.review import Review
from tui2048.text.values import format_loss, format_luck, format_margin
from tui2048.ui.palette import PALETTES, Palette
from tui2048.ui.widgets.drawn import spread
from tui2048.ui.widgets.row_list import RowList
from tui2048.ui.widgets.text_block import TextBlock
from tui2048.ui.widgets.verdict_rows import verdict_rows

_MOVES_THAT_TURN = 4


class TurningKind(Enum):
    MOVE = auto()
    NEW_TILE = auto()


class TurningPoint(NamedTuple):
    move: ReviewedMove
    kind: TurningKind


def turning_points(review: Review) -> list[TurningPoint]:
    """The costliest moves, and the luckiest and unluckiest new tiles, in the game's order."""
    points = dict.fromkeys(review.worst_moves(_MOVES_THAT_TURN), TurningKind.MOVE)
    by_luck = [move for move in review.moves_by_luck() if move.luck]
    for move in by_luck[:1] + by_luck[-1:]:
        points.setdefault(move, TurningKind.NEW_TILE)
    return sorted(map(TurningPoint._make, points.items()), key=lambda point: point.move.number)


class SummaryPane(Vertical):
    """The first row of its list is the game's start, and the board shows the selected row."""

    def __init__(self) -> None:
        super().__init__()
        self._review: Review | None = None
        self._points: list[TurningPoint] = []
        self._note = ""
        self._account_block = TextBlock(self._account, id="account")
        self.rows = RowList(self._heading, self._row)

    @property
    def palette(self) -> Palette:
        return PALETTES[self.app.theme]

    def compose(self) -> ComposeResult:
        yield self._account_block
        yield self.rows

    def set_review(self, review: Review) -> None:
        self._review, self._points = review, turning_points(review)

    def show(self, moment: int, note: str) -> None:
        """`note` stands in while there is no review."""
        self._note = note
        passed = [point for point in self._points if point.move.number - 1 <= moment]
        self.rows.show(1 + len(self._points), len(passed))
        self._account_block.refresh()

    def moment_of(self, row: int) -> int:
        row = min(row, len(self._points))
        return self._points[row - 1].move.number - 1 if row > 0 else 0

    def moment_beside(self, moment: int, direction: int) -> int:
        """The moment of the next row in this direction, if there is one."""
        moments = [self.moment_of(row) for row in range(1 + len(self._points))][::direction]
        return next((other for other in moments if (other - moment) * direction > 0), moment)

    def _account(self, width: int) -> list[Text]:
        review, muted = self._review, self.palette.muted
        if review is None:
            return [Text(self._note, muted)]
        rows = dict(wording.breakdown(review))
        rows["Regret"] += format_margin(
            review.totals.regret, review.totals.regret_margin, review.goal
        )
        lines = [spread(Text(name, muted), Text(figure), width) for name, figure in rows.items()]
        verdict = verdict_rows(review.verdict, self.palette, width)
        return [Text("Whole game", "bold"), *verdict[:1], *lines, *verdict[1:]]

    def _heading(self, width: int) -> Text:
        """It counts the turning points, because a short terminal shows only the first few."""
        return Text(f"Turning points ({len(self._points)})" if self._points else "Turning points")

    def _row(self, row: int, width: int) -> Text:
        palette = self.palette
        if row == 0 or self._review is None:
            return Text("     the start")
        (move, kind), goal = self._points[row - 1], self._review.goal
        if kind is TurningKind.MOVE:
            colour, change = palette.grade(move.grade), format_loss(move.judgement.regret, goal)
            moves = f" {move.played}, not {move.best}"
            room = width - len(f"{move.number:4} :{moves} {change}")
            earned = grade_name(move.grade, move.judgement.regret, room)
            words = Text.assemble((f"{earned}:", colour), moves)
        else:
            colour, change = palette.muted, format_luck(move.judgement.luck, goal)
            tile = self._review.steps[move.number - 1].turn.spawn.tile
            words = Text(f"{'a lucky' if move.luck > 0 else 'an unlucky'} {tile}")
        left = Text.assemble((f"{move.number:4} ", palette.muted), words)
        return spread(left, Text(change, colour), width)
