"""Asks for one entry of text, over the screen below."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.widgets import Input

from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.navigation import OpenPrompt
from tui2048.ui.widgets.text_field import TextField


class PromptScreen(BaseScreen, inherit_bindings=False):
    KEY_SCOPE = "prompt"
    AUTO_FOCUS = "Input"
    BINDINGS: ClassVar[list[BindingType]] = [bind("back", "escape", "back")]

    def __init__(self, request: OpenPrompt) -> None:
        super().__init__()
        self._question, self._on_answer = request.question, request.on_answer

    def compose(self) -> ComposeResult:
        entry = TextField()
        entry.border_title, entry.border_subtitle = self._question, "enter · esc"
        yield entry

    def open_text(self, text: str) -> None:
        if self.close() and isinstance(below := self.app.screen, BaseScreen):
            below.open_text(text)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if self.close() and event.value.strip():
            self._on_answer(event.value)
