"""The base of the app: reads keys as real keyboards send them, and leaves the terminal in order."""

import asyncio
import signal
import sys
import time
from typing import ClassVar

from rich.console import RenderableType
from textual import events, on
from textual.app import App
from textual.binding import Binding, BindingType
from textual.screen import Screen

from tui2048.ui.keyboard.keymap import Keymap, key_label
from tui2048.ui.keyboard.ligatures import PAIR_SECONDS, LigatureJoiner
from tui2048.ui.keyboard.names import KEYPAD
from tui2048.ui.keyboard.reader import KeyReader
from tui2048.ui.keyboard.textual_internals import (
    CAN_REBIND,
    DRIVER,
    has_unhandled_exception,
    replace_bindings,
)

_STATUS_AFTER = {"SIGHUP": 129, "SIGINT": 130, "SIGTERM": 130, "SIGQUIT": 131}
_WARNING_SECONDS = 8
_DEFAULT_KEYMAP = Keymap("qwerty", {})


class TerminalApp(App[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+c", "interrupt", show=False, priority=True),
        Binding("ctrl+l", "redraw", show=False, tooltip="Redraw the screen"),
    ]

    def __init__(self, ansi_color: bool | None) -> None:
        super().__init__(driver_class=DRIVER, ansi_color=ansi_color)
        self.keymap = _DEFAULT_KEYMAP
        self._key_reader = KeyReader(self._action_of, self._warn_of_key)
        self._ligatures = LigatureJoiner()
        self._quiet_until = 0.0
        self._has_panicked = False

    @property
    def exit_status(self) -> int:
        """Textual's `return_code` is 0 after some crashes, such as one in its input thread."""
        return 1 if self._has_panicked or has_unhandled_exception(self) else self.return_code or 0

    def panic(self, *renderables: RenderableType) -> None:
        self._has_panicked = True
        super().panic(*renderables)

    def with_keymap(self, screen: Screen[None]) -> Screen[None]:
        replace_bindings(screen, self.keymap.bindings(type(screen)))
        return screen

    def change_keymap(self, keymap: Keymap) -> None:
        if keymap != self.keymap:
            self.keymap = keymap
            for screen in self.screen_stack:
                replace_bindings(screen, keymap.bindings(type(screen)))

    def get_key_display(self, binding: Binding) -> str:
        return binding.key_display or key_label(binding.key)

    @on(events.Load)
    def _exit_on_signals(self) -> None:
        """An orderly exit restores the terminal and stops any build."""
        if sys.platform == "win32" or self.is_headless:
            return
        for name, status in _STATUS_AFTER.items():
            number = signal.Signals[name]
            if signal.getsignal(number) is not signal.SIG_IGN:
                asyncio.get_running_loop().add_signal_handler(number, self.exit, None, status)

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key) and not event.is_forwarded:
            await self._press(self._ligatures.feed(event))
            if self._ligatures.held:
                # `call_later` queues it behind a second letter that has arrived meanwhile.
                self.set_timer(PAIR_SECONDS, lambda: self.call_later(self._release, event))
        else:
            await super().on_event(event)

    async def _release(self, key: events.Key) -> None:
        await self._press(self._ligatures.release(key))

    async def _press(self, keys: list[events.Key]) -> None:
        for event in keys:
            event.character = event.character or KEYPAD.get(event.key)
            event.key = self._key_reader.standard_name(event.key, self._keymap_in_force)
            await super().on_event(event)

    def on_key(self, event: events.Key) -> None:
        """Runs just before Textual looks up the binding, for a key that no text field took."""
        event.key = self._key_reader.read(event.key, self._keymap_in_force)

    @property
    def _keymap_in_force(self) -> Keymap:
        return self.keymap if CAN_REBIND else _DEFAULT_KEYMAP

    def _action_of(self, key: str) -> str | None:
        active = self.screen.active_bindings.get(key)
        return active.binding.action if active else None

    def _warn_of_key(self, message: str) -> None:
        """One warning at a time, however often the key is pressed."""
        if time.monotonic() >= self._quiet_until:
            self._quiet_until = time.monotonic() + _WARNING_SECONDS
            self.notify(message, severity="warning", markup=False, timeout=_WARNING_SECONDS)

    def action_interrupt(self) -> None:
        self.exit(return_code=130)

    def action_redraw(self) -> None:
        self.refresh(layout=True)
