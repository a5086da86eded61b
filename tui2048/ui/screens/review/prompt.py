"""Asks for one line of text, over the screen below."""

from collections.abc import Callable
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Input

from tui2048.ui.screens.base import BaseScreen


class Prompt(BaseScreen, inherit_bindings=False):
    AUTO_FOCUS = "Input"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "back")]

    def __init__(self, question: str, take: Callable[[str], None]) -> None:
        super().__init__()
        self._question, self._take = question, take

    def compose(self) -> ComposeResult:
        line = Input()
        line.border_title, line.border_subtitle = self._question, "enter · esc"
        yield line

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.app.pop_screen()
        if event.value.strip():
            self._take(event.value)
