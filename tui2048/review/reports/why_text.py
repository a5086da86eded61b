"""An explanation as plain text, 80 columns wide."""

import itertools
import string

from tui2048.game.rules import Spawn
from tui2048.review.reports.text_layout import aligned, joined, wrapped
from tui2048.review.reports.wording import name_step, risk_table, tile_chances
from tui2048.review.why.explanation import Explanation, Line, NewTile, Outlook
from tui2048.review.why.words import format_chance
from tui2048.solver.advice.value import Value
from tui2048.text.values import NO_VALUE, format_value


def explanation_text(explanation: Explanation) -> str:
    sections = [wrapped([" ".join(rival.sentences)]) for rival in explanation.comparisons.values()]
    sections.append(aligned(risk_table(explanation)))
    sections.append(wrapped(list(filter(None, [tile_chances(explanation)]))))
    for move in filter(None, (explanation.advice.best, *explanation.comparisons)):
        sections.append(_afterstate(explanation.moves[move], explanation.goal))
        if (rival := explanation.comparisons.get(move)) and rival.line:
            sections.append(_line(rival.line, explanation.goal))
    return joined(sections)


def _afterstate(outlook: Outlook, goal: int | None) -> list[str]:
    """Each empty cell has a letter, and beside the board the values after a 2 and a 4 there."""
    board = outlook.afterstate
    empty = [cell for cell, tile in enumerate(board.tiles) if not tile]
    letters = dict(zip(empty, string.ascii_lowercase, strict=False))
    cells = "".join(f"{letters.get(cell, tile):>6}" for cell, tile in enumerate(board.tiles))
    width = 6 * board.width
    rows = [cells[start : start + width] for start in range(0, len(cells), width)]
    known = {tile.spawn: _value(tile, goal) for tile in outlook.spawns}
    values = [
        (letter, *(known.get(Spawn(cell, tile), NO_VALUE) for tile in (2, 4)))
        for cell, letter in letters.items()
    ]
    title = f"After {outlook.move}" + (f" (+{outlook.points})" if outlook.points else "")
    beside = aligned([("", "with a 2", "with a 4"), *values])
    return [
        f"{left:{max(width, 20)}}    {right}"
        for left, right in itertools.zip_longest([title, *rows], beside, fillvalue="")
    ]


def _value(tile: NewTile, goal: int | None) -> str:
    return "game over" if tile.ends_game(goal) else format_value(tile.value, goal)


def _line(line: Line, goal: int | None) -> list[str]:
    rows = [("The line that hurts", "chance", "value", "reply")]
    rows += (
        (
            f"  {name_step(step)}",
            format_chance(Value.exact(step.chance)),
            _value(step, goal),
            step.reply or "",
        )
        for step in line.steps
    )
    return aligned(rows)
