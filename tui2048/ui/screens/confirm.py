"""Asks before something costly, over the screen below."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Static

from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.navigation import OpenConfirm
from tui2048.ui.widgets.key_bar import KeyBar


class ConfirmScreen(BaseScreen, inherit_bindings=False):
    # No letter agrees, so that moves typed ahead cannot.
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "agree", "go ahead", key_display="enter"),
        Binding("escape,q", "back", "cancel", key_display="esc"),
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
