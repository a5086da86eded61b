"""Reviews as one self-contained web page."""

import json
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files

from tui2048.review.judgement import ReviewedMove
from tui2048.review.reports import why_html, wording
from tui2048.review.reports.html_parts import board_html, table_html
from tui2048.review.reports.svg_chart import MARKERS, svg_chart
from tui2048.review.review import Review
from tui2048.review.summary import Summary, player_verdicts
from tui2048.review.verdict.habits import Habit
from tui2048.review.verdict.verdict import Verdict
from tui2048.review.verdict.wording import (
    habit_line,
    loss_tables,
    pace_rows,
    verdict_lines,
    verdict_title,
)
from tui2048.review.why.explanation import Explained
from tui2048.text.phrases import format_count, format_move
from tui2048.text.terminal import printable
from tui2048.text.values import format_luck, format_value

_GLOSSARY = (
    "Regret is what a move gave away: the best move's value minus the played one's. "
    "Luck is what the new tile gave: the value after it, minus the value expected before it."
)


def game_page(name: str, review: Review, why: Explained | None = None) -> str:
    figures = "".join(
        f"<div><dt>{label}</dt><dd>{figure}</dd></div>"
        for label, figure in wording.breakdown(review)
    )
    body = [
        f'<p class="facts">{wording.headline(review)}</p>',
        _verdict_html(review.verdict),
        f'<dl class="ledger">{figures}</dl>',
    ]
    if review.moves:
        verdict = review.verdict
        cells = wording.grade_table(review), wording.phase_table(review), pace_rows(verdict)
        tables = "".join(table_html(rows) for rows in cells if rows)
        body += [_game_section(review), f'<section class="tables">{tables}</section>']
    if worst := review.worst_moves(wording.COSTLIEST_MOVES):
        costly = "".join(_costly_move(review, move, why or {}) for move in worst)
        legend = why_html.legend(review.goal) if why else ""
        body.append(f'<h2>Costliest moves</h2>{legend}<div class="costly">{costly}</div>')
    return _page(name, body, wording.remarks(review))


def batch_page(games: Sequence[tuple[str, Summary]]) -> str:
    rows = wording.batch_table(games)
    table = table_html(rows[: len(games) + 1], footer=rows[len(games) + 1 :])
    body = [f'<section class="batch">{table}</section>']
    body += map(_player_html, player_verdicts([game for _, game in games]))
    return _page(format_count(len(games), "game"), body, wording.batch_notes(games))


def _page(title: str, body: Iterable[str], remarks: Iterable[str]) -> str:
    title = escape(printable(title))
    notes = "".join(f"<p>{escape(note)}</p>" for note in [*remarks, _GLOSSARY])
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title} · tui2048 review</title>",
            f"<style>\n{_asset('report.css')}</style>",
            f'<main>\n<p class="brand">tui2048 review</p>\n<h1>{title}</h1>',
            *body,
            f"<footer>{notes}</footer>\n</main>\n</html>\n",
        ]
    )


def _asset(name: str) -> str:
    return files("tui2048.assets").joinpath(name).read_text(encoding="utf-8")


def _game_section(review: Review) -> str:
    """The chart, and a board that the script steps through. Without scripts, just the chart."""
    legend = "".join(
        f'<span><svg viewBox="-9 -9 18 18"><path class="{grade}" d="{shape}"/></svg>{grade}</span>'
        for grade, shape in MARKERS.items()
    )
    last = len(review.steps)
    return f"""<section>
<h2>{wording.chart_title(review.goal)}<span class="legend">{legend}</span></h2>
{svg_chart(review)}
<div id="viewer" hidden>
<input type="range" max="{last}" aria-label="Move">
{board_html(review.start)}
<div><h3></h3><p class="facts"></p><table class="options"></table><p class="verdict"></p></div>
<nav><button data-step="-1">← Back</button><button data-step="1">Forward →</button>
<button data-seek="-1">Previous mistake</button><button data-seek="1">Next mistake</button></nav>
</div>
<script type="application/json" id="moments">{_moments_json(review)}</script>
<script>\n{_asset("report.js")}</script>
</section>"""


def _moments_json(review: Review) -> str:
    """Every figure is formatted here, so that the script only has to place text."""
    goal, judged = review.goal, {move.number: move for move in review.moves}
    moments = []
    for index, moment in enumerate(review.moments):
        move = judged.get(index + 1)
        verdict = ""
        if move:
            luck = format_luck(move.judgement.luck, goal)
            verdict = f"{wording.grade_and_regret(move, goal)}; luck {luck}"
        is_last = index == len(review.steps)
        if not (is_last or review.steps[index].is_known):
            verdict = f"unknown move, {wording.NOT_JUDGED}"
        expected = f"{wording.chart_title(goal).lower()}: {format_value(moment.expectation, goal)}"
        moments.append(
            {
                "title": "The end" if is_last else f"Move {index + 1:,}",
                "tiles": moment.position.tiles,
                "facts": f"score {moment.score:,} · {expected}",
                "options": _move_cells(review, index),
                "verdict": verdict,
                "mistake": bool(move and move.is_mistake),
            }
        )
    return json.dumps(moments, ensure_ascii=False, separators=(",", ":"))


def _move_cells(review: Review, index: int) -> list[tuple[str, str, str]]:
    return [
        (format_move(move), value, note) for move, value, note in wording.move_rows(review, index)
    ]


def _costly_move(review: Review, move: ReviewedMove, why: Explained) -> str:
    rows = "".join(
        f'<tr class="{note}"><td>{name}</td><td>{value}</td><td>{note}</td></tr>'
        for name, value, note in _move_cells(review, move.number - 1)
    )
    reason = why_html.reason(why[move.number], move.played) if move.number in why else ""
    return (
        f'<article><div data-moment="{move.number - 1}"><h3>Move {move.number:,}</h3>'
        f'<p class="{move.grade}">{wording.grade_and_regret(move, review.goal)}</p>'
        f"{board_html(move.position, move.played, move.best)}"
        f'<table class="options">{rows}</table></div>{reason}</article>'
    )


def _player_html(verdict: Verdict) -> str:
    tables = "".join(map(table_html, loss_tables(verdict)))
    heading = f"<h2>{escape(verdict_title(verdict))}</h2>"
    if not tables:
        return heading
    return f'{heading}{_verdict_html(verdict)}<section class="tables">{tables}</section>'


def _verdict_html(verdict: Verdict) -> str:
    lines = "".join(f"<p>{escape(line)}</p>" for line in verdict_lines(verdict))
    habits = "".join(_habit_html(habit, verdict.goal) for habit in verdict.habits)
    return f'<section class="skill">{lines}</section>{habits}' if lines else ""


def _habit_html(habit: Habit, goal: int | None) -> str:
    boards = "".join(
        f"<figure>{board_html(slip.position, slip.played, slip.best)}"
        f"<figcaption>{'<br>'.join(wording.slip_caption(slip, goal))}</figcaption></figure>"
        for slip in habit.costliest[: wording.HABIT_BOARDS]
    )
    words = f"<p><strong>Habit:</strong> {escape(habit_line(habit))}</p>"
    return f'<section class="habit">{words}<div>{boards}</div></section>'
