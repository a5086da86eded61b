"""The footer: the screen's keys as buttons."""

from collections.abc import Callable

from rich.style import Style
from rich.text import Text
from textual.binding import Binding

from tui2048.ui.keyboard.keymap import key_in_force, stands_for_several
from tui2048.ui.palette import Palette
from tui2048.ui.widgets.drawn import DrawnWidget, spread


def button(palette: Palette, key: str, label: str, action: str | None) -> Text:
    """A key and what it does. A click runs the screen's action, and a remapped key is shown."""
    return _draw_button(palette, key_in_force(action, key) if action else key, label, action)


def _draw_button(palette: Palette, key: str, label: str, action: str | None) -> Text:
    text = Text.assemble((key, f"bold {palette.accent}"), " ", (label, palette.muted))
    if action:
        text.stylize(Style(meta={"@click": f"screen.{action}"}))
    return text


class KeyBar(DrawnWidget):
    """Shows as many of the shown bindings as fit, in order, and always help and back or quit."""

    DEFAULT_CSS = "KeyBar { dock: bottom; width: 1fr; height: 1; padding: 0 1; }"

    def __init__(self, is_wanted: Callable[[Binding], bool] = lambda binding: True) -> None:
        super().__init__()
        self._is_wanted = is_wanted

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.refresh())

    def draw(self, width: int, height: int) -> list[Text]:
        shown: dict[str, Binding] = {}
        for _, binding, enabled, _ in self.screen.active_bindings.values():
            if binding.show and enabled and self._is_wanted(binding):
                shown.setdefault(binding.action, binding)
        exit_action = "quit" if "back" not in shown and width >= 50 else "back"
        pinned = [shown.pop(action) for action in (exit_action, "help") if action in shown]
        right = Text("  ").join(map(self._button, pinned))
        if "quit" in shown:
            # Move it to the end, so that it is the first to be left out.
            shown["quit"] = shown.pop("quit")
        buttons, room = [], width - right.cell_len
        for candidate in map(self._button, shown.values()):
            room -= candidate.cell_len + 2
            if room >= 0:
                buttons.append(candidate)
        return [spread(Text("  ").join(buttons), right, width)]

    def _button(self, binding: Binding) -> Text:
        # An entry that stands for several arrow keys has no single action for a click.
        action = None if stands_for_several(binding) else binding.action
        key = self.app.get_key_display(binding)
        return _draw_button(self.palette, key, binding.description, action)
