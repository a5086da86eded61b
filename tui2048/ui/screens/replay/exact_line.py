"""The replay's status line, which also offers the game's exact review."""

import contextlib
from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from tui2048.db.support.errors import Tui2048Error
from tui2048.db.support.sizes import format_size
from tui2048.solver.rules.board import Position
from tui2048.text.phrases import format_duration
from tui2048.ui.base.advisor_line import AdvisorLine
from tui2048.ui.navigation import OpenConfirm
from tui2048.ui.widgets.key_bar import button

if TYPE_CHECKING:
    # It imports numba, which must not load before the first paint.
    from tui2048.solver.build.forecast import Forecast


class ExactReviewLine(AdvisorLine):
    _positions: Sequence[Position] = ()
    _cost: "Forecast | None" = None

    async def offer_exact_review(self, positions: Sequence[Position]) -> None:
        """With no positions, or none that needs a sweep, the offer is withdrawn."""
        self._positions, self._cost = positions, None
        if self._loader and positions:
            # A damaged table is already reported in place of its advice.
            with contextlib.suppress(Tui2048Error, OSError):
                self._cost = await self._loader.forecast_sweep(positions)
        self.redraw()

    def ask_for_exact_review(self) -> str | None:
        """Ask the player to confirm the exact review, or return why none can start."""
        loader, cost, positions = self._loader, self._cost, self._positions
        if loader is None or cost is None:
            return "No exact review is on offer: it is for games that have only estimates."
        if loader.progress:
            return "Stop the work that is running first, or let it finish."
        details = (
            f"True values for every move take about {format_duration(cost.seconds)}, "
            f"{format_size(cost.disk_bytes)} of disk and {format_size(cost.ram_bytes)} of memory."
            "\n\nYou can go on meanwhile. If you stop it or quit, it resumes next time."
        )
        question = "Review this game exactly?"
        self.app.post_message(OpenConfirm(question, details, lambda: loader.sweep(positions)))
        return None

    def draw_status(self, width: int) -> Text | None:
        status, loader = super().draw_status(width), self._loader
        if self._cost is None or loader is None or loader.progress or loader.problem:
            return status
        label = f"exact review: about {format_duration(self._cost.seconds)}"
        offer = button(self.palette, "x", label, "review_exactly")
        room = width - offer.cell_len - 3
        status = super().draw_status(room)
        return Text("   ").join([status, offer]) if status and status.cell_len <= room else offer
