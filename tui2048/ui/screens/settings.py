"""The options menu."""

from typing import ClassVar

from textual.binding import BindingType

from tui2048.storage.settings import CHOICES
from tui2048.ui.base.menu import Menu
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.services.preferences import Preferences

_LABELS = {
    "theme": "Theme",
    "animation": "Animation",
    "large_digits": "Large digits",
    "stop_at_mistakes": "Coach stops at mistakes",
    "clock": "Clock",
    "details": "Details",
    "layout": "Keyboard",
}


class SettingsMenu(Menu):
    KEY_SCOPE = "settings"
    BINDINGS: ClassVar[list[BindingType]] = [
        bind("choose", "left,right", "choose"),
        bind("back", "o", "back"),
    ]

    def __init__(self, preferences: Preferences) -> None:
        super().__init__("Options")
        self._preferences = preferences

    def rows(self) -> list[tuple[str, str]]:
        settings = self._preferences.settings
        return [(label, _describe(getattr(settings, name))) for name, label in _LABELS.items()]

    def choose(self, row: int) -> None:
        name = list(_LABELS)[row]
        choices = CHOICES[name]
        current = choices.index(getattr(self._preferences.settings, name))
        self._preferences.change(name, choices[(current + 1) % len(choices)])


def _describe(choice: str | bool) -> str:
    if isinstance(choice, bool):
        return "on" if choice else "off"
    return choice
