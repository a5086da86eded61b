"""Each legal move's bar, value and regret, the best first."""

from rich.text import Text
from textual import events

from tui2048.review.certainty import is_unknown
from tui2048.review.grades import grade
from tui2048.review.lag import format_lag
from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Move
from tui2048.text.phrases import format_move
from tui2048.text.values import format_value
from tui2048.ui.widgets.board_painter import HOLLOW_ARROWS
from tui2048.ui.widgets.drawn import DrawnWidget, MoveChosen, spread

_PLAYED = " played"


class MoveBars(DrawnWidget):
    """Two lines per move if it is 8 lines high, else one. A click on a move posts MoveChosen."""

    DEFAULT_CSS = "MoveBars { width: 1fr; height: 8; }"

    def __init__(self, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.advice: Advice | None = None
        self.goal: int | None = None
        self.played: Move | None = None
        self.note = ""

    def show(self, advice: Advice, goal: int | None = None, played: Move | None = None) -> None:
        """`played` has a hollow arrow, as on the board, and a note where there is room."""
        self.advice, self.goal, self.played = advice, goal, played
        self.redraw()

    def clear(self, note: str = "") -> None:
        """Show no moves, only a note."""
        if (self.advice, self.note) != (None, note):
            self.advice, self.note = None, note
            self.redraw()

    @property
    def moves(self) -> list[Move]:
        """In the order shown."""
        if self.advice is None:
            return []
        values, best = self.advice.values, self.advice.best
        ranked = sorted(values, key=lambda move: (move is not best, -values[move]))
        return ranked or list(self.advice.best_moves)

    def draw(self, width: int, height: int) -> list[Text]:
        if self.advice is None:
            return list(Text(self.note, self.palette.muted).wrap(self.app.console, width))
        if not self.advice.has_values:
            return self._draw_hint_alone(self.advice, width)
        return [line for move in self.moves for line in self._draw_move(self.advice, move, width)]

    def _draw_hint_alone(self, advice: Advice, width: int) -> list[Text]:
        label, why = "best", "This table holds moves only here, no values."
        if advice.is_beyond_table:
            label, why = "for points", "The game has left the goal's table."
        move = Text(format_move(self.moves[0]), f"bold {self.palette.good}")
        note = Text(why, self.palette.muted).wrap(self.app.console, width)
        return [spread(move, Text(label), width), *note]

    def _draw_move(self, advice: Advice, move: Move, width: int) -> list[Text]:
        is_best, value = move in advice.best_moves, advice.value_of(move)
        palette = self.palette
        colour = palette.muted if is_unknown(advice, move) else palette.grade(grade(advice, move))
        label = f"{HOLLOW_ARROWS[move]} {move}" if move is self.played else format_move(move)
        name = Text.assemble((label, f"bold {colour}" if is_best else ""))
        figures = Text.assemble(
            (format_value(value, self.goal), "bold" if is_best else ""),
            (f" {format_lag(advice, move, self.goal):>9}", colour),
        )
        # A cube root, because most regrets are well under 1% and would otherwise not show.
        length = 1.0 if is_best else 1 - (1 - value.number / advice.value) ** (1 / 3)
        if self._lines_per_move == 1 and width >= 34:
            name.append(" " * (10 - len(label)))
            name.append(self._bar(length, width - 30, colour))
        elif move is self.played and len(label + _PLAYED) + figures.cell_len < width:
            name.append(_PLAYED, self.palette.muted)
        bar = [self._bar(length, width, colour)] if self._lines_per_move == 2 else []
        return [spread(name, figures, width), *bar]

    def _bar(self, length: float, width: int, colour: str) -> Text:
        whole, half = divmod(int(2 * length * width), 2)
        filled = ("━" * whole + "╸" * half)[:width]
        return Text.assemble((filled, colour), ("─" * (width - len(filled)), self.palette.faint))

    @property
    def _lines_per_move(self) -> int:
        return 2 if self.size.height >= 8 else 1

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset is not None and (rank := offset.y // self._lines_per_move) < len(self.moves):
            self.post_message(MoveChosen(self.moves[rank]))
