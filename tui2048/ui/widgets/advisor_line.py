"""One line that gets a screen its advisor, and shows how that is going."""

from rich.text import Text
from textual.message import Message

from tui2048.solver.advice import Advisor
from tui2048.solver.board import Board
from tui2048.text import format_duration, format_size, printable
from tui2048.ui.advisor_supply import AdvisorSupply
from tui2048.ui.table_build import BuildProgress
from tui2048.ui.widgets.drawn import Drawn, spread
from tui2048.ui.widgets.key_bar import button

_STAGES = {
    "starting": "Preparing the {} table",
    "compiling": "Preparing the {} table",
    "waiting": "Waiting for another {} build",
}


class AdvisorLine(Drawn):
    """Posts Ready when there is an advisor, and again when a build brings a better one.

    A quick table is built unasked. A slow one is offered: BaseScreen binds B to that. The line
    is blank when there is nothing to tell.
    """

    DEFAULT_CSS = "AdvisorLine { width: 1fr; height: 1; padding: 0 1; }"

    class Ready(Message):
        def __init__(self, advisor: Advisor) -> None:
            super().__init__()
            self.advisor = advisor

    def __init__(self, board: Board | None = None, goal: int | None = None) -> None:
        super().__init__()
        self.supply: AdvisorSupply | None = None
        self.advisor: Advisor | None = None
        self._wanted = (board, goal)

    def on_mount(self) -> None:
        # Loading numba slows everything else, so let the screen paint first.
        self.call_after_refresh(self._connect)

    def on_unmount(self) -> None:
        self._disconnect()

    def use(self, board: Board, goal: int | None = None) -> None:
        """Change to another board or goal. Ready follows."""
        self._wanted = (board, goal)
        self._connect()

    def _connect(self) -> None:
        board, goal = self._wanted
        self._disconnect()
        if board is not None:
            self.supply = self.app.advisor_supply(board, goal)
            self.supply.listeners.append(self._supply_changed)
            self._supply_changed()

    def _disconnect(self) -> None:
        if self.supply:
            self.supply.listeners.remove(self._supply_changed)
        self.supply = self.advisor = None

    def _supply_changed(self) -> None:
        if self.supply and self.supply.advisor and self.supply.advisor is not self.advisor:
            self.advisor = self.supply.advisor
            self.post_message(self.Ready(self.advisor))
        self.refresh()

    def draw(self, width: int, height: int) -> list[Text]:
        supply, palette = self.supply, self.palette
        if supply is None:
            return []
        name = f"{supply.board}" + (f" goal {supply.goal}" if supply.goal else "")
        if supply.progress:
            return [self._draw_progress(supply.progress, name, width)]
        if supply.problem:
            retry = button(palette, "B", "try again", "build") if supply.offer else Text()
            return [spread(Text(printable(supply.problem), palette.bad), retry, width)]
        if supply.offer:
            cost = (
                f"{format_duration(supply.offer.seconds)}, {format_size(supply.offer.disk_bytes)}"
            )
            label = f"build the {name} table in the background: about {cost}"
            return [
                button(palette, "B", label if len(label) < width - 1 else f"build: {cost}", "build")
            ]
        return [] if supply.advisor else [Text("Opening the table…", palette.muted)]

    def _draw_progress(self, progress: BuildProgress, name: str, width: int) -> Text:
        palette = self.palette
        label = _STAGES.get(progress.stage, "Building the {} table").format(name)
        left = f", {format_duration(progress.seconds_left)} left" if progress.seconds_left else ""
        figures = f" {progress.fraction:4.0%}{left}".ljust(19)
        stop = button(palette, "B", "stop", "build")
        room = width - len(label) - len(figures) - stop.cell_len - 2
        if room < 6:
            return Text(f"Building {figures.strip()}", palette.muted)
        filled = round(progress.fraction * room)
        bar = Text.assemble(("━" * filled, palette.accent), ("─" * (room - filled), palette.faint))
        return spread(Text.assemble(f"{label} ", bar, figures), stop, width)
