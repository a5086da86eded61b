from types import SimpleNamespace

from textual.app import App
from textual.screen import Screen

from tests.ui.driver import Player
from tui2048.formats.positions import parse_position
from tui2048.game.rules import Spawn
from tui2048.ui.base.spawn_entry import SPAWN_KEYS, SpawnEntry
from tui2048.ui.palette import DARK
from tui2048.ui.widgets.board import BoardView

AFTERSTATE = parse_position("8,0,0,0/16,32,0,0/64,8,16,0")


class Host(Screen):
    BINDINGS = SPAWN_KEYS

    def compose(self):
        view = BoardView(AFTERSTATE, SimpleNamespace(animation=False, large_digits=False))
        self.entry, self.spawns = SpawnEntry(view), []
        yield view

    def action_put_tile(self, cell, as_four=False):
        self.spawns.append(self.entry.put_tile(cell, as_four))
        self.entry.ask(AFTERSTATE)

    def action_switch_tile(self):
        self.entry.switch_tile()

    def on_board_view_cell_clicked(self, event):
        self.action_put_tile(event.cell, event.is_right_click)


async def test_a_tile_is_entered_by_its_cells_key_or_a_click():
    app, host = App(), Host()
    app.register_theme(DARK.theme)
    app.theme = DARK.theme.name
    async with app.run_test() as pilot:
        await app.push_screen(host)
        host.entry.ask(AFTERSTATE)
        await pilot.press("2", "f", "1", "right_square_bracket", "3")
        assert host.spawns == [Spawn(1, 2), None, Spawn(11, 4), Spawn(2, 2)]
        lines = Player(pilot).text.splitlines()
        y = next(y for y, line in enumerate(lines) if "(7)" in line)
        await pilot.click(offset=(lines[y].index("(7)"), y), button=3)
        await pilot.pause()
        assert host.spawns[-1] == Spawn(6, 4)
