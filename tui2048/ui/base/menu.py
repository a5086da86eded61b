"""A small list of choices over the screen."""

from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType

from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.widgets.drawn import DrawnWidget, spread
from tui2048.ui.widgets.key_bar import KeyBar


class Menu(BaseScreen, inherit_bindings=False):
    """A subclass says what the rows are and what choosing one does."""

    BINDINGS: ClassVar[list[BindingType]] = [
        bind("step.up", "up,k,w", "step(-1)", "select", shown_as="↑↓"),
        bind("step.down", "down,j,s", "step(1)"),
        bind("choose", "enter,space", "choose", "choose", shown_as="enter"),
        bind("back", "escape,q", "back", "back", shown_as="esc"),
    ]

    def __init__(self, title: str, selected: int = 0) -> None:
        super().__init__()
        self.selected = selected
        self._list = _MenuList(self)
        self._list.border_title = title

    def rows(self) -> list[tuple[str, str]]:
        """Each row's name and detail."""
        raise NotImplementedError

    def choose(self, row: int) -> None:
        raise NotImplementedError

    def notes(self) -> list[Text]:
        """Lines below the rows, always as many."""
        return []

    def compose(self) -> ComposeResult:
        self._list.styles.height = len(self.rows()) + len(self.notes()) + 4
        yield self._list
        yield KeyBar()

    def action_step(self, rows: int) -> None:
        self.selected = (self.selected + rows) % len(self.rows())
        self.redraw()

    def action_choose(self) -> None:
        self.choose(self.selected)
        self.redraw()

    def redraw(self) -> None:
        self._list.refresh()


class _MenuList(DrawnWidget):
    def __init__(self, menu: Menu) -> None:
        super().__init__(classes="menu")
        self._menu = menu

    def _first_row(self) -> int:
        return max(self._menu.selected + 1 - self.size.height, 0)

    def draw(self, width: int, height: int) -> list[Text]:
        lines = []
        for row, (name, detail) in enumerate(self._menu.rows()):
            if row == self._menu.selected:
                label, detail_style = Text(f"▶ {name}", f"bold {self.palette.accent}"), ""
            else:
                label, detail_style = Text(f"  {name}"), self.palette.muted
            room = max(width - label.cell_len - 1, 0)
            lines.append(spread(label, Text(detail[:room], detail_style), width))
        return lines[self._first_row() :] + self._menu.notes()

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset is not None and (row := self._first_row() + offset.y) < len(self._menu.rows()):
            self._menu.selected = row
            self._menu.action_choose()
