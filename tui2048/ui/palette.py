"""Every colour on screen: dark and light, in full colour, 256, 16 and none."""

import dataclasses
from dataclasses import dataclass
from typing import NamedTuple

from textual.theme import BUILTIN_THEMES, Theme

from tui2048.review.grades import Grade
from tui2048.text.tile_looks import DARK_EMPTY, DARK_FRAME, TILE_COLOURS


class TileColours(NamedTuple):
    background: str
    foreground: str


@dataclass(frozen=True, slots=True)
class Palette:
    """Colours and styles by role, as Rich names them. Colour is never the only cue."""

    theme: Theme
    muted: str
    faint: str
    """The colour of the unfilled part of a bar."""
    accent: str
    chart: str
    good: str
    warning: str
    bad: str
    frame: str | None = None
    empty: str | None = None
    tiles: tuple[TileColours, ...] = ()
    """The colours of the tiles from 2 to 8192. Without any, tiles are drawn in outline."""

    def tile(self, tile: int) -> TileColours:
        return self.tiles[min(tile.bit_length() - 2, len(self.tiles) - 1)]

    @property
    def on_empty(self) -> str:
        """The style of text in an empty cell."""
        return "bright_white" if self.empty == "bright_black" else ""

    def grade(self, grade: Grade) -> str:
        """Only the best move is green: one that is merely good must not outshine it."""
        if grade is Grade.BEST:
            return self.good
        if grade is Grade.GOOD:
            return self.muted
        return self.warning if grade is Grade.INACCURACY else self.bad


def _tiles(*pairs: str) -> tuple[TileColours, ...]:
    return tuple(TileColours(*pair.split()) for pair in pairs)


def _ansi_theme(name: str, base: str, primary: str) -> Theme:
    return dataclasses.replace(BUILTIN_THEMES[base], name=name, primary=primary)


_TILES = _tiles(*TILE_COLOURS)
# The nearest of the 256 colours is often a poor match, so each is chosen separately.
_TILES_256 = _tiles(
    "grey89 grey19",
    "wheat1 grey19",
    "sandy_brown grey11",
    "salmon1 grey11",
    "indian_red1 grey7",
    "red3 grey100",
    "gold1 grey15",
    "dark_olive_green3 grey11",
    "aquamarine3 grey11",
    "steel_blue1 grey11",
    "dodger_blue3 grey100",
    "purple3 grey100",
    "medium_violet_red grey100",
)
_ANSI_TILES = _tiles(
    "white black",
    "bright_white black",
    "bright_yellow black",
    "yellow black",
    "bright_red black",
    "red bright_white",
    "bright_green black",
    "green black",
    "bright_cyan black",
    "cyan black",
    "blue bright_white",
    "magenta bright_white",
    "bright_magenta black",
)

DARK = Palette(
    Theme(
        "tui2048-dark",
        primary="#f5b85c",
        secondary="#54b6e6",
        accent="#f5b85c",
        success="#7fd69a",
        warning="#f5d44e",
        error="#ff8272",
        foreground="#e6e2dc",
        background="#17181c",
        surface="#222328",
        panel="#2e3036",
    ),
    muted="#9a9ca6",
    faint="#3a3c44",
    accent="#f5b85c",
    chart="#5fa3cc",
    good="#7fd69a",
    warning="#f5d44e",
    bad="#ff8272",
    frame=DARK_FRAME,
    empty=DARK_EMPTY,
    tiles=_TILES,
)
LIGHT = Palette(
    Theme(
        "tui2048-light",
        primary="#a85500",
        secondary="#1f6a94",
        accent="#a85500",
        success="#17733c",
        warning="#856400",
        error="#bd2a24",
        foreground="#37322d",
        background="#faf8f2",
        surface="#f0ebe0",
        panel="#e2dacb",
        dark=False,
    ),
    muted="#70685f",
    faint="#d9d2c5",
    accent="#a85500",
    chart="#4f93bd",
    good="#17733c",
    warning="#856400",
    bad="#bd2a24",
    frame="#968a7e",
    empty="#b0a59a",
    tiles=_TILES,
)
DARK_256 = dataclasses.replace(
    DARK,
    theme=dataclasses.replace(DARK.theme, name="tui2048-dark-256"),
    chart="steel_blue",
    tiles=_TILES_256,
)
LIGHT_256 = dataclasses.replace(
    LIGHT,
    theme=dataclasses.replace(
        LIGHT.theme,
        name="tui2048-light-256",
        background="#ffffff",
        surface="#eeeeee",
        panel="#dadada",
    ),
    good="dark_green",
    warning="orange4",
    chart="sky_blue3",
    tiles=_TILES_256,
)
DARK_16 = Palette(
    _ansi_theme("tui2048-dark-16", "ansi-dark", "ansi_bright_yellow"),
    muted="default",
    faint="bright_black",
    accent="bright_yellow",
    chart="cyan",
    good="bright_green",
    warning="bright_yellow",
    bad="bright_red",
    empty="bright_black",
    tiles=_ANSI_TILES,
)
LIGHT_16 = dataclasses.replace(
    DARK_16,
    theme=_ansi_theme("tui2048-light-16", "ansi-light", "ansi_blue"),
    faint="white",
    accent="blue",
    good="green",
    warning="magenta",
    bad="red",
    frame="black",
)
PLAIN = Palette(
    _ansi_theme("tui2048-plain", "ansi-dark", "ansi_default"),
    muted="none",
    faint="dim",
    accent="bold",
    chart="none",
    good="none",
    warning="none",
    bad="bold",
)

PALETTES = {
    palette.theme.name: palette
    for palette in (DARK, LIGHT, DARK_256, LIGHT_256, DARK_16, LIGHT_16, PLAIN)
}
"""Every palette by its theme's name, so that the app's current theme identifies the palette."""


def choose_palette(theme: str, color_system: str | None, no_color: bool) -> Palette:
    """`color_system` is Rich's name for what the terminal can show."""
    if no_color or color_system is None:
        return PLAIN
    if color_system in ("standard", "windows"):
        return LIGHT_16 if theme == "light" else DARK_16
    if color_system == "256":
        return LIGHT_256 if theme == "light" else DARK_256
    return LIGHT if theme == "light" else DARK
