"""Loads advisors without blocking the screen, and builds their tables if need be."""

import asyncio
from collections.abc import Callable, Coroutine, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from tui2048.db.support.errors import Tui2048Error
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.tables.catalog import table_named
from tui2048.solver.tables.spec import TableSpec
from tui2048.ui.services.background import in_background
from tui2048.ui.services.installed_tables import InstalledTables, Offer
from tui2048.ui.services.table_build import BuildProgress, build_table, compile_ahead, sweep_for

if TYPE_CHECKING:
    # It imports numba, which must not load before the first paint.
    from tui2048.solver.build.forecast import Forecast

RunWorker: TypeAlias = Callable[[Coroutine[Any, Any, None]], object]
"""Starts a coroutine that is cancelled when the app exits."""


class Advisors:
    """Shared by all screens, so that a build outlives the screen that started it."""

    def __init__(
        self, tables: InstalledTables, run_worker: RunWorker, warn: Callable[[str], None]
    ) -> None:
        self._tables, self._run_worker, self._warn = tables, run_worker, warn
        self._loaders: dict[tuple[Board, int | None], AdvisorLoader] = {}

    @property
    def has_one_table(self) -> bool:
        """Whether the player named a table, which fixes the board."""
        return self._tables.table is not None

    def named_table(self) -> TableSpec | None:
        return None if self._tables.table is None else table_named(self._tables.table).spec

    def loader(self, board: Board, goal: int | None) -> "AdvisorLoader":
        """The first call for a board and goal starts the loading."""
        if (board, goal) not in self._loaders:
            loader = AdvisorLoader(board, goal, self._tables, self._run_worker, self._warn)
            self._loaders[board, goal] = loader
        return self._loaders[board, goal]

    async def close(self) -> None:
        for loader in self._loaders.values():
            await loader.close()


class AdvisorLoader:
    """The advisor for one board and goal, and the state of its table's build."""

    def __init__(
        self,
        board: Board,
        goal: int | None,
        tables: InstalledTables,
        run_worker: RunWorker,
        warn: Callable[[str], None],
    ) -> None:
        self.board, self.goal = board, goal
        self.advisor: Advisor | None = None
        """Replaced by a better one after a build."""
        self.offer: Offer | None = None
        self.progress: BuildProgress | None = None
        self.is_sweeping = False
        """Whether `progress` is that of a sweep, and not of a build."""
        self.problem: str | None = None
        """Why the table could not be built or opened."""
        self.listeners: list[Callable[[], None]] = []
        """Called when any of the above changes."""
        self._tables, self._run_worker, self._warn = tables, run_worker, warn
        self._uncovered: Position | None = None
        self._revising = asyncio.Lock()
        self._build: asyncio.Task[None] | None = None
        run_worker(self._load())

    async def wait_for_advisor(self) -> Advisor | None:
        """None if there is a `problem` instead."""
        changed = asyncio.Event()
        self.listeners.append(changed.set)
        try:
            while not (self.advisor or self.problem):
                await changed.wait()
                changed.clear()
        finally:
            self.listeners.remove(changed.set)
        return self.advisor

    def build(self, offer: Offer) -> None:
        """Start the build that the player agreed to, even if `self.offer` has changed since."""
        if not self.progress:
            self.offer = offer
            self._report(BuildProgress())
            self._run_worker(self._load(offer))

    async def forecast_sweep(self, positions: Sequence[Position]) -> "Forecast | None":
        return await in_background(self._tables.forecast_sweep, self.board, self.goal, positions)

    def sweep(self, positions: Sequence[Position]) -> None:
        """Find their true values, and then open an advisor that has them."""
        if not self.progress:
            self.is_sweeping = True
            self._report(BuildProgress())
            self._run_worker(self._sweep(positions))

    def stop_build(self) -> None:
        if self._build and not self._build.cancelling():
            self._build.cancel()

    async def close(self) -> None:
        """Stop any build, and wait until its process has exited."""
        self.stop_build()
        if self._build:
            await asyncio.wait([self._build])

    def offer_for(self, uncovered: Position | None) -> None:
        """Offer a table for a position without advice. With None, only the board's own table."""
        if uncovered != self._uncovered:
            self._uncovered = uncovered
            self._run_worker(self._revise_offer(uncovered))

    async def _revise_offer(self, uncovered: Position | None) -> None:
        # One at a time, so that quick moves skip the positions between.
        async with self._revising:
            if uncovered != self._uncovered:
                return
            try:
                offer = await in_background(self._tables.offer, self.board, self.goal, uncovered)
            except (Tui2048Error, OSError):
                return  # A damaged table is already reported in place of its advice.
        if uncovered == self._uncovered and not self.progress:
            self.offer = offer
            self._report(None)

    async def _load(self, accepted: Offer | None = None) -> None:
        self.problem = None
        try:
            if accepted is None:
                self.offer = await in_background(self._tables.offer, self.board, self.goal, None)
            if self.offer and (accepted or self.offer.cost.is_quick):
                self._report(BuildProgress())
                if await self._runs_to_its_end(self._run_build(self.offer.spec)):
                    self.offer = self._uncovered = None
        except (Tui2048Error, OSError) as error:
            self.problem = str(error)
        await self._open()

    async def _sweep(self, positions: Sequence[Position]) -> None:
        try:
            await self._runs_to_its_end(sweep_for(positions, self.goal, self._report))
        except (Tui2048Error, OSError) as error:
            self._warn(str(error))
        self.is_sweeping = False
        await self._open()

    async def _runs_to_its_end(self, work: Coroutine[Any, Any, None]) -> bool:
        # Not a worker: it must still stop its process after the app cancels the workers.
        self._build = asyncio.create_task(work)
        await asyncio.wait([self._build])
        if self._build.cancelled():
            return False
        self._build.result()
        return True

    async def _open(self) -> None:
        self._report(None)
        try:
            self.advisor = await in_background(self._tables.open, self.board, self.goal)
        except (Tui2048Error, OSError) as error:
            self.problem = self.problem or str(error)
        if self.problem:
            self._warn(self.problem)
        self._report(None)

    async def _run_build(self, spec: TableSpec) -> None:
        if self.advisor:
            await build_table(spec, self._report)
            return
        # A build compiles on one core, so what it needs later can compile on another.
        preparing = asyncio.create_task(compile_ahead())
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
