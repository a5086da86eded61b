"""Everything that the keyboard needs from Textual beyond its public interface.

Where a private name is gone, Textual's own driver or bindings take over, and the game still plays.
"""

import asyncio
import contextlib
import importlib
import os
import select
import signal
import sys
import time
from collections.abc import Iterable
from typing import IO, Any

from textual.app import App
from textual.binding import Binding, BindingsMap
from textual.dom import DOMNode
from textual.driver import Driver
from textual.screen import Screen

from tui2048.ui.keyboard.decoder import InputDecoder

_POLL_SECONDS = 0.05
_CHARACTER_SECONDS = 0.5
"""How long the bytes of one character may be apart."""


def _find(module: str, name: str) -> Any:
    try:
        return getattr(importlib.import_module(module), name, None)
    except ImportError:
        return None


def _has(thing: object, *names: str) -> bool:
    return all(hasattr(thing, name) for name in names)


_active_app = _find("textual._context", "active_app")
_Parser = _find("textual._xterm_parser", "XTermParser")
# The Windows console hands over characters, not bytes, so Textual's driver for it will do.
_LinuxDriver = sys.platform != "win32" and _find("textual.drivers.linux_driver", "LinuxDriver")

CAN_REBIND = _has(Screen, "_merged_bindings") and _has(DOMNode(), "_bindings")
"""If not, each screen keeps the keys that it declares, whatever the layout and the keymap."""


def declared_bindings(screen_type: type[Screen[Any]]) -> list[Binding]:
    """A screen's bindings and those that it inherits, with one key in each."""
    return [binding for _, binding in screen_type._merged_bindings or ()] if CAN_REBIND else []


def current_bindings(screen: Screen[Any]) -> list[Binding]:
    """A screen's bindings in force, even those whose action does not apply just now."""
    return [binding for _, binding in screen._bindings] if CAN_REBIND else []


def replace_bindings(screen: Screen[Any], bindings: Iterable[Binding]) -> None:
    if CAN_REBIND:
        screen._bindings = BindingsMap(bindings)
        if screen.is_attached:
            screen.refresh_bindings()


def open_screens() -> list[Screen[Any]]:
    """The screens of the running app, if there is one, from the top down."""
    app = _active_app.get(None) if _active_app else None
    return app.screen_stack[::-1] if app else []


def has_unhandled_exception(app: App[Any]) -> bool:
    return getattr(app, "_exception", None) is not None


class _ForgivingOutput:
    """If a write raises, Textual's writer thread dies, and the app blocks on its full queue."""

    def __init__(self, file: IO[str]) -> None:
        self._file = file

    def write(self, text: str) -> None:
        with contextlib.suppress(OSError):
            self._file.write(text)

    def flush(self) -> None:
        with contextlib.suppress(OSError):
            self._file.flush()


DRIVER: type[Driver] | None = None
"""None leaves the choice to Textual."""

if _has(_LinuxDriver, "run_input_thread", "process_message") and _has(_Parser, "feed", "tick"):

    class _TerminalDriver(_LinuxDriver):  # type: ignore[misc, valid-type]
        """Textual's own raises on bytes that are not UTF-8, and spins at the end of the input."""

        def __init__(self, app: App[Any], *arguments: Any, **options: Any) -> None:
            super().__init__(app, *arguments, **options)
            if file := getattr(self, "_file", None):
                self._file = _ForgivingOutput(file)
            self._parser = _Parser()
            self._call_in_app = asyncio.get_running_loop().call_soon_threadsafe
            self._exit_app = app.exit

        def run_input_thread(self) -> None:
            if not _has(self, "exit_event", "fileno"):
                super().run_input_thread()
                return
            # The screen's encoding, since standard input may have begun as a pipe.
            decoder = InputDecoder(sys.__stderr__.encoding if sys.__stderr__ else "utf-8")
            last_read = time.monotonic()
            while not self.exit_event.is_set():
                if select.select([self.fileno], [], [], _POLL_SECONDS)[0]:
                    data = self._read()
                    if data is None:
                        self._call_in_app(self._exit_app, None, 128 + signal.SIGHUP)
                        return
                    last_read = time.monotonic()
                    self._parse(decoder.decode(data))
                elif time.monotonic() - last_read > _CHARACTER_SECONDS:
                    self._parse(decoder.flush())
                for message in self._parser.tick():
                    self.process_message(message)

        def _read(self) -> bytes | None:
            """The bytes that are waiting, or None if the terminal has gone."""
            try:
                return os.read(self.fileno, 4096) or None
            except BlockingIOError:
                return b""
            except OSError:
                return None

        def _parse(self, text: str) -> None:
            for character in text:
                try:
                    messages = list(self._parser.feed(character))
                except (ValueError, ArithmeticError):
                    # A number out of range in an escape sequence ends the parser.
                    self._parser, messages = _Parser(), []
                for message in messages:
                    self.process_message(message)

    DRIVER = _TerminalDriver
