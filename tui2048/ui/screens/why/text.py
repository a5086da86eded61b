"""The words and figures on the why screen, and the line that hurts as turns and as a list."""

from collections.abc import Sequence

from rich.console import Console
from rich.style import Style
from rich.text import Text

from tui2048.game.record import Step, Turn, play_turn
from tui2048.review.certainty import is_proof_worth_telling, is_unknown, known_regret
from tui2048.review.grades import format_lag, format_move_value, grade, grade_name
from tui2048.review.why.explanation import LOOKAHEAD_MOVES, Comparison, Explanation, Line, Outlook
from tui2048.review.why.words import format_chance
from tui2048.solver.advice.value import Value, least_certain
from tui2048.solver.rules.board import Move, Position
from tui2048.text.phrases import format_move, format_title_facts
from tui2048.text.places import cell_name
from tui2048.text.values import format_loss
from tui2048.ui.palette import Palette
from tui2048.ui.widgets.drawn import spread

_RISK_HEADINGS = {0: "at once", 1: "in 1", LOOKAHEAD_MOVES: f"{LOOKAHEAD_MOVES} moves"}
_FIRST_LEFT_OUT = (9, 7, 6, 8, 4, 2, 5, 3, 1, 0)
"""The risk table's columns, where there is no room for them all."""


def title(
    facts: list[str], rivals: Sequence[Move], chosen: Move | None, palette: Palette, width: int
) -> Text:
    """The top line, with the moves to set beside the best on its right. A click chooses one."""
    left = Text.assemble(("Why  ", f"bold {palette.accent}"), " · ".join(facts))
    right = Text("compare " if rivals else "", palette.muted)
    for move in rivals:
        name = Text(
            f" {format_move(move)} ",
            f"bold reverse {palette.accent}" if move is chosen else palette.muted,
        )
        name.stylize(Style(meta={"@click": f"screen.compare('{move}')"}))
        right = Text.assemble(right, name)
    return spread(left, right, width) if len(left) + len(right) < width else left


def facts(position: Position, goal: int | None, explanation: Explanation | None) -> list[str]:
    found = [format_title_facts(position.board, goal)]
    if explanation:
        found.append(least_certain(explanation.advice.sources.values()))
    return found


def heading(
    explanation: Explanation, move: Move, is_played: bool, palette: Palette, width: int
) -> list[Text]:
    """Two lines over a move's board."""
    advice, goal = explanation.advice, explanation.goal
    earned = grade(advice, move)
    verdict, colour = grade_name(earned, known_regret(advice, move)), palette.grade(earned)
    if is_unknown(advice, move):
        verdict, colour = "unknown", palette.muted
    elif move in advice.best_moves and is_proof_worth_telling(advice, explanation.position.board):
        verdict = "proven best"
    names = [f"After {move} (played)", f"Played {move}"] if is_played else [f"After {move}"]
    fitting = (name for name in names if len(name) + len(verdict) < width)
    name = Text(next(fitting, move.capitalize()), "bold")
    label = "value " if width >= 24 else ""
    value = Text.assemble((label, palette.muted), format_move_value(advice, move, goal))
    has_gap = move not in advice.best_moves and not is_unknown(advice, move)
    gap = format_lag(advice, move, goal) if has_gap else ""
    return [
        spread(name, Text(verdict, f"bold {colour}"), width),
        spread(value, Text(gap, colour), width),
    ]


def paragraph(sentences: Sequence[str], console: Console, width: int, height: int) -> list[Text]:
    """Wrap the sentences so that each starts a line, if there is room for that."""
    apart = Text("\n".join(sentences)).wrap(console, width)
    if len(apart) <= height:
        return list(apart)
    lines = list(Text(" ".join(sentences)).wrap(console, width))
    if 0 < height < len(lines):
        # Too long a line is drawn with an ellipsis, so a sentence that is cut looks it.
        lines[height - 1 :] = [Text(" ".join(line.plain.rstrip() for line in lines[height - 1 :]))]
    return lines


def legend(goal: int | None, is_in_line: bool) -> list[str]:
    unit = "chance" if goal else "points"
    if is_in_line:
        return [f"Each step: a move, its new tile, and the {unit} won or lost so far"]
    return [f"Empty cells: {unit} won or lost if a 2 or a 4 lands there", "END: game over"]


def risks(
    outlooks: Sequence[Outlook], quoted: int | None, palette: Palette, width: int
) -> list[Text]:
    """The chance that the game is over within so many more moves: a heading, and a row a move.

    The column that the sentences have `quoted` is never left out.
    """
    labels = ["Game over", *(f"after {one.move}" for one in outlooks)]
    columns = {
        moves: [
            _RISK_HEADINGS.get(moves, str(moves)),
            *(format_chance(outlook.risk[moves]) for outlook in outlooks),
        ]
        for moves in range(LOOKAHEAD_MOVES + 1)
    }
    widths = {moves: max(map(len, column)) + 2 for moves, column in columns.items()}
    label_width = max(map(len, labels))
    room = width - label_width
    for moves in _FIRST_LEFT_OUT:
        if sum(widths.values()) > room and moves != quoted:
            del widths[moves]
    spare = max(room - sum(widths.values()), 0) // len(widths)
    rows = [Text(label.ljust(label_width), palette.muted) for label in labels]
    for moves, least in widths.items():
        chances = [outlook.risk[moves].number for outlook in outlooks]
        styles = [palette.muted, *(_risk_style(one, min(chances), palette) for one in chances)]
        for index, (cell, style) in enumerate(zip(columns[moves], styles, strict=True)):
            rows[index] = Text.assemble(rows[index], (cell.rjust(least + spare), style))
    return rows


def _risk_style(chance: float, least: float, palette: Palette) -> str:
    """The riskier move stands out where it is clearly so."""
    if chance - least > min(least / 4 + 0.001, 0.05):
        return f"bold {palette.bad}"
    return "" if chance else palette.muted


_COLUMNS_BESIDE_TILE = 34


def steps_of(line: Line, position: Position, move: Move) -> list[Step]:
    """The line as turns, of which the first is the move that is explained."""
    moves = [move, *(tile.reply for tile in line.steps)]
    steps = []
    for number, (played, tile) in enumerate(zip(moves, line.steps, strict=False), 1):
        assert played
        steps.append(play_turn(position, Turn(played, tile.spawn), number))
        position = tile.position
    return steps


def line_heading(comparison: Comparison, palette: Palette) -> Text:
    """An unlikely line can still be most of the gap, and a long one may be little of it."""
    line, share = comparison.line, comparison.line_share
    assert line and share
    part = f"{format_chance(share)} of the gap" if share.number < 1 else "all of the gap"
    chance = format_chance(Value.exact(line.chance))
    return Text(f"The line that hurts: {chance} likely, and {part}", palette.muted)


def line_rows(
    line: Line, steps: Sequence[Step], shown: int, goal: int | None, palette: Palette, width: int
) -> list[Text]:
    """A row for each turn. The board shows the position after `shown` of them."""
    names, rows = _tile_names(line, width - _COLUMNS_BESIDE_TILE), []
    for index, (step, tile, name) in enumerate(zip(steps, line.steps, names, strict=True)):
        is_current = index + 1 == shown
        harm = f"bold {palette.bad}" if index >= line.costliest_step else ""
        rows.append(
            Text.assemble(
                ("▶" if is_current else " ", palette.accent),
                (f"{index + 1:2} ", palette.muted),
                f"{format_move(step.turn.move):8}{name}",
                (f"{format_chance(Value.exact(tile.chance)):>6}", palette.muted),
                (f"{format_loss(tile.loss, goal):>11}", harm),
                ("  END" if tile.ends_game(goal) else "", harm),
                style="bold" if is_current else "",
            )
        )
    return rows


def rows_in_view(rows: list[Text], shown: int | None, height: int) -> list[Text]:
    """The rows up to the step on the board, or with none on it the last, which have the harm."""
    first = max((len(rows) if shown is None else shown) - height, 0)
    return rows[first : first + height]


def _tile_names(line: Line, room: int) -> list[str]:
    """The names of the line's tiles, all of one length, and with their cells if there is room."""
    tiles = [f"then a {tile.spawn.tile}" for tile in line.steps]
    names = [
        f"{name} {cell_name(tile.position, tile.spawn.cell)}"
        for name, tile in zip(tiles, line.steps, strict=True)
    ]
    longest = max(map(len, names))
    return [name.ljust(longest) for name in names] if longest <= room else tiles
