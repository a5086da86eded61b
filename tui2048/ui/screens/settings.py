"""The options menu."""

from typing import ClassVar

from textual.binding import Binding, BindingType

from tui2048.storage.settings import CHOICES
from tui2048.ui.screens.menu import Menu

_LABELS = {"theme": "Theme", "animation": "Animation", "large_digits": "Large digits"}


class SettingsScreen(Menu):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,right", "choose", show=False),
        Binding("o", "back", show=False),
    ]

    def __init__(self) -> None:
        super().__init__("Options")

    def rows(self) -> list[tuple[str, str]]:
        values = (getattr(self.app.settings, name) for name in _LABELS)
        shown = ({True: "on", False: "off"}.get(value, value) for value in values)
        return list(zip(_LABELS.values(), shown, strict=True))

    def choose(self, row: int) -> None:
        name = list(_LABELS)[row]
        choices = CHOICES[name]
        current = choices.index(getattr(self.app.settings, name))
        self.app.change_setting(name, choices[(current + 1) % len(choices)])
