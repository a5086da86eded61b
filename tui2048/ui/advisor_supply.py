"""Gets an advisor for one board and goal without holding up the screen, building if need be."""

import asyncio
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

from tui2048.db.errors import Tui2048Error
from tui2048.solver.advice import Advisor
from tui2048.solver.board import Board
from tui2048.ui.table_build import BuildProgress, build_table

if TYPE_CHECKING:
    from tui2048.solver.forecast import Forecast  # type: ignore
    from tui2048.ui.app import Tui2048App

OpenAdvisor: TypeAlias = Callable[[Board, int | None], Advisor]


class InstalledTables:
    """What is on this machine. Its methods are slow, and run in a thread."""

    def __init__(self, table: str | None = None) -> None:
        self.table = table

    def open(self, board: Board, goal: int | None) -> Advisor:
        from tui2048.solver.advisor import open_advisor  # type: ignore

        advisor: Advisor = open_advisor(board, goal, self.table)
        return advisor

    def missing(self, board: Board, goal: int | None) -> "Forecast | None":
        """The cost of the table that is worth building, if there is one."""
        from tui2048.solver.catalog import wanted_table  # type: ignore
        from tui2048.solver.forecast import forecast

        spec = None if self.table else wanted_table(board, goal)
        return forecast(spec) if spec else None


class GivenAdvisors(InstalledTables):
    """Advisors from a function, with nothing to build."""

    def __init__(self, open_advisor: OpenAdvisor) -> None:
        super().__init__()
        self._open_advisor = open_advisor

    def open(self, board: Board, goal: int | None) -> Advisor:
        return self._open_advisor(board, goal)

    def missing(self, board: Board, goal: int | None) -> None:
        return None


class AdvisorSupply:
    """Belongs to the app, so that screens share it and a build outlives the one that began it."""

    def __init__(
        self, app: "Tui2048App", tables: InstalledTables, board: Board, goal: int | None
    ) -> None:
        self.board, self.goal = board, goal
        self.advisor: Advisor | None = None
        """Replaced by a better one after a build."""
        self.offer: Forecast | None = None
        self.progress: BuildProgress | None = None
        self.problem: str | None = None
        self.listeners: list[Callable[[], None]] = []
        self._app, self._tables = app, tables
        self._worker = app.run_worker(self._load(), group="advisors")

    def build(self) -> None:
        """Take up the offer."""
        if self.offer and not self.progress:
            self._report(BuildProgress())
            self._worker = self._app.run_worker(self._load(asked=True), group="builds")

    def stop_build(self) -> None:
        if self.progress:
            self._worker.cancel()
            self._report(None)

    async def _load(self, asked: bool = False) -> None:
        self.problem = None
        try:
            self.offer = await asyncio.to_thread(self._tables.missing, self.board, self.goal)
            if self.offer and (asked or self.offer.is_quick):
                self._report(BuildProgress())
                await build_table(self.board, self.goal, self._report)
                self.offer = None
        except (Tui2048Error, OSError) as error:
            self.problem = str(error)
        self._report(None)
        try:
            self.advisor = await asyncio.to_thread(self._tables.open, self.board, self.goal)
        except (Tui2048Error, OSError) as error:
            self.problem = self.problem or str(error)
        if self.problem:
            self._app.warn(self.problem)
        self._report(None)

    def _report(self, progress: BuildProgress | None) -> None:
        self.progress = progress
        for listener in self.listeners:
            listener()
