"""The words on the replay screen."""

import itertools

from rich.text import Text

from tui2048.game.record import Record
from tui2048.review.grades import MISTAKE_MARKS, Grade, grade_name
from tui2048.review.judgement import ReviewedMove
from tui2048.review.reports.wording import NOT_JUDGED, chart_title
from tui2048.review.review import Review
from tui2048.review.verdict.wording import format_skill
from tui2048.solver.advice.value import Value
from tui2048.text.phrases import ARROWS, format_move, format_share, format_title_facts
from tui2048.text.terminal import printable
from tui2048.text.values import NO_VALUE, format_luck, format_range, format_regret, format_value
from tui2048.ui.palette import Palette
from tui2048.ui.widgets.drawn import spread

_WIDE_LIST = 32
_LABEL_WIDTH = 7


class ReplayText:
    """Describes each moment of a game: from the record alone until its review arrives."""

    def __init__(self, record: Record, goal: int | None, name: str) -> None:
        self.steps = list(record.steps())
        self.positions = [record.start, *(step.after for step in self.steps)]
        self.review: Review | None = None
        self.moves: dict[int, ReviewedMove] = {}
        """The judged moves, by the index of the moment before each."""
        self.charts_regret = False
        self._goal, self._name = goal, printable(name)
        self.scores = [0, *itertools.accumulate(step.points for step in self.steps)]

    def set_review(self, review: Review) -> None:
        self.review = review
        self.moves = {move.number - 1: move for move in review.moves}

    def chart_values(self) -> list[Value | None]:
        """The chart's value at each moment."""
        moments = self.review.moments if self.review else ()
        return [one.totals.regret if self.charts_regret else one.expectation for one in moments]

    def header(self, index: int, palette: Palette, width: int) -> Text:
        facts = [format_title_facts(self.positions[0].board, self._goal)]
        if self.review:
            facts.append(NOT_JUDGED if self.review.summary.is_unjudged else self.review.source)
        if self._name:
            facts.append(self._name)
        left = Text.assemble(("Replay  ", f"bold {palette.accent}"), " · ".join(facts))
        score = Text.assemble(
            ("Score ", palette.muted),
            (f"{self.scores[index]:,}", "bold"),
            (f" of {self.scores[-1]:,}", palette.muted),
        )
        return spread(left, score, width)

    def judgement(self, index: int, palette: Palette, width: int) -> list[Text]:
        """The played move beside the best."""
        if index == len(self.steps):
            ending = "Game over" if self.positions[-1].is_dead else "The game stops here"
            return [Text(ending, "bold")]
        played = format_move(self.steps[index].played)
        title = Text.assemble(
            (f"Move {index + 1:,}", "bold"), (f" of {len(self.steps):,}", palette.muted)
        )
        move = self.moves.get(index)
        if move is None:
            return [title, _labelled("Played", played, "", "", palette, width)]
        colour = palette.grade(move.grade)
        regret = format_regret(move.judgement.regret, self._goal)
        cost = "" if move.grade is Grade.BEST else f"regret {regret}"
        spawn = str(self.steps[index].turn.spawn.tile)
        luck = format_luck(move.judgement.luck, self._goal)
        earned = grade_name(move.grade, move.judgement.regret)
        return [
            title,
            _labelled("Played", played, earned, f"bold {colour}", palette, width),
            _labelled("Best", format_move(move.best), cost, colour, palette, width),
            _labelled("Tile", spawn, f"luck {luck}", "", palette, width),
        ]

    def totals(self, palette: Palette, width: int) -> list[Text]:
        game = self.review.summary if self.review else None
        if not (game and game.totals.judged_moves):
            return []
        lines = [Text("Whole game", "bold")]
        rows = [
            ("Skill", format_skill(game.verdict)),
            ("Regret", format_regret(game.totals.regret, game.goal)),
        ]
        if ends := game.totals.regret_range:
            rows.append(("  likely", format_range(ends)))
        rows.append(("Luck", format_luck(game.totals.luck, game.goal)))
        rows.append(("Best moves", format_share(game.totals.best_share)))
        lines += (spread(Text(name, palette.muted), Text(figure), width) for name, figure in rows)
        lines.append(Text())
        for grade, count in game.grade_counts.items():
            name = Text.assemble((MISTAKE_MARKS.get(grade, " "), palette.grade(grade)), f" {grade}")
            lines.append(spread(name, Text(f"{count:,}"), width))
        return lines

    def chart_caption(self, index: int, palette: Palette, width: int) -> Text:
        if not self.review:
            return Text()
        expected = format_value(self.review.moments[index].expectation, self._goal)
        so_far = self.review.moments[index].totals
        luck = format_luck(so_far.luck, self._goal)
        regret = format_regret(so_far.regret, self._goal)
        if self.review.summary.is_unjudged:
            luck = regret = NO_VALUE
        title = "Regret so far" if self.charts_regret else chart_title(self._goal)
        figure = regret if self.charts_regret else expected
        left = Text.assemble((f"{title} ", palette.muted), (figure, "bold"))
        right = Text.assemble(
            ("So far: luck ", palette.muted), luck, ("  regret ", palette.muted), regret
        )
        return spread(left, right, width) if len(left) + len(right) < width else left

    def list_heading(self, width: int) -> Text:
        if width >= _WIDE_LIST:
            return spread(Text("Move"), Text("Regret"), width)
        return Text("Move   Grade")

    def list_row(self, index: int, palette: Palette, width: int) -> Text:
        if index == len(self.steps):
            return Text(" end", palette.muted)
        played = self.steps[index].played
        is_wide = width >= _WIDE_LIST
        label = format_move(played).ljust(8) if is_wide or not played else ARROWS[played]
        row = Text.assemble((f"{index + 1:4} ", palette.muted), label)
        move = self.moves.get(index)
        if move is None:
            return row
        colour = palette.grade(move.grade)
        regret, has_cost = move.judgement.regret, is_wide and move.grade is not Grade.BEST
        cost = format_regret(regret, self._goal) if has_cost else ""
        room = width - len(row) - len(cost) - 2
        row.append(f" {grade_name(move.grade, regret, room)}", colour)
        return spread(row, Text(cost, colour), width) if has_cost else row


def _labelled(label: str, text: str, note: str, style: str, palette: Palette, width: int) -> Text:
    if _LABEL_WIDTH + len(text) + len(note) >= width:
        text = text.split()[0]  # Keep only a move's arrow.
    return spread(
        Text.assemble((label.ljust(_LABEL_WIDTH), palette.muted), text), Text(note, style), width
    )
