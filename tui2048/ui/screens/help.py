"""Shows a screen's keys, and below them the rest of its HelpPage."""

from collections.abc import Iterable
from typing import ClassVar

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Static

from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.keyboard.keymap import bind, key_label, stands_for_several
from tui2048.ui.navigation import OpenHelp
from tui2048.ui.widgets.key_bar import KeyBar

_WIDEST_KEYS = 16
"""A longer list of keys wraps, so that every key stays near its meaning."""


class HelpScreen(BaseScreen, inherit_bindings=False):
    KEY_SCOPE = "help"
    AUTO_FOCUS = "VerticalScroll"
    BINDINGS: ClassVar[list[BindingType]] = [
        bind("scroll.j", "j", "scroll(1)", "scroll for more", shown_as="↑↓"),
        bind("scroll.k", "k", "scroll(-1)"),
        bind("back", "escape,question_mark,f1,q", "back", "back", shown_as="esc"),
    ]

    def __init__(self, request: OpenHelp) -> None:
        super().__init__()
        self._page = request.page
        self._scroller = VerticalScroll()
        self._explained = [
            binding for binding in request.bindings if binding.tooltip and not binding.priority
        ]

    def compose(self) -> ComposeResult:
        page = self._page
        parts: list[RenderableType] = [Text(page.title, "bold")]
        parts.append(self._table(self._key_rows()))
        if page.summary:
            parts.append(Text(f"\n{page.summary}"))
        if page.terms:
            parts += [Text("\nWords", "bold"), self._table(page.terms)]
        with self._scroller:
            yield Static(Group(*parts))
        yield KeyBar()

    def _key_rows(self) -> list[tuple[str, str]]:
        by_tooltip: dict[str, list[Binding]] = {}
        for binding in self._explained:
            by_tooltip.setdefault(binding.tooltip, []).append(binding)
        return [(self._keys(bindings), tooltip) for tooltip, bindings in by_tooltip.items()]

    def _keys(self, bindings: list[Binding]) -> str:
        """A binding whose siblings have no rows of their own is shown with their keys."""
        verb = bindings[0].action.partition("(")[0]
        siblings = {b.action for b in self._explained if b.action.startswith(f"{verb}(")}
        if stands_for_several(bindings[0]) and len(siblings) == 1:
            return self.app.get_key_display(bindings[0])
        keys = [binding.key for binding in bindings]
        if len(keys) > 1 and all(key.startswith("shift+") for key in keys):
            return "shift+" + " ".join(key_label(key.removeprefix("shift+")) for key in keys)
        return " ".join(map(key_label, keys))

    def _table(self, rows: Iterable[tuple[str, str]]) -> Table:
        table = Table.grid(padding=(0, 1))
        table.add_column(style=f"bold {self.palette.accent}", min_width=11, max_width=_WIDEST_KEYS)
        table.add_column()
        for name, meaning in rows:
            table.add_row(Text(name), Text(meaning))
        return table

    def action_scroll(self, lines: int) -> None:
        self._scroller.scroll_relative(y=lines, animate=False)
