"""Finds each move's chance of the next large tile, building its table if that takes seconds."""

from collections.abc import Callable, Sequence

from rich.text import Text

from tui2048.review.why.next_tile import next_tile
from tui2048.review.why.words import format_chance
from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Move, Position
from tui2048.ui.palette import Palette
from tui2048.ui.services.advice_feed import ask
from tui2048.ui.services.advisors import AdvisorLoader, Advisors
from tui2048.ui.services.background import in_background


class NextTile:
    """Finds each move's chance of the next large tile, building its table if that takes seconds.

    It works apart from the explanation, which need not wait for a build.
    """

    def __init__(self, advisors: Advisors, on_change: Callable[[], None]) -> None:
        self._advisors, self._on_change = advisors, on_change
        self._loader: AdvisorLoader | None = None
        self._advice: Advice | None = None

    def forget(self) -> None:
        self._loader = self._advice = None

    async def find(self, position: Position) -> None:
        tile = next_tile(position)
        if tile is None or self._advisors.has_one_table:
            return
        self._loader = loader = self._advisors.loader(position.board, tile)
        loader.listeners.append(self._on_change)
        try:
            advisor = await loader.wait_for_advisor()
        finally:
            loader.listeners.remove(self._on_change)
        answer = await in_background(ask, advisor, position) if advisor else None
        self._advice = answer if isinstance(answer, Advice) and answer.values else None
        self._on_change()

    def draw(self, moves: Sequence[Move], palette: Palette) -> Text:
        """The chance after each move, or nothing if no table has it."""
        loader, text = self._loader, Text()
        if loader and (self._advice or loader.progress):
            text.append(f"Chance of {loader.goal}", palette.muted)
        if self._advice:
            for move in moves:
                text.append(f"   after {move} ", palette.muted)
                text.append(format_chance(self._advice.value_of(move)))
        elif loader and loader.progress:
            text.append(f": its table is {loader.progress.fraction:.0%} built", palette.muted)
        return text
