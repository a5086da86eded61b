"""The words and figures on the why screen."""

from collections.abc import Sequence

from rich.console import Console
from rich.style import Style
from rich.text import Text

from tui2048.game.record import Step, Turn, play_turn
from tui2048.review.grades import grade
from tui2048.review.why.explanation import LOOKAHEAD_MOVES, Explanation, Line, Outlook
from tui2048.review.why.words import format_chance
from tui2048.solver.advice.value import Value, least_certain
from tui2048.solver.rules.board import Move, Position
from tui2048.solver.rules.goals import goal_name
from tui2048.text.phrases import format_move
from tui2048.text.values import format_gap, format_value
from tui2048.ui.palette import Palette
from tui2048.ui.screens.why.heat import ends_game
from tui2048.ui.widgets.drawn import spread

_FIRST_LEFT_OUT = (9, 7, 6, 8, 4, 2, 5, 3, 1)
"""The risk table's columns, where there is no room for them all."""


def title(
    facts: list[str], rivals: Sequence[Move], chosen: Move | None, palette: Palette, width: int
) -> Text:
    """On the right are the moves to set beside the best. A click chooses one."""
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
    found = [str(position.board), *([f"goal {goal_name(goal)}"] if goal else [])]
    if explanation:
        found.append(least_certain(explanation.advice.sources.values()))
    return found


def heading(
    explanation: Explanation, move: Move, is_played: bool, palette: Palette, width: int
) -> list[Text]:
    """Two lines over a move's board."""
    advice, goal = explanation.advice, explanation.goal
    verdict = grade(advice, move)
    colour = palette.grade(verdict)
    names = [f"After {move} (played)", f"Played {move}"] if is_played else [f"After {move}"]
    fitting = (name for name in names if len(name) + len(verdict) < width)
    name = Text(next(fitting, move.capitalize()), "bold")
    value = Text.assemble(
        ("value " * (width >= 24), palette.muted), format_value(advice.value_of(move), goal)
    )
    gap = (
        "" if move in advice.best_moves else format_gap(-advice.regret_of(move), goal, signed=True)
    )
    return [
        spread(name, Text(verdict, f"bold {colour}"), width),
        spread(value, Text(gap, colour), width),
    ]


def paragraph(sentences: Sequence[str], console: Console, width: int, height: int) -> list[Text]:
    """Each sentence starts a line, if there is room for that."""
    apart = Text("\n".join(sentences)).wrap(console, width)
    if len(apart) <= height:
        return list(apart)
    lines = list(Text(" ".join(sentences)).wrap(console, width))
    if 0 < height < len(lines):
        # Too long a line is drawn with an ellipsis, so a sentence that is cut looks it.
        lines[height - 1 :] = [Text(" ").join(lines[height - 1 :])]
    return lines


def legend(goal: int | None, is_in_line: bool) -> list[str]:
    unit = "chance" if goal else "points"
    if is_in_line:
        return [f"Each turn: the tile's odds, and the {unit} won or lost beside the best move"]
    return [f"Empty cells: {unit} won or lost if a 2 or a 4 lands there", "END: game over"]


def risks(outlooks: Sequence[Outlook], palette: Palette, width: int) -> list[Text]:
    """The chance that the game is over within so many more moves: a heading, and a row a move."""
    labels = ["Ends within", *(f"after {outlook.move}" for outlook in outlooks)]
    columns = {
        moves: [
            {1: "1 move", LOOKAHEAD_MOVES: f"{LOOKAHEAD_MOVES} moves"}.get(moves, str(moves)),
            *(format_chance(outlook.risk[moves]) for outlook in outlooks),
        ]
        for moves in range(1, LOOKAHEAD_MOVES + 1)
    }
    widths = {moves: max(map(len, column)) + 1 for moves, column in columns.items()}
    room = width - len(labels[0])
    for moves in _FIRST_LEFT_OUT:
        if sum(widths.values()) > room:
            del widths[moves]
    spare = max(room - sum(widths.values()), 0) // len(widths)
    rows = [Text(label.ljust(len(labels[0])), palette.muted) for label in labels]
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


def steps_of(line: Line, position: Position, move: Move) -> list[Step]:
    """The line as turns, of which the first is the move that is explained."""
    moves = [move, *(tile.reply for tile in line.steps)]
    steps = []
    for number, (played, tile) in enumerate(zip(moves, line.steps, strict=False), 1):
        assert played
        steps.append(play_turn(position, Turn(played, tile.spawn), number))
        position = tile.position
    return steps


def line_rows(
    line: Line,
    steps: Sequence[Step],
    shown: int | None,
    goal: int | None,
    palette: Palette,
    height: int,
) -> list[Text]:
    """A heading, and the turns that fit. The board shows the position after `shown` of them."""
    rows = []
    for index, (step, tile) in enumerate(zip(steps, line.steps, strict=True)):
        chance = f"({format_chance(Value.exact(tile.chance))})"
        outcome = format_gap(-tile.loss, goal, signed=True) + ("" if goal else " points")
        is_current = index + 1 == shown
        rows.append(
            Text.assemble(
                ("▶ " if is_current else "  ", palette.accent),
                f"{format_move(step.turn.move):8}then a {tile.spawn.tile} ",
                (f"{chance:7}", palette.muted),
                (f"{outcome:>17}", f"bold {palette.bad}" if index >= line.critical_step else ""),
                ("  game over" * ends_game(tile, goal), f"bold {palette.bad}"),
                style="bold" if is_current else "",
            )
        )
    first = max((shown or 0) - max(height - 1, 1), 0)
    chance = format_chance(Value.exact(line.chance))
    name = f"The line that hurts, {chance} likely, with the best reply to each tile"
    return [Text(name, palette.muted), *rows[first:]]
