"""Each legal move's bar, value and regret, the best first."""

from dataclasses import dataclass

from rich.console import Console
from rich.text import Text
from textual import events

from tui2048.review.certainty import is_proof_worth_telling, is_unknown, least_regret
from tui2048.review.grades import format_lag, grade
from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Board, Move
from tui2048.text.phrases import format_move
from tui2048.text.values import format_value, spell_regret
from tui2048.ui.palette import Palette
from tui2048.ui.widgets.board_painter import HOLLOW_ARROWS
from tui2048.ui.widgets.drawn import DrawnWidget, MoveChosen, spread

_PLAYED = " played"
_FIGURES_WIDTH = 20


@dataclass(frozen=True, slots=True)
class RankedMoves:
    """A position's moves as lines: two for each if there are 8 lines, and else one."""

    board: Board
    advice: Advice
    goal: int | None
    played: Move | None = None
    """The played move has a hollow arrow, as on the board, and a note where there is room."""

    @property
    def moves(self) -> list[Move]:
        """The moves in the order shown."""
        values, best = self.advice.values, self.advice.best
        ranked = sorted(values, key=lambda move: (move is not best, -values[move]))
        return ranked or list(self.advice.best_moves)

    def move_at(self, line: int, height: int) -> Move | None:
        rank = line // _lines_per_move(height)
        return self.moves[rank] if 0 <= rank < len(self.moves) else None

    def draw(self, palette: Palette, console: Console, width: int, height: int) -> list[Text]:
        if not self.advice.has_values:
            return self._draw_hint_alone(palette, console, width)
        lines = _lines_per_move(height)
        return [
            line for move in self.moves for line in self._draw_move(move, palette, width, lines)
        ]

    def _draw_hint_alone(self, palette: Palette, console: Console, width: int) -> list[Text]:
        label, why = "best", "This table holds moves only here, no values."
        if self.advice.is_beyond_table:
            label, why = "for points", "The game has left the goal's table."
        move = Text(format_move(self.moves[0]), f"bold {palette.good}")
        return [spread(move, Text(label), width), *Text(why, palette.muted).wrap(console, width)]

    def _draw_move(self, move: Move, palette: Palette, width: int, lines: int) -> list[Text]:
        advice = self.advice
        is_best = move in advice.best_moves
        colour = palette.muted if is_unknown(advice, move) else palette.grade(grade(advice, move))
        label = f"{HOLLOW_ARROWS[move]} {move}" if move is self.played else format_move(move)
        name = Text.assemble((label, f"bold {colour}" if is_best else ""))
        has_bar_beside = lines == 1 and width >= 34
        figures = self._figures(
            move, colour, _FIGURES_WIDTH if has_bar_beside else width - len(label)
        )
        # A cube root, because most regrets are well under 1% and would otherwise not show.
        length = 1.0 if is_best else 1 - (1 - advice.values[move] / advice.value) ** (1 / 3)
        if least_regret(advice, move):
            length = 0.0  # It may lose everything.
        if has_bar_beside:
            name.append(" " * (10 - len(label)))
            name.append(_bar(length, width - 30, colour, palette))
        elif move is self.played and len(label + _PLAYED) + figures.cell_len < width:
            name.append(_PLAYED, palette.muted)
        bar = [_bar(length, width, colour, palette)] if lines == 2 else []
        return [spread(name, figures, width), *bar]

    def _figures(self, move: Move, colour: str, room: int) -> Text:
        advice, goal = self.advice, self.goal
        lag = format_lag(advice, move, goal)
        if least := least_regret(advice, move):
            in_words = f"loses {spell_regret(least, goal)}"
            return Text(in_words if len(in_words) < room else lag, colour)
        if move in advice.hinted_moves and is_proof_worth_telling(advice, self.board):
            lag = "proven"
        value = format_value(advice.value_of(move), goal)
        weight = "bold" if move in advice.best_moves else ""
        return Text.assemble((value, weight), (f" {lag:>9}", colour))


def _lines_per_move(height: int) -> int:
    return 2 if height >= 8 else 1


def _bar(length: float, width: int, colour: str, palette: Palette) -> Text:
    whole, half = divmod(int(2 * length * width), 2)
    filled = ("━" * whole + "╸" * half)[:width]
    return Text.assemble((filled, colour), ("─" * (width - len(filled)), palette.faint))


class MoveBars(DrawnWidget):
    """Shows RankedMoves, or a note in their place. A click on a move posts MoveChosen."""

    DEFAULT_CSS = "MoveBars { width: 1fr; height: 8; }"

    def __init__(self) -> None:
        super().__init__()
        self._ranked: RankedMoves | None = None
        self._note = ""

    @property
    def advice(self) -> Advice | None:
        return self._ranked.advice if self._ranked else None

    def show(
        self, board: Board, advice: Advice, goal: int | None, played: Move | None = None
    ) -> None:
        self._ranked = RankedMoves(board, advice, goal, played)
        self.redraw()

    def clear(self, note: str = "") -> None:
        """Show no moves, only a note."""
        self._ranked, self._note = None, note
        self.redraw()

    def draw(self, width: int, height: int) -> list[Text]:
        if self._ranked:
            return self._ranked.draw(self.palette, self.app.console, width, height)
        return list(Text(self._note, self.palette.muted).wrap(self.app.console, width))

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset is None or self._ranked is None:
            return
        if move := self._ranked.move_at(offset.y, self.size.height):
            self.post_message(MoveChosen(move))
