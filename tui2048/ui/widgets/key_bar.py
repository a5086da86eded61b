"""The footer: the screen's keys as buttons."""

from rich.style import Style
from rich.text import Text
from textual.binding import Binding

from tui2048.ui.palette import Palette
from tui2048.ui.widgets.drawn import Drawn, spread


def button(palette: Palette, key: str, label: str, action: str | None) -> Text:
    """A key and what it does. A click runs the screen's action."""
    text = Text.assemble((key, f"bold {palette.accent}"), " ", (label, palette.muted))
    if action:
        text.stylize(Style(meta={"@click": f"screen.{action}"}))
    return text


class KeyBar(Drawn):
    """Shows as many of the shown bindings as fit, in order, and always a way out and help."""

    DEFAULT_CSS = "KeyBar { dock: bottom; width: 1fr; height: 1; padding: 0 1; }"

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.refresh())

    def draw(self, width: int, height: int) -> list[Text]:
        shown: dict[str, Binding] = {}
        for _, binding, enabled, _ in self.screen.active_bindings.values():
            if binding.show and enabled:
                shown.setdefault(binding.action, binding)
        way_out = "quit" if "back" not in shown and width >= 50 else "back"
        ways_out = [shown.pop(action) for action in (way_out, "help") if action in shown]
        right = Text("  ").join(map(self._button, ways_out))
        if "quit" in shown:
            shown["quit"] = shown.pop("quit")
        buttons, room = [], width - right.cell_len
        for candidate in map(self._button, shown.values()):
            room -= candidate.cell_len + 2
            if room >= 0:
                buttons.append(candidate)
        return [spread(Text("  ").join(buttons), right, width)]

    def _button(self, binding: Binding) -> Text:
        # One entry that stands for several keys, such as the arrows, has no one thing to do.
        action = None if len(set(binding.key_display or "") & set("←→↑↓")) > 1 else binding.action
        return button(self.palette, self.app.get_key_display(binding), binding.description, action)
