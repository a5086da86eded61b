"""Internal. Plain text for people, shared by the reports, the commands and the screens."""

# COMPAT: everything below.
from tui2048.solver.advice.value import Value
from tui2048.solver.tables.source import Source
from tui2048.text import values
from tui2048.text.block_chart import block_rows as block_rows
from tui2048.text.block_chart import chart_columns as chart_columns
from tui2048.text.phrases import ARROWS as ARROWS
from tui2048.text.phrases import format_duration as format_duration
from tui2048.text.phrases import format_move as format_move
from tui2048.text.terminal import printable as printable
from tui2048.text.values import SOURCE_MARKS as SOURCE_MARKS


def format_value(value: float, goal: int | None, source: Source = Source.EXACT) -> str:
    return values.format_value(Value(value, source), goal)


def format_gap(gap: float, goal: int | None, source: Source, signed: bool = False) -> str:
    return values.format_gap(Value.difference(gap, source), goal, signed=signed)
