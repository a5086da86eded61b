"""Connects a screen to its advisor, and shows the state of the table on the status line."""

from rich.text import Text
from textual.message import Message

from tui2048.db.support.sizes import format_size
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.rules.board import Board, Position
from tui2048.text.phrases import format_board_and_goal, format_duration
from tui2048.text.terminal import printable
from tui2048.ui.navigation import OpenConfirm
from tui2048.ui.services.advisors import AdvisorLoader, Advisors
from tui2048.ui.services.installed_tables import Offer
from tui2048.ui.widgets.drawn import spread
from tui2048.ui.widgets.key_bar import button
from tui2048.ui.widgets.status_line import StatusLine

_STAGE_LABELS = {
    "starting": "Starting the {} solver",
    "compiling": "Compiling the {} solver",
    "sizing": "Sizing the {} table",
    "waiting": "Waiting for another {} build",
}


class AdvisorLine(StatusLine):
    """A quick table is built without asking. A slow one is offered, and starts once agreed to."""

    class Ready(Message):
        """There is an advisor. Posted again when a build brings a better one."""

        def __init__(self, advisor: Advisor) -> None:
            super().__init__()
            self.advisor = advisor

    class ProblemChanged(Message):
        """Why the table could not be built or opened, or None once that no longer holds."""

        def __init__(self, problem: str | None) -> None:
            super().__init__()
            self.problem = problem

    def __init__(
        self, advisors: Advisors, board: Board | None = None, goal: int | None = None
    ) -> None:
        super().__init__()
        self.advisor: Advisor | None = None
        self.prefers_caption = False
        """Whether the offer of a build gives way to a caption."""
        self._advisors = advisors
        self._board, self._goal = board, goal
        self._loader: AdvisorLoader | None = None
        self._problem: str | None = None

    def on_mount(self) -> None:
        # Loading numba slows everything else, so let the screen paint first.
        self.call_after_refresh(self._connect)

    def on_unmount(self) -> None:
        self._disconnect()

    def use(self, board: Board, goal: int | None) -> None:
        """Change to another board or goal. Ready follows."""
        self._board, self._goal = board, goal
        self._connect()

    async def wait_for_advisor(self, board: Board, goal: int | None) -> Advisor | None:
        """Change to a board and goal, and return their advisor. If None, this line says why."""
        self.use(board, goal)
        return await self._advisors.loader(board, goal).wait_for_advisor()

    def offer_for(self, uncovered: Position | None) -> None:
        """Pass the position on screen if it has no advice, and otherwise None."""
        if self._loader:
            self._loader.offer_for(uncovered)

    def toggle_build(self) -> None:
        loader = self._loader
        if loader and loader.progress:
            loader.stop_build()
        elif loader and (offer := loader.offer):
            if offer.cost.is_quick:
                loader.build(offer)
            else:
                # With Caps Lock on, the key for the best move arrives as this one.
                self.app.post_message(_confirmation(loader, offer))

    def _connect(self) -> None:
        self._disconnect()
        if self._board is not None:
            self._loader = self._advisors.loader(self._board, self._goal)
            self._loader.listeners.append(self._loader_changed)
            self._loader_changed()

    def _disconnect(self) -> None:
        if self._loader:
            self._loader.listeners.remove(self._loader_changed)
        self._loader = self.advisor = None

    def _loader_changed(self) -> None:
        loader = self._loader
        if loader and loader.advisor and loader.advisor is not self.advisor:
            self.advisor = loader.advisor
            self.post_message(self.Ready(self.advisor))
        if loader and loader.problem != self._problem:
            self._problem = loader.problem
            self.post_message(self.ProblemChanged(self._problem))
        self.redraw()

    def draw_status(self, width: int) -> Text | None:
        loader, palette = self._loader, self.palette
        if loader is None:
            return None
        if progress := loader.progress:
            label = _STAGE_LABELS.get(progress.stage, "Building the {} table").format(_name(loader))
            if loader.is_sweeping:
                label = f"Finding the true {loader.board} values"
            stop = button(palette, "B", "stop", "build")
            return self.draw_progress(label, progress.fraction, progress.seconds_left, stop, width)
        if loader.problem:
            retry = button(palette, "B", "try again", "build") if loader.offer else Text()
            return spread(Text(printable(loader.problem), palette.bad), retry, width)
        if loader.advisor is None:  # No offer yet: it would seem that the hints wait for it.
            is_estimated = not (loader.board.is_small or loader.goal)
            awaited = "estimator" if is_estimated else "solver"
            return Text(f"Loading the {awaited}. The first run compiles it…", palette.muted)
        if (offer := loader.offer) and not (self.prefers_caption and self._parts):
            action = f"build {_table(loader, offer)}" if width >= 60 else "build"
            cost = f"{format_duration(offer.cost.seconds)}, {format_size(offer.cost.disk_bytes)}"
            return button(palette, "B", f"{action}: about {cost}", "build")
        return None


def _name(loader: AdvisorLoader) -> str:
    return format_board_and_goal(loader.board, loader.goal)


def _table(loader: AdvisorLoader, offer: Offer) -> str:
    return "a table from here" if offer.spec.start else f"the {_name(loader)} table"


def _confirmation(loader: AdvisorLoader, offer: Offer) -> OpenConfirm:
    cost = offer.cost
    details = (
        f"It takes about {format_duration(cost.seconds)}, {format_size(cost.disk_bytes)} of disk "
        f"and {format_size(cost.ram_bytes)} of memory.\n\n"
        "You can play on meanwhile, and stop it at any time."
    )
    return OpenConfirm(f"Build {_table(loader, offer)}?", details, lambda: loader.build(offer))
