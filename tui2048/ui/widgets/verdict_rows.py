"""The verdict on one game, as rows of a panel."""

from rich.text import Text

from tui2048.review.verdict import wording
from tui2048.review.verdict.verdict import Verdict
from tui2048.ui.palette import Palette
from tui2048.ui.widgets.drawn import spread

VERDICT_ROWS = 3


def verdict_rows(verdict: Verdict, palette: Palette, width: int) -> list[Text]:
    """The verdict in up to VERDICT_ROWS rows, the most telling first."""

    def row(label: str, *figures: str, style: str = "") -> Text:
        """A row with the first of the figures that fits."""
        fitting = (figure for figure in figures if len(label) + len(figure) < width)
        return spread(Text(label, palette.muted), Text(next(fitting, figures[-1]), style), width)

    if verdict.accuracy is None:
        return []
    skill = f"{wording.format_skill(verdict)} of 100" if verdict.skill else wording.TOO_SHORT
    figures = [skill]
    if level := verdict.level:
        named = f"{skill}, {wording.band_name(level)}"
        figures = [f"{named}, {wording.format_level(level)} a game", named, skill]
    rows = [row("Skill", *figures, style="bold" if verdict.skill else "")]
    fit, run = wording.format_accuracy(verdict), verdict.longest_run
    rows.append(row("Accuracy", f"{fit}, {run:,} best in a row", f"{fit}, run of {run:,}", fit))
    if tile := wording.phase_to_name(verdict):
        name = wording.phase_name(verdict.board, tile)
        rows.append(row("Weakest phase", name, name.removeprefix("from ")))
    return rows
