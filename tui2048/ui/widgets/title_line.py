"""The top line of the training screens."""

from collections.abc import Mapping

from rich.text import Text

from tui2048.ui.palette import Palette
from tui2048.ui.widgets.drawn import spread


def title_line(
    title: str, facts: str, counts: Mapping[str, str], palette: Palette, width: int
) -> Text:
    left = Text.assemble((f"{title}  ", f"bold {palette.accent}"), facts)
    return spread(left, labelled_figures(counts, palette), width)


def labelled_figures(figures: Mapping[str, str], palette: Palette) -> Text:
    return Text("   ").join(
        Text.assemble((f"{label} ", palette.muted), (figure, "bold"))
        for label, figure in figures.items()
    )
