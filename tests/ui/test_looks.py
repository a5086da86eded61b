import types

import pytest
from rich.color import Color, ColorSystem
from textual.geometry import Size

from tests.ui.driver import playing
from tui2048.game import stopwatch
from tui2048.review.grades import Grade
from tui2048.solver.rules.board import BOARDS, Position
from tui2048.ui.base.layout import choose_layout, main_area_size
from tui2048.ui.palette import DARK, DARK_256, LIGHT, LIGHT_256, choose_palette
from tui2048.ui.widgets import board as board_widget
from tui2048.ui.widgets.board_geometry import fit_board
from tui2048.ui.widgets.digits import render_number

TILES = [2**power for power in range(1, 14)]


def contrast(one, other, colours):
    """As WCAG defines it."""

    def luminance(name):
        parts = Color.parse(name).downgrade(colours).get_truecolor().normalized
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05

    darker, lighter = sorted(map(luminance, (one, other)))
    return lighter / darker


@pytest.mark.parametrize("palette", [DARK, LIGHT, DARK_256, LIGHT_256], ids=lambda p: p.theme.name)
def test_every_tile_and_word_can_be_read(palette):
    colours = ColorSystem.EIGHT_BIT if "256" in palette.theme.name else ColorSystem.TRUECOLOR
    for tile in TILES:
        background, foreground = palette.tile(tile)
        assert contrast(background, foreground, colours) >= 4.5, tile
    for colour in (palette.muted, palette.accent, palette.good, palette.warning, palette.bad):
        assert contrast(colour, palette.theme.background, colours) >= 4.5, colour


@pytest.mark.parametrize("system", ["truecolor", "256", "standard"])
@pytest.mark.parametrize("theme", ["dark", "light"])
def test_no_two_tiles_share_a_colour(theme, system):
    palette = choose_palette(theme, system, no_color=False)
    assert len({palette.tile(tile).background for tile in TILES} - {palette.empty}) == len(TILES)


def test_only_the_best_move_is_green():
    assert [grade for grade in Grade if DARK.grade(grade) == DARK.good] == [Grade.BEST]


def test_every_number_fits_its_tile_and_is_its_own():
    for width in range(4, 30):
        for half_lines in range(1, 14):
            drawn = {render_number(tile, width, half_lines) for tile in TILES}
            assert len(drawn) == len(TILES)
            assert all(len(lines) % 2 and len(lines[0]) <= width for lines in drawn)


@pytest.mark.parametrize("board", BOARDS, ids=str)
def test_board_and_panel_fit_and_tiles_grow(board):
    def lines_per_tile(position, width, height):
        room = main_area_size(Size(width, height))
        layout = choose_layout(position, room)
        geometry = fit_board(position.width, position.height, *layout.board_view)
        across, down = (sum, max) if layout.side_by_side else (max, sum)
        assert across((geometry.size.width, layout.panel.width)) <= room.width
        assert down((geometry.size.height, layout.panel.height)) <= room.height
        assert layout.panel.height >= 2
        return geometry.lines

    for position in (Position.empty(board), Position.empty(board).transposed()):
        for width in range(26, 220, 7):
            for height in range(11, 70, 3):
                lines_per_tile(position, width, height)
        assert 4 <= lines_per_tile(position, 80, 24) < lines_per_tile(position, 160, 50)


async def test_tiles_slide_at_once_and_a_key_cuts_that_short(monkeypatch):
    clock = types.SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(board_widget, "time", clock)
    async with playing("0,0,32/0,0,0", size=(30, 16)) as player:
        board = player.screen.query_one(board_widget.BoardView)

        def column():
            return next(line.index("32") for line in player.text.split("\n")[2:] if "32" in line)

        start = column()
        await player.press("left")
        sliding = column()
        clock.now = 1.0
        await player.until(lambda: not board.is_moving)
        await player.press()
        assert column() < sliding < start
        await player.press(player.game.legal_moves[0])
        assert board.is_moving
        await player.press("u")
        assert not board.is_moving and board.position == player.game.position


SCENES = {
    "first": ({"details": False}, "adadws"),
    "first_hint": ({"details": False, "hint": True}, "adad"),
    "first_over": ({"details": False}, "asdw" * 40),
    "hint": ({"hint": True}, "adad"),
    "coach": ({}, "adadws"),
    "over": ({}, "asdw" * 40),
    "editor": ({}, "e"),
    "help": ({}, ["question_mark"]),
    "narrow": ({"hint": True, "size": (40, 24)}, "ad"),
    "tiny": ({"hint": True, "size": (26, 11)}, "ad"),
}


@pytest.mark.parametrize("scene", SCENES)
async def test_snapshot(scene, snapshot, monkeypatch):
    """Without colour, so that the text holds all that the screen means."""
    monkeypatch.setenv("NO_COLOR", "1")
    monkeypatch.setattr(stopwatch, "time", types.SimpleNamespace(monotonic=lambda: 0.0))
    options, keys = SCENES[scene]
    async with playing("16,8,0/0,2,0", **options) as player:
        await player.advised()
        await player.press(*keys)
        await player.advised()
        if scene == "editor":
            await player.see("best")
        if scene.endswith("over"):
            await player.see("Accuracy")
        assert player.text == snapshot


async def test_no_color_means_no_colour(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with playing(hint=True) as player:
        await player.advised()
        styles = {s.style for line in player.screen._compositor.render_strips() for s in line}
        colours = {colour for style in styles if style for colour in (style.color, style.bgcolor)}
        assert all(colour is None or colour.is_default for colour in colours)
