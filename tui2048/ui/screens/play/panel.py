"""The panel beside the board: expectation, chart, hints or coach, totals, autoplay."""

from collections.abc import Callable
from typing import NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widget import Widget

from tui2048.text.terminal import printable
from tui2048.ui.base.spawn_entry import SpawnEntry
from tui2048.ui.screens.play.autoplayer import Autoplayer
from tui2048.ui.screens.play.state import PlayState
from tui2048.ui.screens.play.text import PanelText
from tui2048.ui.widgets.chart import Chart
from tui2048.ui.widgets.drawn import DrawnWidget
from tui2048.ui.widgets.move_bars import MoveBars
from tui2048.ui.widgets.verdict_rows import VERDICT_ROWS

_TALLEST_CHART = 10
_MINIMUM_CHART_POINTS = 24
"""A shorter game is padded with gaps, so that its chart grows from the left."""


class _Slot(NamedTuple):
    """The lines that a part takes in the panel."""

    height: int
    gap_above: int = 0


class _TextPart(DrawnWidget):
    """Draws the lines that `choose` picks from the panel's text, given the part's height."""

    def __init__(
        self,
        state: PlayState,
        autoplayer: Autoplayer,
        choose: Callable[[PanelText, int], list[Text]],
    ) -> None:
        super().__init__()
        self._state, self._autoplayer, self._choose = state, autoplayer, choose

    def draw(self, width: int, height: int) -> list[Text]:
        return self._choose(PanelText(self._state, self._autoplayer, self.palette, width), height)


class Panel(Vertical):
    def __init__(self, state: PlayState, autoplayer: Autoplayer, spawn_entry: SpawnEntry) -> None:
        super().__init__()
        self._state, self._spawn_entry = state, spawn_entry
        self.lines = 0
        """How high the panel is. The screen sets it."""
        self._brief = _TextPart(state, autoplayer, self._draw_brief)
        self._headline = _TextPart(state, autoplayer, lambda text, _: text.headline())
        self._chart = Chart()
        self._verdict = _TextPart(state, autoplayer, lambda text, _: text.verdict())
        self._bars = MoveBars()
        self._details = _TextPart(state, autoplayer, self._draw_details)
        self._totals = _TextPart(state, autoplayer, self._draw_totals)
        self._slots: dict[Widget, _Slot] | None = None

    def compose(self) -> ComposeResult:
        yield self._brief
        yield self._headline
        yield self._chart
        yield self._verdict
        yield self._bars
        yield self._details
        yield self._totals

    def show(self) -> None:
        state = self._state
        self._arrange_parts()
        if state.hint:
            self._bars.show(state.hint, state.goal)
        else:
            self._bars.clear(self._why_no_hint())
        if self._chart.display:
            self._show_chart()
        for part in (self._brief, self._headline, self._verdict, self._details, self._totals):
            if part.display:
                part.redraw()

    def _show_chart(self) -> None:
        state = self._state
        moments = state.review.moments
        grades = {index: moment.move.grade for index, moment in enumerate(moments) if moment.move}
        expectations = [moment.expectation for moment in moments]
        if not state.game.is_over:
            expectations += [None] * (_MINIMUM_CHART_POINTS - len(expectations))
        self._chart.show(expectations, grades, percent=bool(state.goal))

    def _why_no_hint(self) -> str:
        if reason := self._state.feed.why_not_shown(self._state.game.position):
            return reason
        if self._state.table_problem and not self._state.source:
            return printable(self._state.table_problem)
        return "" if self._state.source else "Hints are on their way. Play on!"

    def _draw_brief(self, text: PanelText, height: int) -> list[Text]:
        return self._spawn_entry.prompt() if self._state.waiting_move else text.brief()

    def _draw_details(self, text: PanelText, height: int) -> list[Text]:
        if move := self._state.waiting_move:
            return [*self._spawn_entry.prompt(), Text(), text.take_back(move)]
        if self._state.game.is_over:
            return text.game_over(height)
        if self._state.stop:
            return text.think_again(self._state.stop)
        if self._state.table_problem and not self._state.source:
            return text.wrapped(self._why_no_hint())
        return text.coach(height) if self._state.is_assisted else text.keys()

    def _draw_totals(self, text: PanelText, height: int) -> list[Text]:
        if self._state.is_autoplay:
            return text.autoplay()
        return text.last_move()[: height - 2] + text.totals()

    def _choose_slots(self) -> dict[Widget, _Slot]:
        """A slot for each part that is wanted and has room."""
        state, room = self._state, self.lines
        if room < 8:
            return {self._brief: _Slot(room)}
        if not state.is_assisted and not state.game.is_over:
            return {self._details: _Slot(7, (room - 7) // 2)}
        gap = 1 if room >= 11 else 0
        body: Widget = self._bars
        body_lines = 8 if room >= 19 else 4
        totals_lines = 3 if state.is_autoplay or room < 12 else 5
        if state.game.is_over:
            body = self._details
            totals_lines = 3 if state.is_autoplay else 0
            body_lines = min(body_lines, 7)
            if not state.is_autoplay:
                body_lines += 3 if room >= 11 else 2  # For the last move.
        elif not state.wants_hint:
            body = self._details
            body_lines += totals_lines - 2
            totals_lines = 2
        elif state.waiting_move:
            body = self._details
        slots: dict[Widget, _Slot] = {self._headline: _Slot(1), body: _Slot(body_lines, gap)}
        if totals_lines:
            slots[self._totals] = _Slot(totals_lines, 0 if body_lines == 8 and room < 22 else gap)
        spare = room - sum(slot.height + slot.gap_above for slot in slots.values())
        first_below_chart = body
        if state.game.is_over and not state.is_autoplay and spare > gap:
            first_below_chart = self._verdict
            slots[self._verdict] = _Slot(min(spare - gap, VERDICT_ROWS), gap)
            spare -= sum(slots[self._verdict])
        if spare >= 3:
            # The chart's last line is mostly blank, so it also serves as the gap below it.
            slots[self._chart] = _Slot(min(spare + 1, _TALLEST_CHART))
            height = slots[first_below_chart].height
            slots[first_below_chart] = _Slot(height, 1 if spare >= _TALLEST_CHART else 0)
        return slots

    def _arrange_parts(self) -> None:
        slots = self._choose_slots()
        if slots != self._slots:
            self._slots = slots
            for part in self.children:
                part.display = part in slots
                if part in slots:
                    part.styles.height = slots[part].height
                    part.styles.margin = (slots[part].gap_above, 0, 0, 0)
