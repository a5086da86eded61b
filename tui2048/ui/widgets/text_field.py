"""A one-line field that leaves to its screen what is pasted and does not belong on one line."""

from textual import events
from textual.widgets import Input

from tui2048.formats.paths import exists, paths_in


class TextField(Input):
    def on_paste(self, event: events.Paste) -> None:
        # Input would keep the first line alone, and would take a dropped file for typing.
        if len(event.text.strip().splitlines()) > 1 or any(map(exists, paths_in(event.text))):
            event.prevent_default()
        else:
            event.text = event.text.strip("\r\n")
