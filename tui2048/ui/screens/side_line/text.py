"""The words on the side line screen."""

from rich.style import Style
from rich.text import Text

from tui2048.game.record import Step
from tui2048.review.grades import Grade, grade_name
from tui2048.solver.advice.value import least_certain
from tui2048.text.phrases import ARROWS, format_move, format_title_facts
from tui2048.text.values import format_luck, format_regret, format_value
from tui2048.ui.palette import Palette
from tui2048.ui.screens.side_line.line import SideLine, TileRule
from tui2048.ui.widgets.drawn import spread

_WIDE_LIST = 44


def title(line: SideLine, first_number: int | None, palette: Palette, width: int) -> Text:
    facts = [format_title_facts(line.start.board, line.goal)]
    positions = (line.start, *(step.after for step in line.steps))
    if sources := [advice.source for advice in map(line.review.advice, positions) if advice]:
        facts.append(least_certain(sources))
    if first_number:
        facts.append(f"from move {first_number:,}")
    left = Text.assemble(("Side line  ", f"bold {palette.accent}"), " · ".join(facts))
    return spread(
        left, Text.assemble(("Score ", palette.muted), (f"{line.score:,}", "bold")), width
    )


def tile_rules(line: SideLine, palette: Palette, width: int) -> list[Text]:
    """Two lines on how new tiles fall, in which a click chooses a rule."""
    names = []
    for rule in TileRule:
        style = f"bold reverse {palette.accent}" if rule is line.rule else palette.muted
        names.append(Text(f" {rule} ", style))
        names[-1].stylize(Style(meta={"@click": f"screen.use_rule('{rule}')"}))
    if sum(name.cell_len for name in names) > width:
        names = [names[list(TileRule).index(line.rule)]]
    return [Text(f"New tiles: {line.rule}", "bold"), Text().join(names)]


def moves(
    line: SideLine, first_number: int, palette: Palette, width: int, height: int
) -> list[Text]:
    """A heading, and as many of the last moves as fit."""
    if not line.steps:
        return [Text("Try a move. No game changes.", palette.muted)]
    is_wide = width >= _WIDE_LIST
    columns = f"Regret Tile{'Luck':>9}" if is_wide else "Regret Tile"
    numbered = list(enumerate(line.steps, first_number))[-max(height - 1, 1) :]
    digits = len(str(numbered[-1][0]))
    rows = [_row(line, f"{number:{digits}} ", step, palette, width) for number, step in numbered]
    return [spread(Text("Move", palette.muted), Text(columns, palette.muted), width), *rows]


def _row(line: SideLine, number: str, step: Step, palette: Palette, width: int) -> Text:
    move, is_wide = step.turn.move, width >= _WIDE_LIST
    left = Text.assemble(
        (number, palette.muted), format_move(move).ljust(8) if is_wide else f"{ARROWS[move]} "
    )
    right, luck = Text(), ""
    if judgement := line.review.judgement(step):
        colour = palette.grade(judgement.grade)
        luck = format_luck(judgement.luck, line.goal)
        if judgement.grade is not Grade.BEST:
            right.append(format_regret(judgement.regret, line.goal), colour)
    right.append(f"{step.turn.spawn.tile:5}")
    right.append(f" {luck:>8}" if is_wide else "")
    if judgement:
        room = width - len(left) - len(right) - 1
        left.append(grade_name(judgement.grade, judgement.regret, room), colour)
    return spread(left, right, width)


def caption(line: SideLine) -> list[str]:
    """Where the line stands beside where it began, and what made the difference."""
    review = line.review
    at_start = review.expectation(line.start, review.start_score)
    if at_start is None:
        return []
    name = "Chance" if line.goal else "Expected final score"
    outlook = f"{name} {format_value(at_start, line.goal)}"
    if not line.steps:
        return [outlook]
    now = format_value(review.expectation(line.position, line.score), line.goal)
    parts = [f"{outlook}, now {now}"]
    if review.moments and (totals := review.totals).judged_moves:
        parts.append(f"regret {format_regret(totals.regret, line.goal)}")
        parts.append(f"luck {format_luck(totals.luck, line.goal)}")
    return parts
