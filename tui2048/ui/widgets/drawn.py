"""The base of widgets that draw themselves from the palette."""

from typing import Self

from rich.text import Text
from textual.geometry import Region, Size
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from tui2048.solver.rules.board import Move
from tui2048.ui.palette import PALETTES, Palette


class MoveChosen(Message):
    """The player clicked on a move."""

    def __init__(self, move: Move) -> None:
        super().__init__()
        self.move = move


class DrawnWidget(Widget):
    """Its size comes from the stylesheet, so `refresh` repaints it without a new layout."""

    ALLOW_SELECT = False

    def __init__(self, *, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(id=id, classes=classes)
        self.auto_links = False
        self._strips: list[Strip] = []
        self._drawn_size: Size | None = None
        self._is_stale = False

    @property
    def palette(self) -> Palette:
        return PALETTES[self.app.theme]

    def draw(self, width: int, height: int) -> list[Text]:
        """The lines to show, from the top. Longer ones are cut."""
        raise NotImplementedError

    def draw_strips(self, width: int, height: int) -> list[Strip]:
        strips = []
        for line in self.draw(width, height):
            line.truncate(width, overflow="ellipsis")
            # Text.render leaves out the style of a line that has no spans.
            line.stylize_before(line.style)
            strips.append(Strip(line.render(self.app.console)))
        return strips

    def refresh(self, *regions: Region, **options: bool) -> Self:
        self._drawn_size = None
        return super().refresh(*regions, **options)

    def redraw(self) -> None:
        """Like `refresh`, but cheaper: it repaints only the lines that changed."""
        self._is_stale = True
        self.check_idle()

    def on_idle(self) -> None:
        if not self._is_stale:
            return
        self._is_stale = False
        if self._drawn_size != self.size:
            self.refresh()
            return
        old, width = self._strips, self.size.width
        self._draw_all()
        changed = [y for y, strip in enumerate(self._strips) if strip != old[y]]
        if changed:
            super().refresh(*(Region(0, y, width, 1) for y in changed))

    def render_line(self, y: int) -> Strip:
        if self._drawn_size != self.size:
            self._draw_all()
        return self._strips[y] if y < len(self._strips) else Strip([])

    def _draw_all(self) -> None:
        width, height = self._drawn_size = self.size
        strips = self.draw_strips(width, height)[:height] if width and height else []
        strips += [Strip([])] * (height - len(strips))
        style = self.rich_style
        self._strips = [strip.adjust_cell_length(width).apply_style(style) for strip in strips]


def spread(left: Text, right: Text, width: int) -> Text:
    """One line with a text at each end. The left one is cut if both do not fit."""
    left = left.copy()
    left.truncate(max(width - right.cell_len - 1, 1), overflow="ellipsis")
    return Text.assemble(left, " " * max(width - left.cell_len - right.cell_len, 0), right)
