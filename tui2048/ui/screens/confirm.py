"""Asks before something costly, over the screen below."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.widgets import Static

from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.navigation import OpenConfirm
from tui2048.ui.widgets.key_bar import KeyBar


class ConfirmScreen(BaseScreen, inherit_bindings=False):
    KEY_SCOPE = "confirm"
    # No letter agrees, so that moves typed ahead cannot.
    BINDINGS: ClassVar[list[BindingType]] = [
        bind("agree", "enter", "agree", "go ahead", shown_as="enter"),
        bind("back", "escape,q", "back", "cancel", shown_as="esc"),
    ]

    def __init__(self, request: OpenConfirm) -> None:
        super().__init__()
        self._request = request

    def compose(self) -> ComposeResult:
        box = Static(Text(self._request.details), classes="menu")
        box.border_title = self._request.question
        yield box
        yield KeyBar()

    def action_agree(self) -> None:
        if self.close():
            self._request.on_agree()
