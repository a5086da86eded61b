"""The tables on this machine: opens an advisor on them, and finds the one worth building."""

import contextlib
import gc
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from tui2048.db.support.errors import Tui2048Error
from tui2048.game.crowding import can_open_up
from tui2048.game.game import Game
from tui2048.solver.advice.advice import Advisor, NoAdviceError
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.tables.spec import TableSpec

if TYPE_CHECKING:
    # It imports numba, which must not load before the first paint.
    from tui2048.solver.build.forecast import Forecast


class Offer(NamedTuple):
    """A table that the player can choose to build."""

    spec: TableSpec
    cost: "Forecast"


class InstalledTables:
    """Its methods load numba and are slow, so call them in a thread."""

    def __init__(self, table: str | None = None) -> None:
        self.table = table
        """The name of the only table to use, if the player gave one."""

    def open(self, board: Board, goal: int | None) -> Advisor:
        from tui2048.solver.advice.advisor import open_advisor

        advisor = open_advisor(board, goal, self.table)
        # The first query loads or compiles the kernels, so make it in this thread.
        opening = Game(board, seed=0).position
        with contextlib.suppress(NoAdviceError):
            advisor.advise(opening, opening)
        if advisor.lone_table and advisor.for_points:
            with contextlib.suppress(Tui2048Error):
                advisor.for_points.advise(opening, opening)
        # Numba makes many permanent objects, and a collection that visits them delays a key.
        gc.freeze()
        return advisor

    def offer(self, board: Board, goal: int | None, uncovered: Position | None) -> Offer | None:
        """The table worth building: the board's own, or one for a position without advice."""
        from tui2048.solver.build.fit import table_to_offer
        from tui2048.solver.build.forecast import forecast

        if self.table:
            return None
        spec = table_to_offer(board, goal, need_values=uncovered is not None)
        offer = Offer(spec, forecast(spec)) if spec else None
        if uncovered is None or uncovered.has_made(goal):
            return offer
        if offer and not offer.spec.budget:
            return offer
        endgame = TableSpec(board, goal, start=uncovered)
        # A forecast tries the forward pass, which finds a small table only from a locked position.
        cost = _share_of_whole_table(endgame) if can_open_up(uncovered) else forecast(endgame)
        # A partial table may not hold this position, so an exact table that costs less comes first.
        if offer is None or cost.disk_bytes < offer.cost.disk_bytes:
            return Offer(endgame, cost)
        return offer

    def forecast_sweep(
        self, board: Board, goal: int | None, positions: Sequence[Position]
    ) -> "Forecast | None":
        """None if the positions need no sweep, or its answers would not be used."""
        from tui2048.solver.advice.exact import forecast_solving

        return None if self.table else forecast_solving(board, goal, positions)


def _share_of_whole_table(endgame: TableSpec) -> "Forecast":
    """What the endgame costs by counting its positions, which is quick enough for every move."""
    from tui2048.solver.build.expected_size import expected_afterstates
    from tui2048.solver.build.forecast import forecast

    whole = forecast(replace(endgame, start=None))
    afterstates = int(expected_afterstates(endgame).sum())
    share = afterstates / max(whole.afterstates, 1)
    return replace(
        whole,
        seconds=whole.seconds * share,
        disk_bytes=int(whole.disk_bytes * share),
        afterstates=afterstates,
    )
