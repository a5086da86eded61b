"""The why screen's boards, coloured by what each new tile is worth, and the room that they get."""

import dataclasses
import functools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from rich.text import Text
from textual.app import ComposeResult
from textual.color import Color
from textual.containers import Horizontal, Vertical
from textual.geometry import Size
from textual.strip import Strip

from tui2048.game.record import Step
from tui2048.game.rules import Spawn
from tui2048.review.grades import Grade, grade_of_share
from tui2048.review.why.explanation import Explanation, NewTile, Outlook
from tui2048.review.why.words import format_gain
from tui2048.solver.rules.board import Position
from tui2048.ui.base.layout import main_area_size
from tui2048.ui.palette import PALETTES, Palette, TileColours
from tui2048.ui.widgets.board import BoardOptions, BoardView
from tui2048.ui.widgets.board_geometry import fit_board
from tui2048.ui.widgets.board_painter import Band
from tui2048.ui.widgets.text_block import TextBlock

HEADING_LINES = 2
_LONGEST_SENTENCES = 310
_TABLE_LINES = 4
_LINE_LINES = 6
_NARROWEST_TEXT = 78
_LEGIBLE_TILE = 7
"""Columns for a tile and its figure."""


@dataclass(frozen=True, slots=True)
class WhyLayout:
    width: int
    """The width of each part, from the sentences down."""
    sentence_lines: int
    board: Size
    """The size of each move's board."""
    before: Size | None
    """The size of the board before the move, if there is room for it."""
    table_lines: int
    line_lines: int
    """If 0, the line that hurts takes the table's place while it is stepped through."""
    gap: int


def choose_why_layout(position: Position, terminal: Size) -> WhyLayout:
    room = main_area_size(terminal)
    is_tall = room.height >= 34
    gap, line_lines = (1, _LINE_LINES) if is_tall else (0, 0)
    table_lines = _TABLE_LINES if room.height >= 17 else 0
    columns = min(room.width - 2, _NARROWEST_TEXT)
    sentence_lines = min(math.ceil(_LONGEST_SENTENCES / max(columns, 1)), room.height // 3)
    height = room.height - sentence_lines - HEADING_LINES - table_lines - line_lines - 4 * gap
    shape = position.width, position.height
    # A third board, for the position, is worth smaller tiles but not illegible ones.
    choices = [fit_board(*shape, room.width * share // 24, height) for share in (8, 9, 12)]
    legible = (one for one in choices if one.tile_width >= _LEGIBLE_TILE and one.lines >= 3)
    board = next(legible, choices[-1]).size
    before = fit_board(*shape, room.width - 2 * board.width, board.height).size
    has_before = before.width + 2 * board.width <= room.width
    boards_width = 2 * board.width + (before.width if has_before else 0)
    return WhyLayout(
        width=max(boards_width, min(room.width, _NARROWEST_TEXT + 2)),
        sentence_lines=sentence_lines,
        board=board,
        before=before if has_before else None,
        table_lines=table_lines,
        line_lines=line_lines,
        gap=gap,
    )


_MARKS = {Grade.INACCURACY: "-", Grade.MISTAKE: "!", Grade.BLUNDER: "!!"}
"""What stands for a loss in a cell that is too narrow for its number."""
_TINT = 0.22


class HeatBoard(BoardView):
    """While it shows an outlook its tiles are grey, so that colour means only worth."""

    _outlook: Outlook | None = None
    _best_value = 0.0
    _goal: int | None = None

    def show_outlook(self, outlook: Outlook, best_value: float, goal: int | None) -> None:
        self._outlook, self._best_value, self._goal = outlook, best_value, goal
        self.show(outlook.afterstate)

    def hide_outlook(self) -> None:
        self._outlook = None

    @property
    def palette(self) -> Palette:
        return _with_grey_tiles(self.app.theme) if self._outlook else super().palette

    def draw_strips(self, width: int, height: int) -> list[Strip]:
        self.notes = self._notes(self._outlook) if self._outlook else {}
        return super().draw_strips(width, height)

    def _notes(self, outlook: Outlook) -> Mapping[int, Sequence[Band]]:
        geometry, _ = self._placement()
        notes, known = {}, {tile.spawn: tile for tile in outlook.spawns}
        for cell in (cell for cell, tile in enumerate(outlook.afterstate.tiles) if not tile):
            spawns = [Spawn(cell, 2), Spawn(cell, 4)]
            if geometry.lines < 3:  # There is room only for the worse, which a table lacks first.
                spawns = [
                    max(
                        spawns, key=lambda one: known[one].loss.number if one in known else math.inf
                    )
                ]
            notes[cell] = [
                self._band(known[spawn], geometry.tile_width)
                if spawn in known
                else Band(_cell_line(spawn.tile, "?", geometry.tile_width), self.palette.muted)
                for spawn in spawns
            ]
        return notes

    def _band(self, tile: NewTile, width: int) -> Band:
        palette, loss = self.palette, tile.loss.number
        size = grade_of_share(1 - abs(loss) / self._best_value) if self._best_value else Grade.GOOD
        figure = format_worth(tile, self._goal)
        if tile.ends_game(self._goal):
            size = Grade.BLUNDER
        if len(figure) >= width:
            figure = _MARKS.get(size, "") if loss > 0 else "+"
        text = _cell_line(tile.spawn.tile, figure, width)
        if size is Grade.GOOD:
            return Band(text, palette.muted)
        if loss < 0:
            return _tinted(text, palette.good, palette)
        if size is Grade.INACCURACY:
            return _tinted(text, palette.warning, palette)
        if not palette.tiles:
            return Band(text, "bold reverse" if size is Grade.BLUNDER else "bold")
        colour = palette.bad if size is Grade.BLUNDER else palette.warning
        return Band(text, _on_solid(palette), colour)


def _cell_line(tile: int, figure: str, width: int) -> str:
    room = min(width - 2, 9) if width > 8 else width
    return f"{tile}{figure:>{room - 1}}".center(width)


def format_worth(tile: NewTile, goal: int | None) -> str:
    """What the tile wins or loses beside the best move's value, in at most six columns."""
    return "END" if tile.ends_game(goal) else format_gain(-tile.loss, goal)


def _tinted(text: str, colour: str, palette: Palette) -> Band:
    """A terminal's named colours cannot be blended, so with those only the text is coloured."""
    if not (colour.startswith("#") and palette.theme.background):
        return Band(text, colour)
    return Band(
        text, colour, Color.parse(palette.theme.background).blend(Color.parse(colour), _TINT).hex
    )


def _on_solid(palette: Palette) -> str:
    # Bold black turns grey on many 16-colour terminals.
    return "black" if palette.theme.dark else "bold bright_white"


@functools.cache
def _with_grey_tiles(theme: str) -> Palette:
    palette = PALETTES[theme]
    if not palette.tiles:
        return palette
    grey = TileColours(palette.faint, "bright_white" if palette.theme.dark else "black")
    return dataclasses.replace(palette, tiles=(grey,), empty=None)


class Boards(Horizontal):
    def __init__(
        self, position: Position, options: BoardOptions, heading: Callable[[int, int], list[Text]]
    ) -> None:
        """`heading` takes 0 for the best move or 1 for the other, and the width."""
        super().__init__()
        self._before = BoardView(position, options)
        self._best, self._other = HeatBoard(position, options), HeatBoard(position, options)
        self._columns = (
            Vertical(TextBlock(lambda _: [Text("Position", "bold")], id="before"), self._before),
            Vertical(TextBlock(partial(heading, 0), id="best"), self._best),
            Vertical(TextBlock(partial(heading, 1), id="other"), self._other),
        )
        self.visible = False

    def compose(self) -> ComposeResult:
        yield from self._columns

    def arrange_for(self, layout: WhyLayout) -> None:
        first, *others = self._columns
        self.styles.height = HEADING_LINES + layout.board.height
        first.display = layout.before is not None
        if layout.before:
            first.styles.width, self._before.styles.height = layout.before
        for column in others:
            column.styles.width = layout.board.width

    def show(self, explanation: Explanation, outlooks: Sequence[Outlook]) -> None:
        """The best move's outlook, and the other's if there is one."""
        best, *others = (outlook.move for outlook in outlooks)
        self._before.show(explanation.position, [best], others[0] if others else None)
        for board, outlook in zip((self._best, self._other), outlooks, strict=False):
            board.show_outlook(outlook, explanation.advice.value, explanation.goal)
        self._columns[-1].display = bool(others)
        if others:
            facts = explanation.comparisons[others[0]].facts
            self._other.marked = {cell for fact in facts for cell in fact.cells}

    def show_line(self, steps: Sequence[Step], shown: int) -> None:
        """Show the line on the last board, marking the new tile and the move that comes next."""
        following = [step.turn.move for step in steps[shown : shown + 1]]
        self._other.hide_outlook()
        if shown:
            last = steps[shown - 1]
            self._other.show(last.after, following, cursor=last.turn.spawn.cell)
        else:
            self._other.show(steps[0].before, played=following[0])
