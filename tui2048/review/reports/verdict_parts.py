"""Verdicts in the text report and on the web page."""

from html import escape

from tui2048.review.reports.html_parts import table_html
from tui2048.review.reports.text_layout import aligned, wrapped
from tui2048.review.verdict import wording
from tui2048.review.verdict.tables import pace_rows, phase_rows
from tui2048.review.verdict.verdict import Verdict
from tui2048.text.phrases import Rows


def player_sections(verdicts: list[Verdict]) -> list[list[str]]:
    """For each verdict on many games: its lines, then its tables."""
    sections = []
    for verdict in verdicts:
        sections.append([wording.title(verdict), *wrapped(wording.verdict_lines(verdict))])
        sections += [aligned(rows) for rows in _tables(verdict)]
    return sections


def player_html(verdict: Verdict) -> str:
    tables = "".join(map(table_html, _tables(verdict)))
    heading = f"<h2>{escape(wording.title(verdict))}</h2>"
    if not tables:
        return heading
    return f'{heading}{verdict_html(verdict)}<section class="tables">{tables}</section>'


def verdict_html(verdict: Verdict) -> str:
    lines = "".join(f"<p>{escape(line)}</p>" for line in wording.verdict_lines(verdict))
    return f'<section class="skill">{lines}</section>' if lines else ""


def _tables(verdict: Verdict) -> list[Rows]:
    return [rows for rows in (phase_rows(verdict), pace_rows(verdict)) if rows]
