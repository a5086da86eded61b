"""The verdict on one game, as rows of a panel."""

from rich.text import Text

from tui2048.review.verdict import wording
from tui2048.review.verdict.verdict import Verdict
from tui2048.ui.palette import Palette
from tui2048.ui.widgets.drawn import spread

VERDICT_ROWS = 3


def verdict_rows(verdict: Verdict, palette: Palette, width: int) -> list[Text]:
    """The verdict in up to VERDICT_ROWS rows, the most telling first."""

    def row(label: str, *figures: str) -> Text:
        """A row with the first of the figures that fits."""
        fitting = (figure for figure in figures if len(label) + len(figure) < width)
        return spread(Text(label, palette.muted), Text(next(fitting, figures[-1])), width)

    if verdict.accuracy is None:
        return []
    rows = []
    if level := verdict.level:
        band, score = wording.band_name(level), wording.format_level(level)
        usual = f"{band}, {score} a game"
        rows.append(row("Level", f"{usual} ({wording.format_level_range(level)})", usual, band))
    elif verdict.goal is None:
        rows.append(row("Level", wording.TOO_SHORT))
    fit, run = wording.format_accuracy(verdict), verdict.longest_run
    rows.append(row("Accuracy", f"{fit}, {run:,} best in a row", f"{fit}, run of {run:,}", fit))
    if tile := wording.phase_to_name(verdict):
        name = wording.phase_name(verdict.board, tile)
        rows.append(row("Weakest phase", name, name.removeprefix("from ")))
    return rows
