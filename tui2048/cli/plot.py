"""A series as a chart of block characters."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean

_BLOCKS = " ▁▂▃▄▅▆▇█"
_HEIGHT = 8
_MARGIN = 10


def plot(points: Sequence[tuple[int, float]], width: int) -> str:
    """Columns rise from 0, each the mean of the neighbouring points that share it."""
    if not points:
        return "(nothing to show)"
    count = max(width - _MARGIN - 3, 10)
    edges = [len(points) * column // count for column in range(count + 1)]
    columns = [
        fmean(value for _, value in points[start : max(end, start + 1)])
        for start, end in pairwise(edges)
    ]
    top = max(columns)
    eighths = [round(8 * _HEIGHT * column / top) if top > 0 else 0 for column in columns]
    labels = {_HEIGHT - 1: _short(top), 0: "0"}
    lines = [
        f"{labels.get(row, ''):>{_MARGIN}} │"
        + "".join(_BLOCKS[min(max(height - 8 * row, 0), 8)] for height in eighths).rstrip()
        for row in reversed(range(_HEIGHT))
    ]
    first, last = str(points[0][0]), str(points[-1][0])
    lines.append(f"{'':>{_MARGIN}} └{'─' * count}")
    lines.append(f"{'age':>{_MARGIN}}  {first}{last:>{count - len(first)}}")
    return "\n".join(lines)


def _short(number: float) -> str:
    if number >= 1e6:
        return f"{number / 1e6:.1f} M"
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"
