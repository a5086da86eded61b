"""Gets an advisor for one board and goal without holding up the screen, building if need be."""

import asyncio
import contextlib
import gc
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from tui2048.db.support.errors import Tui2048Error
from tui2048.game.game import Game
from tui2048.solver.advice.advice import Advisor, NoAdviceError
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.tables.spec import TableSpec
from tui2048.ui.services.background import in_background
from tui2048.ui.services.table_build import BuildProgress, build_table, prepare_look_ups

if TYPE_CHECKING:
    from tui2048.solver.build.forecast import Forecast
    from tui2048.ui.app import Tui2048App


class Offer(NamedTuple):
    spec: TableSpec
    cost: "Forecast"


class InstalledTables:
    """What is on this machine. Its methods are slow, and run in a thread."""

    def __init__(self, table: str | None = None) -> None:
        self.table = table

    def open(self, board: Board, goal: int | None) -> Advisor:
        from tui2048.solver.advice.advisor import open_advisor

        advisor = open_advisor(board, goal, self.table)
        # The first question loads or compiles the kernels, which belongs to opening.
        with contextlib.suppress(NoAdviceError):
            opening = Game(board, seed=0).position
            advisor.advise(opening, opening)
        # Numba's objects are many and live for good: a collection that walks them stalls a key.
        gc.freeze()
        return advisor

    def missing(self, board: Board, goal: int | None, outside: Position | None) -> Offer | None:
        """The table worth building: the board's own, or one for a position that has none."""
        from tui2048.solver.build.forecast import forecast
        from tui2048.solver.tables.catalog import wanted_table

        if self.table:
            return None
        spec = wanted_table(board, goal, need_values=outside is not None)
        offer = Offer(spec, forecast(spec)) if spec else None
        if outside is None or (goal and max(outside.tiles) >= goal):
            return offer
        endgame = TableSpec(board, goal, start=outside)
        cost = forecast(endgame)
        # A corridor may not hold this position, so an exact table that costs less comes first.
        if offer is None or (offer.spec.budget and cost.disk_bytes < offer.cost.disk_bytes):
            return Offer(endgame, cost)
        return offer


class AdvisorSupply:
    """Belongs to the app, so that screens share it and a build outlives the one that began it."""

    def __init__(
        self, app: "Tui2048App", tables: InstalledTables, board: Board, goal: int | None
    ) -> None:
        self.board, self.goal = board, goal
        self.advisor: Advisor | None = None
        """Replaced by a better one after a build."""
        self.offer: Offer | None = None
        self.progress: BuildProgress | None = None
        self.problem: str | None = None
        self.listeners: list[Callable[[], None]] = []
        self._app, self._tables = app, tables
        self._outside: Position | None = None
        self._build: asyncio.Task[None] | None = None
        app.run_worker(self._load(), group="advisors")

    def build(self) -> None:
        """Take up the offer."""
        if self.offer and not self.progress:
            self._report(BuildProgress())
            self._app.run_worker(self._load(self.offer), group="builds")

    def stop_build(self) -> None:
        if self._build and not self._build.cancelling():
            self._build.cancel()

    async def close(self) -> None:
        """Stop any build, and wait until it has gone."""
        self.stop_build()
        if self._build:
            await asyncio.wait([self._build])

    def offer_for(self, outside: Position | None) -> None:
        """Offer a table for the position on screen, which no table holds. None when one does."""
        if outside != self._outside:
            self._outside = outside
            self._app.run_worker(self._revise_offer(outside), group="advisors")

    async def _revise_offer(self, outside: Position | None) -> None:
        # A damaged table is told of where its advice should be.
        with contextlib.suppress(Tui2048Error, OSError):
            offer = await in_background(self._tables.missing, self.board, self.goal, outside)
            if outside == self._outside and not self.progress:
                self.offer = offer
                self._report(None)

    async def _load(self, accepted: Offer | None = None) -> None:
        self.problem = None
        try:
            if accepted is None:
                self.offer = await in_background(self._tables.missing, self.board, self.goal, None)
            if self.offer and (accepted or self.offer.cost.is_quick):
                self._report(BuildProgress())
                # A task of its own, which can tidy up after the app has cancelled its workers.
                self._build = asyncio.create_task(self._run_build(self.offer.spec))
                await asyncio.wait([self._build])
                if not self._build.cancelled():
                    self._build.result()
                    self.offer = self._outside = None
        except (Tui2048Error, OSError) as error:
            self.problem = str(error)
        self._report(None)
        try:
            self.advisor = await in_background(self._tables.open, self.board, self.goal)
        except (Tui2048Error, OSError) as error:
            self.problem = self.problem or str(error)
        if self.problem:
            self._app.warn(self.problem)
        self._report(None)

    async def _run_build(self, spec: TableSpec) -> None:
        if self.advisor:
            await build_table(spec, self._report)
            return
        # A build compiles on one core, which leaves another to get the look-ups ready.
        preparing = asyncio.create_task(prepare_look_ups())
        try:
            await build_table(spec, self._report)
        except BaseException:
            preparing.cancel()
            raise
        finally:
            await asyncio.gather(preparing, return_exceptions=True)

    def _report(self, progress: BuildProgress | None) -> None:
        self.progress = progress
        for listener in self.listeners:
            listener()
