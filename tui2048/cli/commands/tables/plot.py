"""A figure by age, as a chart of block characters."""

from collections.abc import Sequence
from statistics import fmean

from tui2048.text.charts import block_rows, chart_columns

_HEIGHT = 8
_MARGIN = 10


def plot(points: Sequence[tuple[int, float]], width: int) -> str:
    """Draw a chart whose columns rise from 0, each the mean of the neighbouring points in it."""
    if not points:
        return "(nothing to show)"
    count = max(width - _MARGIN - 3, 10)
    columns = [fmean(points[at][1] for at in span) for span in chart_columns(len(points), count)]
    top = max(columns)
    eighths = [round(8 * _HEIGHT * column / top) if top > 0 else 0 for column in columns]
    labels = [""] * _HEIGHT
    labels[0], labels[-1] = _short(top), "0"
    lines = [
        f"{label:>{_MARGIN}} │{row.rstrip()}"
        for label, row in zip(labels, block_rows(eighths, _HEIGHT), strict=True)
    ]
    first, last = str(points[0][0]), str(points[-1][0])
    lines.append(f"{'':>{_MARGIN}} └{'─' * count}")
    lines.append(f"{'age':>{_MARGIN}}  {first}{last:>{count - len(first)}}")
    return "\n".join(lines)


def _short(number: float) -> str:
    if number >= 1e6:
        return f"{number / 1e6:.1f} M"
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"
