"""A board whose empty cells are coloured by what a 2 and a 4 there would be worth."""

import dataclasses
import functools
import itertools
from collections.abc import Mapping, Sequence

from textual.color import Color
from textual.strip import Strip

from tui2048.review.grades import Grade, grade_of_share
from tui2048.review.why.explanation import NewTile, Outlook
from tui2048.review.why.words import format_gain
from tui2048.ui.palette import PALETTES, Palette, TileColours
from tui2048.ui.widgets.board import BoardView
from tui2048.ui.widgets.board_painter import Band

_MARKS = {Grade.INACCURACY: "-", Grade.MISTAKE: "!", Grade.BLUNDER: "!!"}
"""For cells too narrow for a number."""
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
        notes = {}
        for cell, both in itertools.groupby(outlook.spawns, lambda tile: tile.spawn.cell):
            tiles = list(both)
            if geometry.lines < 3:
                tiles = [max(tiles, key=lambda tile: tile.loss.number)]
            notes[cell] = [self._band(tile, geometry.tile_width) for tile in tiles]
        return notes

    def _band(self, tile: NewTile, width: int) -> Band:
        palette, loss = self.palette, tile.loss.number
        size = grade_of_share(1 - abs(loss) / self._best_value) if self._best_value else Grade.GOOD
        figure = format_worth(tile, self._goal)
        if tile.ends_game(self._goal):
            size = Grade.BLUNDER
        if len(figure) >= width:
            figure = _MARKS.get(size, "") if loss > 0 else "+"
        room = min(width - 2, 9) if width > 8 else width
        text = f"{tile.spawn.tile}{figure:>{room - 1}}".center(width)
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
