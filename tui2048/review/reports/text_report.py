"""Reviews as plain text, 80 columns wide."""

import itertools
from collections.abc import Sequence

from tui2048.review.grades import MISTAKE_MARKS, worst_mistake
from tui2048.review.judgement import ReviewedMove
from tui2048.review.reports import wording
from tui2048.review.reports.text_layout import WIDTH, aligned, joined, wrapped
from tui2048.review.review import Review
from tui2048.review.summary import Summary, player_verdicts
from tui2048.review.verdict.habits import Habit
from tui2048.review.verdict.verdict import Verdict
from tui2048.review.verdict.wording import (
    habit_line,
    habit_lines,
    loss_tables,
    pace_rows,
    verdict_lines,
    verdict_title,
)
from tui2048.review.why.explanation import Explained
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Position
from tui2048.text.charts import chart_columns, line_rows
from tui2048.text.phrases import format_move
from tui2048.text.terminal import printable
from tui2048.text.values import format_value

_CHART_HEIGHT = 6
_CHART_MARGIN = 11


def game_report(name: str, review: Review, why: Explained | None = None) -> str:
    sections = [[printable(name), wording.headline(review)]]
    verdict = review.verdict
    sections += [
        wrapped(verdict_lines(verdict) + habit_lines(verdict)),
        aligned(wording.breakdown(review)),
    ]
    if review.moves:
        sections += [
            _chart(review),
            aligned(wording.grade_table(review)),
            aligned(wording.phase_table(review)),
            aligned(pace_rows(verdict)),
        ]
    if worst := review.worst_moves(wording.COSTLIEST_MOVES):
        sections.append(["Costliest moves"])
        sections += [_costly_move(review, move) + _reason(move, why or {}) for move in worst]
    sections.append(wrapped(wording.remarks(review)))
    return joined(sections)


def batch_report(games: Sequence[tuple[str, Summary]]) -> str:
    lines = aligned(wording.batch_table(games), gap=2)
    sections = [lines[: len(games) + 1], lines[len(games) + 1 :]]
    sections += _player_sections(player_verdicts([game for _, game in games]))
    return joined([*sections, wrapped(wording.batch_notes(games))])


def verdict_report(verdicts: list[Verdict]) -> str:
    return joined(_player_sections(verdicts))


def _chart(review: Review) -> list[str]:
    """The expected outcome as a line, and under each column its worst mistake."""
    expected = [moment.expected for moment in review.moments]
    known = [number for number in expected if number is not None]
    low, high = min(known), max(known)
    width = WIDTH - _CHART_MARGIN
    columns = chart_columns(len(expected), width)
    labels = [""] * _CHART_HEIGHT
    labels[0] = format_value(Value(high, wording.chart_source(review)), review.goal)
    labels[-1] = format_value(Value(low, wording.chart_source(review)), review.goal)
    lines = [wording.chart_title(review.goal)]
    for label, row in zip(
        labels, line_rows(expected, low, high, width, _CHART_HEIGHT), strict=True
    ):
        lines.append((f"{label} ".rjust(_CHART_MARGIN) + row).rstrip())
    legend = "  ".join(f"{mark} {grade}" for grade, mark in MISTAKE_MARKS.items())
    axis = legend + f"move {len(expected) - 1:,}".rjust(width - len(legend))
    margin = " " * _CHART_MARGIN
    return [*lines, margin + _mistake_marks(review, columns), margin + axis]


def _mistake_marks(review: Review, columns: list[range]) -> str:
    """Of the columns that repeat one move, only the first is marked."""
    grades = {move.number - 1: move.grade for move in review.moves}
    marks = ""
    previous = None
    for points in columns:
        worst = worst_mistake({grades.get(index) for index in points})
        marks += MISTAKE_MARKS[worst] if worst and points != previous else " "
        previous = points
    return marks


def _costly_move(review: Review, move: ReviewedMove) -> list[str]:
    details = [f"Move {move.number}: {wording.grade_and_regret(move, review.goal)}"]
    details += (
        f"{format_move(option):8}{value:>10}  {note}"
        for option, value, note in wording.move_rows(review, move.number - 1)
    )
    grid = _grid(move.position)
    return [
        f"{left:{len(grid[0])}}   {right}"
        for left, right in itertools.zip_longest(grid, details, fillvalue="")
    ]


def _reason(move: ReviewedMove, why: Explained) -> list[str]:
    comparison = why[move.number].against(move.played) if move.number in why else None
    return wrapped([" ".join(comparison.sentences)]) if comparison else []


def _grid(position: Position) -> list[str]:
    rows = ["".join(f"{tile or '·':>5}" for tile in row) + " " for row in position.rows]
    edge = "─" * len(rows[0])
    return [f"┌{edge}┐", *(f"│{row}│" for row in rows), f"└{edge}┘"]


def _player_sections(verdicts: list[Verdict]) -> list[list[str]]:
    """For each verdict on many games: its lines, its habits, then its tables."""
    sections = []
    for verdict in verdicts:
        sections.append([verdict_title(verdict), *wrapped(verdict_lines(verdict))])
        sections += [_habit(habit, verdict.goal) for habit in verdict.habits]
        sections += [aligned(rows) for rows in loss_tables(verdict)]
    return sections


def _habit(habit: Habit, goal: int | None) -> list[str]:
    """Its sentence, and its costliest positions side by side."""
    columns = [
        [*_grid(slip.position), *wording.slip_caption(slip, goal)]
        for slip in habit.costliest[: wording.HABIT_BOARDS]
    ]
    rows = itertools.zip_longest(*columns, fillvalue="")  # Some boards may stand upright.
    lines = ["".join(cell.ljust(WIDTH // wording.HABIT_BOARDS) for cell in row) for row in rows]
    return wrapped([f"Habit: {habit_line(habit)}"]) + lines
