"""Warnings that appear over any screen."""

from typing import Any

from textual.app import App

from tui2048.text.terminal import printable


def show_warning(app: App[Any], message: str) -> None:
    """Markup and control characters in the message are shown as plain text."""
    app.notify(printable(message), severity="warning", markup=False, timeout=8)
