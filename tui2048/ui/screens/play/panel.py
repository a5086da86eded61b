"""The panel beside the board: expectation, chart, hints or coach, totals, autoplay.

Without details it has only the last move's grade, any hint, and the large tiles' times.
"""

from enum import Enum, auto
from typing import NamedTuple

from rich.text import Text
from textual import events

from tui2048.solver.advice.advice import Advice
from tui2048.text.terminal import printable
from tui2048.ui.base.spawn_entry import SpawnEntry
from tui2048.ui.screens.play.autoplayer import Autoplayer
from tui2048.ui.screens.play.state import PlayState
from tui2048.ui.screens.play.text import PanelText
from tui2048.ui.widgets.chart import Plot
from tui2048.ui.widgets.drawn import DrawnWidget, MoveChosen
from tui2048.ui.widgets.move_bars import RankedMoves
from tui2048.ui.widgets.verdict_rows import VERDICT_ROWS

_TALLEST_CHART = 10
_MINIMUM_CHART_POINTS = 24
"""A shorter game is padded with gaps, so that its chart grows from the left."""


class _Part(Enum):
    """The parts that the panel can have, from the top down."""

    BRIEF = auto()
    HEADLINE = auto()
    CHART = auto()
    VERDICT = auto()
    BARS = auto()
    DETAILS = auto()
    TOTALS = auto()


class _Room(NamedTuple):
    """The lines that a part takes in the panel."""

    height: int
    gap_above: int = 0


class Panel(DrawnWidget):
    """The whole panel, as one widget. A click on a move posts MoveChosen.

    Were each part a widget, the key that ends a game would wait for a new layout of the screen.
    """

    def __init__(self, state: PlayState, autoplayer: Autoplayer, spawn_entry: SpawnEntry) -> None:
        super().__init__()
        self._state, self._autoplayer, self._spawn_entry = state, autoplayer, spawn_entry

    def draw(self, width: int, height: int) -> list[Text]:
        text, lines = PanelText(self._state, self._autoplayer, self.palette, width), list[Text]()
        for part, rows in self._rows_of_parts(height).items():
            lines += (Text() for _ in range(rows.start - len(lines)))
            lines += self._draw_part(part, text, len(rows))[: len(rows)]
        return lines

    def on_click(self, event: events.Click) -> None:
        offset, hint = event.get_content_offset(self), self._state.hint
        rows = self._rows_of_parts(self.size.height).get(_Part.BARS)
        if offset is None or hint is None or rows is None or offset.y not in rows:
            return
        if move := self._ranked(hint).move_at(offset.y - rows.start, len(rows)):
            self.post_message(MoveChosen(move))

    def _draw_part(self, part: _Part, text: PanelText, height: int) -> list[Text]:
        match part:
            case _Part.BRIEF:
                return self._spawn_entry.prompt() if self._state.waiting_move else text.brief()
            case _Part.HEADLINE:
                return text.headline()
            case _Part.CHART:
                return self._plot().draw(text.palette, text.width, height)
            case _Part.VERDICT:
                return text.verdict()
            case _Part.BARS:
                return self._draw_bars(text, height)
            case _Part.DETAILS:
                return self._draw_details(text, height)
            case _Part.TOTALS:
                return self._draw_totals(text, height)

    def _plot(self) -> Plot:
        state = self._state
        moments = state.review.moments
        grades = {index: moment.move.grade for index, moment in enumerate(moments) if moment.move}
        expectations = [moment.expectation for moment in moments]
        if not state.game.is_over:
            expectations += [None] * (_MINIMUM_CHART_POINTS - len(expectations))
        return Plot(expectations, grades, percent=bool(state.goal))

    def _ranked(self, hint: Advice) -> RankedMoves:
        return RankedMoves(self._state.board, hint, self._state.goal)

    def _draw_bars(self, text: PanelText, height: int) -> list[Text]:
        palette, console = text.palette, self.app.console
        if hint := self._state.hint:
            return self._ranked(hint).draw(palette, console, text.width, height)
        note = self._why_no_hint()
        return list(Text(note, palette.muted).wrap(console, text.width)) if note else []

    def _why_no_hint(self) -> str:
        if reason := self._state.feed.why_not_shown(self._state.game.position):
            return reason
        if self._state.table_problem and not self._state.source:
            return printable(self._state.table_problem)
        return "" if self._state.source else "Hints are on their way. Play on!"

    def _draw_details(self, text: PanelText, height: int) -> list[Text]:
        if move := self._state.waiting_move:
            return [*self._spawn_entry.prompt(), Text(), text.take_back(move)]
        if self._state.game.is_over:
            return text.game_over(height)
        if self._state.stop:
            return text.think_again(self._state.stop)
        if self._state.table_problem and not self._state.source:
            return text.wrapped(self._why_no_hint())
        return text.coach(height) if self._state.is_assisted else text.unassisted(height)

    def _draw_totals(self, text: PanelText, height: int) -> list[Text]:
        if self._state.is_autoplay:
            return text.autoplay()
        if not self._state.shows_details:
            return text.with_tile_times(text.last_move(), height)
        totals = text.totals()
        if height > (3 if self._state.wants_hint else 2):
            totals[:0] = [text.skill_so_far()]
        last_move = text.last_move()[: height - len(totals)] if self._state.wants_hint else []
        return last_move + totals

    def _rows_of_parts(self, lines: int) -> dict[_Part, range]:
        rooms, rows, top = self._share_out(lines), {}, 0
        for part in filter(rooms.__contains__, _Part):
            top += rooms[part].gap_above
            rows[part] = range(top, top + rooms[part].height)
            top = rows[part].stop
        return rows

    def _share_out(self, lines: int) -> dict[_Part, _Room]:
        """Room for each part that is wanted and fits in so many lines."""
        state = self._state
        if lines < 8:
            return {_Part.BRIEF: _Room(lines)}
        if not state.game.is_over and not (state.is_assisted and state.shows_details):
            return self._share_out_calmly(lines)
        gap = 1 if lines >= 11 else 0
        body = _Part.BARS
        body_lines = 8 if lines >= 19 else 4
        totals_lines = 3 if state.is_autoplay or lines < 13 else 6
        if state.game.is_over:
            body = _Part.DETAILS
            totals_lines = 3 if state.is_autoplay else 0
            body_lines = min(body_lines, 7)
            if not state.is_autoplay:
                body_lines += 3 if lines >= 11 else 2  # For the last move.
            if not state.shows_details:  # There is no chart to leave room for.
                body_lines = max(body_lines, lines - 1 - 2 * gap - VERDICT_ROWS)
        elif not state.wants_hint:
            body = _Part.DETAILS
            totals_lines = 3 if lines >= 12 else 2
            body_lines += totals_lines - 1
        elif state.waiting_move:
            body = _Part.DETAILS
        rooms: dict[_Part, _Room] = {_Part.HEADLINE: _Room(1), body: _Room(body_lines, gap)}
        if totals_lines:
            rooms[_Part.TOTALS] = _Room(totals_lines, 0 if body_lines == 8 and lines < 22 else gap)
        spare = lines - sum(room.height + room.gap_above for room in rooms.values())
        first_below_chart = body
        if state.game.is_over and not state.is_autoplay and spare > gap:
            first_below_chart = _Part.VERDICT
            rooms[_Part.VERDICT] = _Room(min(spare - gap, VERDICT_ROWS), gap)
            spare -= sum(rooms[_Part.VERDICT])
        if spare >= 3 and state.shows_details:
            # The chart's last line is mostly blank, so it also serves as the gap below it.
            rooms[_Part.CHART] = _Room(min(spare + 1, _TALLEST_CHART))
            height = rooms[first_below_chart].height
            rooms[first_below_chart] = _Room(height, 1 if spare >= _TALLEST_CHART else 0)
        return rooms

    def _share_out_calmly(self, lines: int) -> dict[_Part, _Room]:
        """Room for a game in progress with no chart and no totals."""
        state = self._state
        if not state.wants_hint or state.waiting_move:
            top = (lines - 7) // 3
            return {_Part.DETAILS: _Room(lines - top, top)}
        gap, bars = int(lines >= 11), 8 if lines >= 15 else 4
        return {
            _Part.HEADLINE: _Room(1),
            _Part.BARS: _Room(bars, gap),
            _Part.TOTALS: _Room(lines - 1 - bars - 2 * gap, gap),
        }
