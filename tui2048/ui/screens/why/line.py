"""The line that hurts, as turns to step through and as a list."""

from collections.abc import Sequence

from rich.text import Text

from tui2048.game.record import Step, Turn, play_turn
from tui2048.review.why.explanation import Comparison, Line
from tui2048.review.why.words import cell_name, format_chance
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Move, Position
from tui2048.text.phrases import format_move
from tui2048.text.values import format_loss
from tui2048.ui.palette import Palette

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
    """Those up to the step on the board. With none on it, the last, which have the harm."""
    first = max((len(rows) if shown is None else shown) - height, 0)
    return rows[first : first + height]


def _tile_names(line: Line, room: int) -> list[str]:
    """All of one length, and with their cells if there is room."""
    tiles = [f"then a {tile.spawn.tile}" for tile in line.steps]
    names = [
        f"{name} {cell_name(tile.position, tile.spawn.cell)}"
        for name, tile in zip(tiles, line.steps, strict=True)
    ]
    longest = max(map(len, names))
    return [name.ljust(longest) for name in names] if longest <= room else tiles
