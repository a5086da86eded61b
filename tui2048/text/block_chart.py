"""Charts drawn with block characters."""

from collections.abc import Sequence
from itertools import pairwise

_EIGHTHS = " ▁▂▃▄▅▆▇█"


def chart_columns(count: int, width: int) -> list[range]:
    """Which of `count` points each column shows. With few points, columns repeat them."""
    edges = (column * count // width for column in range(width + 1))
    return [range(start, max(end, start + 1)) for start, end in pairwise(edges)]


def block_rows(eighths: Sequence[int], height: int) -> list[str]:
    """Draw columns whose heights are given in eighths of a row. The top row comes first."""
    return [
        "".join(_EIGHTHS[min(max(level - 8 * row, 0), 8)] for level in eighths)
        for row in reversed(range(height))
    ]
