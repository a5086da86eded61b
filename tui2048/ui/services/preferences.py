"""The player's settings while the app runs."""

import dataclasses
from collections.abc import Callable
from typing import Any

from tui2048.db.support.errors import Tui2048Error
from tui2048.storage.settings import Settings, load_settings, settings_path, store_setting
from tui2048.ui.keyboard.keymap import Keymap


class Preferences:
    """A change applies at once, even if it cannot be saved."""

    def __init__(
        self, warn: Callable[[str], None], on_change: Callable[[], None], has_unicode: bool
    ) -> None:
        self.problem: str | None = None
        """What was wrong with the stored settings at the start."""
        self._warn, self._on_change = warn, on_change
        self._has_unicode = has_unicode
        self._has_warned = False
        problems: list[str] = []
        try:
            self.settings = load_settings(problems.append)
        except Tui2048Error as error:
            self.settings = Settings()
            self.problem = f"{error}. Using the default settings."
        else:
            if problems:
                self.problem = f"In {settings_path()}: {'; '.join(problems)}. The rest applies."

    @property
    def animation(self) -> bool:
        return self.settings.animation

    @property
    def large_digits(self) -> bool:
        """Large digits are drawn with block characters, which need a Unicode terminal."""
        return self.settings.large_digits and self._has_unicode

    @property
    def keymap(self) -> Keymap:
        return Keymap(self.settings.layout, self.settings.keymap)

    def change(self, name: str, value: Any) -> None:
        self.settings = dataclasses.replace(self.settings, **{name: value})
        self._on_change()
        try:
            store_setting(name, value)
        except (Tui2048Error, OSError) as error:
            if not self._has_warned:
                self._has_warned = True
                self._warn(f"Settings are not being saved: {error}")
