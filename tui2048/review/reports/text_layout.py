"""Paragraphs and tables of plain text, 80 columns wide."""

import textwrap
from collections.abc import Sequence

from tui2048.text.terminal import display_width

WIDTH = 78


def wrapped(sentences: list[str]) -> list[str]:
    return [textwrap.fill(sentence, WIDTH) for sentence in sentences]


def joined(sections: list[list[str]]) -> str:
    return "\n\n".join("\n".join(map(str.rstrip, lines)) for lines in sections if lines)


def aligned(rows: Sequence[Sequence[str]], gap: int = 3) -> list[str]:
    """Align the first column to the left and the others to the right."""
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
    return [
        label
        + " " * (widths[0] - display_width(label))
        + "".join(cell.rjust(width + gap) for cell, width in zip(cells, widths[1:], strict=True))
        for label, *cells in rows
    ]
