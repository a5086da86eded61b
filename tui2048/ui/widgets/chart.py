"""A line of one number over a game, or over games, with the mistakes below it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from rich.text import Span, Text
from textual import events
from textual.message import Message

from tui2048.review.grades import MISTAKE_MARKS, Grade, worst_mistake
from tui2048.solver.advice.value import Value
from tui2048.solver.tables.source import Source
from tui2048.text.charts import block_rows, chart_columns, line_rows
from tui2048.text.values import SOURCE_MARKS, round_estimate
from tui2048.ui.palette import Palette
from tui2048.ui.widgets.drawn import DrawnWidget

_MINIMUM_RANGE = 0.01
_STRIP_LABEL = "regret"
_LINES_PER_STRIP_ROW = 4


@dataclass
class Plot:
    """A chart's contents. Its highest and lowest values label the axis."""

    values: Sequence[Value | None] = ()
    """The points of the line, of which None leaves a gap."""
    grades: Mapping[int, Grade] | None = None
    """Grades by point. The last line shows the mistakes among them, and the `cursor`."""
    cursor: int | None = None
    percent: bool = False
    regrets: Mapping[int, Value] = field(default_factory=dict)
    """Regrets by point, in a strip with its own scale, because luck is usually far larger."""
    _columns: list[range] = field(default_factory=list, init=False)
    """The points of each column, as it was last drawn."""

    def draw(self, palette: Palette, width: int, height: int) -> list[Text]:
        numbers = [None if value is None else value.number for value in self.values]
        known = [number for number in numbers if number is not None]
        self._columns = []
        if not known:
            return []
        # A minimum range keeps the table's rounding from looking like large changes.
        high = max(known)
        low = min(min(known), high - abs(high) * _MINIMUM_RANGE)
        high_label, low_label = self._labels(high, low)
        margin = max(len(high_label), len(low_label), len(_STRIP_LABEL) if self.regrets else 0) + 1
        self._columns = chart_columns(len(numbers), max(width - margin, 1))
        has_axis = (self.grades is not None or self.cursor is not None) and height > 1
        strip_rows = height // _LINES_PER_STRIP_ROW if self.regrets else 0
        rows = height - strip_rows - (1 if has_axis else 0)

        lines = [Text(dots) for dots in line_rows(numbers, low, high, len(self._columns), rows)]
        for line in lines:
            # Run by run, so that a picture of the screen keeps them in place in any font.
            line.highlight_regex(r"\S+", palette.chart)
        lines += self._regret_strip(strip_rows, palette)
        labels = {len(lines) - 1: _STRIP_LABEL, rows - 1: low_label, 0: high_label}
        cursor = self._cursor_column()
        for row, line in enumerate(lines):
            line.append(labels.get(row, "").rjust(margin), palette.muted)
            if cursor is not None:
                line.stylize(f"bold {palette.accent}", cursor, cursor + 1)
        return [*lines, self._axis(cursor, palette)] if has_axis else lines

    def _labels(self, high: float, low: float) -> list[str]:
        # The axis serves every point, so it is exact only if they all are.
        is_exact = all(value.source is Source.EXACT for value in self.values if value is not None)
        prefix = SOURCE_MARKS[Source.EXACT if is_exact else Source.ESTIMATE]
        ends = (high, low) if is_exact else (round_estimate(high), round_estimate(low))
        style = ".1%" if self.percent else ",.0f" if high >= 100 else ".1f"
        return [f"{prefix}{end:{style}}" for end in ends]

    def _regret_strip(self, rows: int, palette: Palette) -> list[Text]:
        """A bar for the regret of each column's moves, in the colour of the worst."""
        sums = [
            math.fsum(self.regrets[point].number for point in points if point in self.regrets)
            for points in self._columns
        ]
        scale = 8 * rows / (max(sums) or 1)
        lines = [
            Text(bars) for bars in block_rows([math.ceil(each * scale) for each in sums], rows)
        ]
        for column, points in enumerate(self._columns):
            worst = self._worst_mistake(points)
            colour = palette.grade(worst) if worst else palette.faint
            for line in lines:
                line.stylize(colour, column, column + 1)
        return lines

    def _worst_mistake(self, points: range) -> Grade | None:
        grades = self.grades or {}
        return worst_mistake({grades.get(point) for point in points})

    def _cursor_column(self) -> int | None:
        columns = [x for x, points in enumerate(self._columns) if self.cursor in points]
        return columns[len(columns) // 2] if columns and self.cursor is not None else None

    def _axis(self, cursor: int | None, palette: Palette) -> Text:
        marks, spans, previous = [" "] * len(self._columns), [], None
        for column, points in enumerate(self._columns):
            worst = self._worst_mistake(points) if points != previous else None
            previous = points
            if column == cursor:
                marks[column] = "▲"
                spans.append(Span(column, column + 1, palette.accent))
            elif worst:
                marks[column] = MISTAKE_MARKS[worst]
                spans.append(Span(column, column + 1, f"bold {palette.grade(worst)}"))
        return Text("".join(marks), spans=spans)

    def point_at(self, column: int) -> int | None:
        """The index of the column's worst mistake, or else of its last point."""
        if column >= len(self._columns):
            return None
        points, grades = self._columns[column], self.grades or {}
        worst = self._worst_mistake(points)
        return next((point for point in points if worst and grades.get(point) is worst), points[-1])


class Chart(DrawnWidget):
    """Shows a Plot. A click posts Chart.Picked."""

    DEFAULT_CSS = "Chart { width: 1fr; height: 5; }"

    class Picked(Message):
        def __init__(self, index: int) -> None:
            super().__init__()
            self.index = index

    def __init__(self) -> None:
        super().__init__()
        self.plot = Plot()

    def show(self, plot: Plot) -> None:
        self.plot = plot
        self.redraw()

    def draw(self, width: int, height: int) -> list[Text]:
        return self.plot.draw(self.palette, width, height)

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset is not None and (point := self.plot.point_at(offset.x)) is not None:
            self.post_message(self.Picked(point))
