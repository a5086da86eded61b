"""Lines of text that a screen supplies, and the usual form of a title."""

from collections.abc import Callable, Mapping

from rich.text import Text

from tui2048.ui.palette import Palette
from tui2048.ui.widgets.drawn import DrawnWidget, spread


class TextBlock(DrawnWidget):
    """Text from a function of the width, so that it follows resizing and the theme."""

    def __init__(self, lines: Callable[[int], list[Text]], *, id: str) -> None:
        super().__init__(id=id)
        self._lines = lines

    def draw(self, width: int, height: int) -> list[Text]:
        lines = self._lines(width)
        # A paragraph that does not fit is left out whole.
        breaks = [index for index, line in enumerate(lines[: height + 1]) if not line]
        return lines[: breaks[-1]] if len(lines) > height and breaks else lines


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
