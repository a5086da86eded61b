"""Everything that the keyboard needs from Textual beyond its public interface."""

import contextlib
import os
import select
import signal
import sys
import time
from collections.abc import Iterable
from typing import IO, Any

from textual._context import active_app
from textual._xterm_parser import XTermParser
from textual.app import App
from textual.binding import Binding, BindingsMap
from textual.driver import Driver
from textual.screen import Screen

from tui2048.ui.keyboard.decoder import InputDecoder

_POLL_SECONDS = 0.05
_CHARACTER_SECONDS = 0.5
"""How long the bytes of one character may be apart."""


def declared_bindings(screen_type: type[Screen[Any]]) -> list[Binding]:
    """A screen's bindings and those that it inherits, with one key in each."""
    return [binding for _, binding in screen_type._merged_bindings or ()]


def current_bindings(screen: Screen[Any]) -> list[Binding]:
    """A screen's bindings in force, even those whose action does not apply just now."""
    return [binding for _, binding in screen._bindings]


def replace_bindings(screen: Screen[Any], bindings: Iterable[Binding]) -> None:
    screen._bindings = BindingsMap(bindings)
    if screen.is_attached:
        screen.refresh_bindings()


def open_screens() -> list[Screen[Any]]:
    """The screens of the running app, if there is one, from the top down."""
    app = active_app.get(None)
    return app.screen_stack[::-1] if app else []


def has_unhandled_exception(app: App[Any]) -> bool:
    return app._exception is not None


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
"""None leaves the choice to Textual. The Windows console hands over characters, not bytes."""

if sys.platform != "win32":
    from textual.drivers.linux_driver import LinuxDriver

    class _TerminalDriver(LinuxDriver):
        """Textual's own raises on bytes that are not UTF-8, and spins at the end of the input."""

        def __init__(self, *arguments: Any, **options: Any) -> None:
            super().__init__(*arguments, **options)
            self._file = _ForgivingOutput(self._file)  # type: ignore[assignment, arg-type]
            self._parser = XTermParser()

        def run_input_thread(self) -> None:
            decoder = InputDecoder(sys.stdin.encoding)
            last_read = time.monotonic()
            while not self.exit_event.is_set():
                if select.select([self.fileno], [], [], _POLL_SECONDS)[0]:
                    data = self._read()
                    if data is None:
                        self._loop.call_soon_threadsafe(self._app.exit, None, 128 + signal.SIGHUP)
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
                    self._parser, messages = XTermParser(), []
                for message in messages:
                    self.process_message(message)

    DRIVER = _TerminalDriver
