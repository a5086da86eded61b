"""Lines of text that a screen supplies."""

from collections.abc import Callable

from rich.text import Text

from tui2048.ui.widgets.drawn import DrawnWidget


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
