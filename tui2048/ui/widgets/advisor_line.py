"""One line that gets a screen its advisor, and shows how that is going."""

from rich.text import Text
from textual.message import Message

from tui2048.db.support.sizes import format_size
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.rules.board import Board, Position
from tui2048.text import format_duration, printable
from tui2048.ui.services.advisor_supply import AdvisorSupply
from tui2048.ui.services.table_build import BuildProgress
from tui2048.ui.widgets.drawn import Drawn, spread
from tui2048.ui.widgets.key_bar import button

_STAGES = {
    "starting": "Preparing the {} table",
    "compiling": "Preparing the {} table",
    "sizing": "Sizing the {} table",
    "waiting": "Waiting for another {} build",
}


class AdvisorLine(Drawn):
    """Posts Ready when there is an advisor, and again when a build brings a better one.

    A quick table is built unasked. A slow one is offered: BaseScreen binds B to that.
    """

    DEFAULT_CSS = "AdvisorLine { width: 1fr; height: 1; padding: 0 1; }"

    class Ready(Message):
        def __init__(self, advisor: Advisor) -> None:
            super().__init__()
            self.advisor = advisor

    class Troubled(Message):
        """The table could not be built or opened; or, with None, that is over."""

        def __init__(self, problem: str | None) -> None:
            super().__init__()
            self.problem = problem

    def __init__(self, board: Board | None = None, goal: int | None = None) -> None:
        super().__init__()
        self.supply: AdvisorSupply | None = None
        self.advisor: Advisor | None = None
        self._wanted = (board, goal)
        self._problem: str | None = None
        self._caption: tuple[list[str], str] = ([], "")

    def on_mount(self) -> None:
        # Loading numba slows everything else, so let the screen paint first.
        self.call_after_refresh(self._connect)

    def on_unmount(self) -> None:
        self._disconnect()

    def use(self, board: Board, goal: int | None = None) -> None:
        """Change to another board or goal. Ready follows."""
        self._wanted = (board, goal)
        self._connect()

    def offer_for(self, outside: Position | None) -> None:
        """Tell of the position on screen if it has no advice, else None."""
        if self.supply:
            self.supply.offer_for(outside)

    def caption(self, parts: list[str], aside: str = "") -> None:
        """Show as many parts as fit, and `aside` when there is room and no news of the table."""
        self._caption = (parts, aside)
        self.redraw()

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
        if self.supply and self.supply.problem != self._problem:
            self._problem = self.supply.problem
            self.post_message(self.Troubled(self._problem))
        self.redraw()

    def draw(self, width: int, height: int) -> list[Text]:
        parts, aside = self._caption
        news = self._news(self.supply, width) if self.supply else None
        right = news or Text(aside, self.palette.muted)
        for count in range(len(parts), 0, -1):
            left = Text(" · ".join(parts[:count]), self.palette.muted)
            if left.cell_len + right.cell_len + 2 <= width:
                return [spread(left, right, width)]
            if not news and left.cell_len <= width:
                return [left]
        return [right] if news else []

    def _news(self, supply: AdvisorSupply, width: int) -> Text | None:
        palette = self.palette
        name = f"{supply.board}" + (f" goal {supply.goal}" if supply.goal else "")
        if supply.progress:
            return self._draw_progress(supply.progress, name, width)
        if supply.problem:
            retry = button(palette, "B", "try again", "build") if supply.offer else Text()
            return spread(Text(printable(supply.problem), palette.bad), retry, width)
        if supply.offer:
            seconds, size = supply.offer.cost.seconds, supply.offer.cost.disk_bytes
            table = "a table from here" if supply.offer.spec.start else f"the {name} table"
            what = f"build {table}" if width >= 60 else "build"
            label = f"{what}: about {format_duration(seconds)}, {format_size(size)}"
            return button(palette, "B", label, "build")
        return None if supply.advisor else Text("Opening the table…", palette.muted)

    def _draw_progress(self, progress: BuildProgress, name: str, width: int) -> Text:
        palette = self.palette
        label = _STAGES.get(progress.stage, "Building the {} table").format(name)
        left = f", {format_duration(progress.seconds_left)} left" if progress.seconds_left else ""
        figures = f" {progress.fraction:4.0%}{left}".ljust(19)
        stop = button(palette, "B", "stop", "build")
        room = min(width - len(label) - len(figures) - stop.cell_len - 1, width // 4 - 2)
        if room < 6:
            return Text(f"Building {figures.strip()}", palette.muted)
        filled = round(progress.fraction * room)
        bar = Text.assemble(("━" * filled, palette.accent), ("─" * (room - filled), palette.faint))
        return Text.assemble(f"{label} ", bar, figures, stop)
