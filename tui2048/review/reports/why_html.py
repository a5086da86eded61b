"""An explanation on the web page: its sentences, the coloured boards and the line that hurts."""

from html import escape

from tui2048.game.rules import spawns_in
from tui2048.review.grades import Grade, grade_of_share
from tui2048.review.reports.html_parts import board_html, table_html
from tui2048.review.reports.wording import name_step, risk_table, tile_chances
from tui2048.review.why.explanation import Comparison, Explanation, Line, NewTile, Outlook
from tui2048.review.why.words import format_chance, format_gain
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Move
from tui2048.text.phrases import format_move

_FATAL = "fatal"
_HEATS = {
    Grade.GOOD: "up to 0.1%",
    Grade.INACCURACY: "over 0.1%",
    Grade.MISTAKE: "over 1%",
    Grade.BLUNDER: "over 10%",
    _FATAL: "game over",
}


def legend(goal: int | None) -> str:
    unit = "percentage points" if goal else "points"
    keys = "".join(f'<span data-heat="{heat}">{label}</span>' for heat, label in _HEATS.items())
    return (
        f'<p class="facts heats">An empty cell shows the {unit} that a new 2 or 4 there gains or '
        f"loses, against the best move's value. Its colour is the share lost: {keys}</p>"
    )


def reason(explanation: Explanation, played: Move) -> str:
    comparison, goal = explanation.against(played), explanation.goal
    if comparison is None:
        return ""
    boards = "".join(
        f"<figure><figcaption>{role}: {format_move(outlook.move)}</figcaption>"
        f"{_afterstate(outlook, comparison, goal)}</figure>"
        for role, outlook in (("best", comparison.best), ("played", comparison.other))
    )
    risks = table_html(list(zip(*risk_table(explanation), strict=True)))
    chances = tile_chances(explanation)
    parts = [
        f"<p>{escape(' '.join(comparison.sentences))}</p>",
        f'<div class="outlooks">{boards}{risks}</div>',
        f'<p class="facts">{chances}</p>' if chances else "",
        _line(comparison.line, goal) if comparison.line else "",
    ]
    return f'<div class="why">{"".join(parts)}</div>'


def _afterstate(outlook: Outlook, comparison: Comparison, goal: int | None) -> str:
    halves: dict[int, str] = {}
    known = {tile.spawn: tile for tile in outlook.spawns}
    for spawn in spawns_in(outlook.afterstate):
        half = f"<span><small>{spawn.tile}</small>?</span>"
        if tile := known.get(spawn):
            heat = _heat(tile, comparison, goal)
            figure = "over" if heat == _FATAL else format_gain(-tile.loss, goal)
            half = f'<span data-heat="{heat}"><small>{spawn.tile}</small>{figure}</span>'
        halves[spawn.cell] = halves.get(spawn.cell, "") + half
    cells = {cell: f'<b class="spawns">{both}</b>' for cell, both in halves.items()}
    facts = comparison.facts if outlook is comparison.other else ()
    for cell in {cell for fact in facts for cell in fact.cells}:
        held = outlook.afterstate.tiles[cell]
        markup = cells.get(cell, f'<b data-tile="{held}">{held}</b>')
        cells[cell] = markup.replace("<b ", "<b data-fact ", 1)
    return board_html(outlook.afterstate, cells=cells)


def _heat(tile: NewTile, comparison: Comparison, goal: int | None) -> str:
    if tile.ends_game(goal):
        return _FATAL
    return grade_of_share(1 - tile.loss.number / comparison.best.value.number)


def _line(line: Line, goal: int | None) -> str:
    steps = ""
    for step in line.steps:
        cell, tile = step.spawn
        board = board_html(
            step.position, cells={cell: f'<b data-tile="{tile}" class="new">{tile}</b>'}
        )
        reply = format_move(step.reply) if step.reply else "game over"
        chance = escape(format_chance(Value.exact(step.chance)))
        steps += (
            f'<li title="{name_step(step)}">{board}'
            f"new {tile} ({chance}): {format_gain(-step.loss, goal)}<br>then {reply}</li>"
        )
    return f'<details><summary>The line that hurts</summary><ol class="line">{steps}</ol></details>'
