"""A filled chart of one number over a game, or over games."""

import math
from collections.abc import Mapping, Sequence

from rich.text import Text
from textual import events
from textual.message import Message

from tui2048.review.grades import MISTAKE_MARKS, Grade, worst_mistake
from tui2048.solver.advice.value import Value
from tui2048.solver.tables.source import Source
from tui2048.text.block_chart import block_rows, chart_columns
from tui2048.text.values import SOURCE_MARKS, round_estimate
from tui2048.ui.widgets.drawn import DrawnWidget

_MINIMUM_RANGE = 0.01


class Chart(DrawnWidget):
    """Its highest and lowest values label the axis. A click posts Chart.Picked."""

    DEFAULT_CSS = "Chart { width: 1fr; height: 5; }"

    class Picked(Message):
        def __init__(self, index: int) -> None:
            super().__init__()
            self.index = index

    def __init__(self, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.values: Sequence[Value | None] = ()
        self.grades: Mapping[int, Grade] | None = None
        self.cursor: int | None = None
        self.percent = False
        self._columns: list[range] = []

    def show(
        self,
        values: Sequence[Value | None],
        grades: Mapping[int, Grade] | None = None,
        cursor: int | None = None,
        percent: bool = False,
    ) -> None:
        """None in `values` leaves a gap. With `grades` or a `cursor`, the last line shows them."""
        self.values, self.grades, self.cursor, self.percent = values, grades, cursor, percent
        self.redraw()

    def draw(self, width: int, height: int) -> list[Text]:
        known = [value for value in self.values if value is not None]
        self._columns = []
        if not known:
            return []
        # A minimum range keeps the table's rounding from looking like large changes.
        numbers = [value.number for value in known]
        high = max(numbers)
        low = min(min(numbers), high - abs(high) * _MINIMUM_RANGE)
        # The axis serves every point, so it is exact only if they all are.
        is_exact = all(value.source is Source.EXACT for value in known)
        prefix = SOURCE_MARKS[Source.EXACT if is_exact else Source.ESTIMATE]
        ends = (high, low) if is_exact else (round_estimate(high), round_estimate(low))
        high_label, low_label = (prefix + self._label(end, high) for end in ends)
        margin = max(len(high_label), len(low_label)) + 1
        self._columns = chart_columns(len(self.values), max(width - margin, 1))
        has_axis = (self.grades is not None or self.cursor is not None) and height > 1
        rows = height - 1 if has_axis else height
        eighths = [self._eighths(points, low, high, rows) for points in self._columns]
        cursor = self._cursor_column()
        labels = {rows - 1: low_label, 0: high_label}
        lines = []
        for row, bars in enumerate(block_rows(eighths, rows)):
            label = labels.get(row, "")
            line = Text.assemble(
                (bars, self.palette.chart_shade(row / rows)),
                (label.rjust(margin), self.palette.muted),
            )
            if cursor is not None:
                line.stylize(self.palette.accent, cursor, cursor + 1)
            lines.append(line)
        return [*lines, self._axis(cursor)] if has_axis else lines

    def _label(self, number: float, high: float) -> str:
        if self.percent:
            return f"{number:.1%}"
        return f"{number:,.0f}" if high >= 100 else f"{number:.1f}"

    def _eighths(self, points: range, low: float, high: float, rows: int) -> int:
        shown = [self.cursor] if self.cursor is not None and self.cursor in points else points
        known = [value for point in shown if (value := self.values[point]) is not None]
        if not known:
            return 0
        span = max(high - low, 1e-9)
        return 1 + math.floor((known[-1].number - low) / span * (8 * rows - 4) + 0.5)

    def _cursor_column(self) -> int | None:
        columns = [x for x, points in enumerate(self._columns) if self.cursor in points]
        return columns[len(columns) // 2] if columns and self.cursor is not None else None

    def _axis(self, cursor: int | None) -> Text:
        axis, grades, previous = Text(), self.grades or {}, None
        for column, points in enumerate(self._columns):
            in_column = {grades.get(point) for point in points} if points != previous else set()
            worst = worst_mistake(in_column)
            previous = points
            if column == cursor:
                axis.append("▲", self.palette.accent)
            elif worst:
                axis.append(MISTAKE_MARKS[worst], f"bold {self.palette.grade(worst)}")
            else:
                axis.append(" ")
        return axis

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset is not None and offset.x < len(self._columns):
            points, grades = self._columns[offset.x], self.grades or {}
            mistakes = (point for point in points if grades.get(point) in MISTAKE_MARKS)
            self.post_message(self.Picked(next(mistakes, points[-1])))
