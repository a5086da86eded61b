"""A scrolling list with one selected row."""

from collections.abc import Callable

from rich.text import Text
from textual import events
from textual.message import Message

from tui2048.ui.widgets.drawn import DrawnWidget


class RowList(DrawnWidget):
    """A heading and rows, of which only those in view are drawn. The screen moves `selected`."""

    class Picked(Message):
        def __init__(self, row: int, is_click: bool) -> None:
            super().__init__()
            self.row, self.is_click = row, is_click

    def __init__(
        self, heading: Callable[[int], Text], row: Callable[[int, int], Text], id: str | None = None
    ) -> None:
        """Both functions take the width last; `row` takes the row's index first."""
        super().__init__(id=id)
        self.count = self.selected = self._top = 0
        self._heading, self._row = heading, row

    def show(self, count: int, selected: int) -> None:
        self.count, self.selected = count, selected
        self.refresh()

    def draw(self, width: int, height: int) -> list[Text]:
        room = height - 1
        # Scroll no more than it takes to keep some rows in view on either side.
        margin = room // 4
        self._top = min(max(self._top, self.selected + margin + 1 - room), self.selected - margin)
        self._top = max(min(self._top, self.count - room), 0)
        lines = [Text.assemble("  ", self._heading(width - 2), style=self.palette.muted)]
        for index in range(self._top, min(self._top + room, self.count)):
            is_selected = index == self.selected
            pointer = ("▶ " if is_selected else "  ", self.palette.accent)
            row = self._row(index, width - 2)
            lines.append(Text.assemble(pointer, row, style="bold" if is_selected else ""))
        return lines

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset is not None and offset.y > 0 and (row := self._top + offset.y - 1) < self.count:
            self.post_message(self.Picked(row, is_click=True))

    def on_mouse_scroll_down(self) -> None:
        self.post_message(self.Picked(self.selected + 1, is_click=False))

    def on_mouse_scroll_up(self) -> None:
        self.post_message(self.Picked(self.selected - 1, is_click=False))
