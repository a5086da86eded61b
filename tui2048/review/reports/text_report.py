"""Reviews as plain text, 80 columns wide."""

import itertools
import textwrap
from collections.abc import Sequence

from tui2048.game.verdict import MISTAKE_MARKS, worst_mistake
from tui2048.review import wording
from tui2048.review.review import Review, ReviewedMove
from tui2048.review.summary import Summary
from tui2048.solver.rules.board import Position
from tui2048.text import (
    block_rows,
    chart_columns,
    display_width,
    format_move,
    format_value,
    printable,
)

_WIDTH = 78
_CHART_HEIGHT = 6
_CHART_MARGIN = 11
_WORST_MOVES = 5


def game_report(name: str, review: Review) -> str:
    sections = [[printable(name), wording.headline(review)], _aligned(wording.ledger(review))]
    if review.moves:
        sections += [
            _chart(review),
            _aligned(wording.grade_table(review)),
            _aligned(wording.stage_table(review)),
        ]
    if worst := review.worst_moves(_WORST_MOVES):
        sections += [["Costliest moves"], *(_costly_move(review, move) for move in worst)]
    sections.append(_wrapped(wording.remarks(review)))
    return _joined(sections)


def batch_report(games: Sequence[tuple[str, Summary]]) -> str:
    lines = _aligned(wording.batch_table(games), gap=2)
    return _joined(
        [lines[: len(games) + 1], lines[len(games) + 1 :], _wrapped(wording.batch_notes(games))]
    )


def _wrapped(sentences: list[str]) -> list[str]:
    return [textwrap.fill(sentence, _WIDTH) for sentence in sentences]


def _joined(sections: list[list[str]]) -> str:
    return "\n\n".join("\n".join(map(str.rstrip, lines)) for lines in sections if lines)


def _aligned(rows: Sequence[Sequence[str]], gap: int = 3) -> list[str]:
    """The first column to the left and the others to the right."""
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
    return [
        label
        + " " * (widths[0] - display_width(label))
        + "".join(cell.rjust(width + gap) for cell, width in zip(cells, widths[1:], strict=True))
        for label, *cells in rows
    ]


def _chart(review: Review) -> list[str]:
    """Block characters, and under them each column's worst mistake."""
    known = [moment.expected for moment in review.moments if moment.expected is not None]
    low, high = min(known), max(known)
    count, width = len(review.moments), _WIDTH - _CHART_MARGIN
    grades = {move.number - 1: move.grade for move in review.moves}
    levels, marks, marked = [], "", None
    for points in chart_columns(count, width):
        value = review.moments[points[-1]].expected
        share = 0 if value is None else (value - low) / (high - low or 1)
        levels.append(0 if value is None else 1 + round(share * (8 * _CHART_HEIGHT - 1)))
        worst = worst_mistake({grades.get(index) for index in points})
        marks += MISTAKE_MARKS[worst] if worst and points != marked else " "
        marked = points
    top, bottom = (format_value(value, review.goal, review.source) for value in (high, low))
    lines = [wording.chart_title(review.goal)]
    labels = [top, *[""] * (_CHART_HEIGHT - 2), bottom]
    for label, row in zip(labels, block_rows(levels, _CHART_HEIGHT), strict=True):
        lines.append(f"{label} ".rjust(_CHART_MARGIN) + row)
    legend = "  ".join(f"{mark} {grade}" for grade, mark in MISTAKE_MARKS.items())
    axis = legend + f"move {count - 1:,}".rjust(width - len(legend))
    return [*lines, *(" " * _CHART_MARGIN + line for line in (marks, axis))]


def _costly_move(review: Review, move: ReviewedMove) -> list[str]:
    story = [f"Move {move.number}: {wording.verdict_line(move, review.goal)}"]
    story += (
        f"{format_move(option):8}{value:>10}  {note}"
        for option, value, note in wording.options(review, move.number - 1)
    )
    board = _small_board(move.position)
    return [
        f"{left:{len(board[0])}}   {right}"
        for left, right in itertools.zip_longest(board, story, fillvalue="")
    ]


def _small_board(position: Position) -> list[str]:
    rows = ["".join(f"{tile or '·':>5}" for tile in row) + " " for row in position.rows]
    edge = "─" * len(rows[0])
    return [f"┌{edge}┐", *(f"│{row}│" for row in rows), f"└{edge}┘"]
