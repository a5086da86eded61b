"""The base of widgets that draw themselves from the palette."""

import functools
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple, Self

from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual.color import Color
from textual.filter import LineFilter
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


class _Look(NamedTuple):
    """What the stylesheet and the theme make of a widget. Textual is slow to work it out."""

    style: Style
    background: Color
    filters: Sequence[LineFilter]
    has_gutter: bool
    """Whether it has padding or a border."""


class _PaintedLine(Strip):
    """A plain Strip refers to itself once it is painted, and only a full collection frees it.

    Those are rare (see `app.py`), so such lines would pile up by megabytes a second in autoplay.
    """

    def divide(self, cuts: Iterable[int]) -> Sequence[Strip]:
        within = [cut for cut in cuts if cut <= self.cell_length]
        return [self] if within == [self.cell_length] else super().divide(within)


class DrawnWidget(Widget):
    """A widget that draws its own lines. Its size comes from the stylesheet, never from them.

    A key waits for the widgets that it changes, so a line that stays as it was is neither
    rendered nor painted again.
    """

    ALLOW_SELECT = False

    def __init__(self, *, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(id=id, classes=classes)
        self.auto_links = False
        self._strips: list[Strip] = []
        self._strips_by_text: dict[Hashable, Strip] = {}
        self._drawn_size: Size | None = None
        self._known_look: _Look | None = None
        self._is_stale = False

    @property
    def palette(self) -> Palette:
        return PALETTES[self.app.theme]

    def draw(self, width: int, height: int) -> list[Text]:
        """The lines to show, from the top. Longer ones are cut."""
        raise NotImplementedError

    def draw_strips(self, width: int, height: int) -> list[Strip]:
        """A subclass that draws no text may write this in place of `draw`."""
        known, self._strips_by_text, strips = self._strips_by_text, {}, []
        for line in self.draw(width, height):
            key = width, line.plain, line.style, *line.spans
            strips.append(known[key] if key in known else self._as_strip(line, width))
            self._strips_by_text[key] = strips[-1]
        return strips

    def _as_strip(self, line: Text, width: int) -> Strip:
        line.truncate(width, overflow="ellipsis")
        # Text.render leaves out the style of a line that has no spans.
        line.stylize_before(line.style)
        padding = [Segment(" " * spare)] if (spare := width - line.cell_len) else []
        segments = line.render(self.app.console) if line else ()
        return Strip([*segments, *padding], width)

    def refresh(self, *regions: Region, **options: bool) -> Self:
        self._drawn_size = self._known_look = None
        return super().refresh(*regions, **options)

    def notify_style_update(self) -> None:
        self._drawn_size = self._known_look = None
        super().notify_style_update()

    def redraw(self) -> None:
        """Like `refresh`, but cheaper: it repaints only the lines that changed."""
        self._is_stale = True
        self.check_idle()

    def on_idle(self) -> None:
        if not self._is_stale:
            return
        self._is_stale, size = False, self.size
        if self._drawn_size != size:
            self.refresh()
            return
        old = self._strips
        self._draw_all(size)
        changed = [y for y, new in enumerate(self._strips) if new is not old[y] and new != old[y]]
        if changed:
            super().refresh(*(Region(0, y, size.width, 1) for y in changed))

    def render_lines(self, crop: Region) -> list[Strip]:
        return [_PaintedLine(strip, strip.cell_length) for strip in self._lines_in(crop)]

    def _lines_in(self, crop: Region) -> list[Strip]:
        """Textual's own way copies each changed line several times, which only a gutter needs."""
        look = self._look
        if look.has_gutter:
            return super().render_lines(crop)
        strips = self._current_strips()[crop.y : crop.bottom]
        for line_filter in look.filters:
            strips = [strip.apply_filter(line_filter, look.background) for strip in strips]
        return [strip.crop(crop.x, crop.right) for strip in strips]

    def render_line(self, y: int) -> Strip:
        strips = self._current_strips()
        return strips[y] if y < len(strips) else Strip([])

    @property
    def _look(self) -> _Look:
        if self._known_look is None:
            _, background = self.background_colors
            self._known_look = _Look(
                self.rich_style, background, self.get_line_filters(), any(self.styles.gutter)
            )
        return self._known_look

    def _current_strips(self) -> list[Strip]:
        if self._drawn_size != (size := self.size):
            self._draw_all(size)
        return self._strips

    def _draw_all(self, size: Size) -> None:
        width, height = self._drawn_size = size
        strips = self.draw_strips(width, height)[:height] if width and height else []
        strips += [_blank(width)] * (height - len(strips))
        style = self._look.style
        self._strips = [strip.apply_style(style) for strip in strips]


@functools.lru_cache(maxsize=64)
def _blank(width: int) -> Strip:
    return Strip.blank(width)


def spread(left: Text, right: Text, width: int) -> Text:
    """One line with a text at each end. The left one is cut if both do not fit."""
    right_width = right.cell_len
    if left.cell_len > (room := max(width - right_width - 1, 1)):
        left = left.copy()
        left.truncate(room, overflow="ellipsis")
    return Text.assemble(left, " " * max(width - left.cell_len - right_width, 0), right)
