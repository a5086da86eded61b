"""The panel beside the board: outlook, chart, hints or coach, totals, autoplay."""

from collections.abc import Callable

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widget import Widget

from tui2048.solver.tables.source import Source
from tui2048.text import printable
from tui2048.ui.screens.play.autoplayer import Autoplayer
from tui2048.ui.screens.play.lines import Lines
from tui2048.ui.screens.play.state import PlayState
from tui2048.ui.widgets.chart import Chart
from tui2048.ui.widgets.drawn import Drawn
from tui2048.ui.widgets.move_bars import MoveBars

_TALLEST_CHART = 10
_LEAST_POINTS = 24
"""So that a young game's chart grows from the left."""


class Part(Drawn):
    """Some of the assistant's lines."""

    def __init__(
        self, state: PlayState, player: Autoplayer, choose: Callable[[Lines, int], list[Text]]
    ) -> None:
        super().__init__()
        self._state, self._player, self._choose = state, player, choose

    def draw(self, width: int, height: int) -> list[Text]:
        return self._choose(Lines(self._state, self._player, self.palette, width), height)


class Panel(Vertical):
    def __init__(self, state: PlayState, player: Autoplayer) -> None:
        super().__init__()
        self._state = state
        self.lines = 0
        """How high the panel is. The screen sets it."""
        self._brief = Part(state, player, lambda lines, _: lines.brief())
        self._headline = Part(state, player, lambda lines, _: lines.headline())
        self._chart = Chart()
        self._bars = MoveBars()
        self._card = Part(state, player, self._draw_card)
        self._ledger = Part(state, player, self._draw_ledger)
        self._arranged: dict[Widget, tuple[int, int]] | None = None

    def compose(self) -> ComposeResult:
        yield from (self._brief, self._headline, self._chart, self._bars, self._card, self._ledger)

    def show(self) -> None:
        state = self._state
        self._arrange_parts()
        if state.hint:
            self._bars.show(state.hint, state.goal)
        else:
            self._bars.clear(self._excuse())
        if self._chart.display:
            standings = state.assessment.standings()
            marks = {index: point.grade for index, point in enumerate(standings) if point.grade}
            outlooks = [point.outlook for point in standings]
            if not state.game.is_over:
                outlooks += [None] * (_LEAST_POINTS - len(outlooks))
            source = standings[-1].source if standings else Source.EXACT
            self._chart.show(outlooks, marks, percent=bool(state.goal), source=source)
        for part in (self._brief, self._headline, self._card, self._ledger):
            if part.display:
                part.redraw()

    def _excuse(self) -> str:
        answer = self._state.assessment.answers.get(self._state.game.position)
        if isinstance(answer, str):
            return f"No value here: {printable(answer)}"
        if self._state.table_problem and not self._state.source:
            return printable(self._state.table_problem)
        return "" if self._state.source else "Hints come when the table is ready. Play on!"

    def _draw_card(self, lines: Lines, height: int) -> list[Text]:
        if self._state.game.is_over:
            return lines.game_over(height)
        if self._state.table_problem and not self._state.source:
            return lines.wrapped(self._excuse())
        return lines.coach(height) if self._state.is_assisted else lines.keys()

    def _draw_ledger(self, lines: Lines, height: int) -> list[Text]:
        if self._state.is_watching:
            return lines.autoplay()
        return lines.last_move()[: height - 2] + lines.totals()

    def _wanted_parts(self) -> dict[Widget, tuple[int, int]]:
        """Each part that has room: its height, and the blank lines above it."""
        state, room = self._state, self.lines
        if room < 8:
            return {self._brief: (room, 0)}
        if not state.is_assisted and not state.game.is_over:
            return {self._card: (7, (room - 7) // 2)}
        gap, roomy = int(room >= 11), room >= 19
        ledger = 3 if state.is_watching or room < 12 else 5
        body: Widget = self._bars
        body_lines = 8 if roomy else 4
        if state.game.is_over:
            body, body_lines = self._card, 8 if roomy else 4
            ledger = 3 if state.is_watching else 0
        elif not state.wants_hint:
            body, body_lines, ledger = self._card, body_lines + ledger - 2, 2
        parts: dict[Widget, tuple[int, int]] = {self._headline: (1, 0), body: (body_lines, gap)}
        if ledger:
            parts[self._ledger] = (ledger, 0 if body_lines == 8 and room < 22 else gap)
        spare = room - sum(map(sum, parts.values()))
        if spare >= 3:
            # Its last line, of marks, is mostly blank and so does for the gap below.
            parts[self._chart] = (min(spare + 1, _TALLEST_CHART), 0)
            parts[body] = (body_lines, int(spare >= _TALLEST_CHART))
        return parts

    def _arrange_parts(self) -> None:
        wanted = self._wanted_parts()
        if wanted != self._arranged:
            self._arranged = wanted
            for part in self.children:
                part.display = part in wanted
                if part in wanted:
                    part.styles.height, above = wanted[part]
                    part.styles.margin = (above, 0, 0, 0)
