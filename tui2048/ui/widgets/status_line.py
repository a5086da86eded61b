"""The line above the footer: a caption on the left, and the status of slow work on the right."""

from rich.text import Text

from tui2048.text.phrases import format_duration
from tui2048.ui.widgets.drawn import DrawnWidget, spread


class StatusLine(DrawnWidget):
    """A subclass supplies the status."""

    DEFAULT_CSS = "StatusLine { width: 1fr; height: 1; padding: 0 1; }"

    def __init__(self) -> None:
        super().__init__()
        self._parts: list[str] = []
        self._aside = ""

    def show_caption(self, parts: list[str], aside: str = "") -> None:
        """Show as many parts as fit, and `aside` when there is room and no status."""
        self._parts, self._aside = parts, aside
        self.redraw()

    def draw_status(self, width: int) -> Text | None:
        raise NotImplementedError

    def draw(self, width: int, height: int) -> list[Text]:
        status = self.draw_status(width)
        right = status or Text(self._aside, self.palette.muted)
        for count in range(len(self._parts), 0, -1):
            left = Text(" · ".join(self._parts[:count]), self.palette.muted)
            if left.cell_len + right.cell_len + 2 <= width:
                return [spread(left, right, width)]
            if not status and left.cell_len <= width:
                return [left]
        return [right] if status else []

    def draw_progress(
        self, label: str, fraction: float, seconds_left: float | None, stop: Text, width: int
    ) -> Text:
        """A progress bar with a button to stop, or only the figures if the line is too short."""
        palette = self.palette
        time_left = f", {format_duration(seconds_left)} left" if seconds_left else ""
        figures = f" {fraction:4.0%}{time_left}".ljust(19)
        room = min(width - len(label) - len(figures) - stop.cell_len - 1, width // 4 - 2)
        if room < 6:
            return Text(f"Building {figures.strip()}", palette.muted)
        filled = round(fraction * room)
        bar = Text.assemble(("━" * filled, palette.accent), ("─" * (room - filled), palette.faint))
        return Text.assemble(f"{label} ", bar, figures, stop)
