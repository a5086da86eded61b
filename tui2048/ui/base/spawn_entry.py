"""Entering a new tile by hand: one key or click for a 2, and one more for a 4."""

from rich.text import Text

from tui2048.game.rules import Spawn
from tui2048.solver.rules.board import Position
from tui2048.ui.keyboard.keymap import bind, key_in_force
from tui2048.ui.keyboard.names import key_of
from tui2048.ui.widgets.board import BoardView
from tui2048.ui.widgets.board_painter import Band
from tui2048.ui.widgets.key_bar import button

_CELL_KEYS = "1234567890[]"
"""Each cell's key, in reading order, so that a cell always has the same key."""
_CELL_TOOLTIP = "Put the new tile in the cell that shows this key; or click the cell"

SPAWN_KEYS = [
    *(
        bind(f"put_tile.{key_of(key)}", key, f"put_tile({cell})", tooltip=_CELL_TOOLTIP)
        for cell, key in enumerate(_CELL_KEYS)
    ),
    bind("switch_tile", "f", "switch_tile", tooltip="Make the new tile a 4; or right-click a cell"),
]


class SpawnEntry:
    """Marks a board's empty cells with their keys, and turns a key or a click into a Spawn.

    A screen adds SPAWN_KEYS to its bindings and shows `prompt`. It passes its `put_tile` and
    `switch_tile` actions on, and BoardView.CellClicked to `put_tile`.
    """

    def __init__(self, board_view: BoardView) -> None:
        self.afterstate: Position | None = None
        """The afterstate that waits for its tile, if one does."""
        self._board_view = board_view
        self._tile = 2

    def ask(self, afterstate: Position) -> None:
        """Asking again about the same afterstate keeps the choice of a 2 or a 4."""
        if afterstate != self.afterstate:
            self.afterstate, self._tile = afterstate, 2
        self._board_view.show(afterstate)
        style = f"bold {self._board_view.palette.on_empty}"
        self._board_view.show_notes(
            {
                cell: [Band(f"({key_in_force(f'put_tile({cell})', key) or ' '})", style)]
                for cell, (tile, key) in enumerate(zip(afterstate.tiles, _CELL_KEYS, strict=False))
                if not tile
            }
        )

    def close(self) -> None:
        self.afterstate = None
        self._board_view.show_notes({})

    def switch_tile(self) -> None:
        self._tile = 4 if self._tile == 2 else 2

    def put_tile(self, cell: int, as_four: bool = False) -> Spawn | None:
        """The new tile, which ends the entry. None unless that cell is waiting for one."""
        tiles = self.afterstate.tiles if self.afterstate else ()
        if cell >= len(tiles) or tiles[cell]:
            return None
        self.close()
        return Spawn(cell, 4 if as_four else self._tile)

    def prompt(self) -> list[Text]:
        """The question and how to answer it, in two lines of at most 30 columns."""
        palette = self._board_view.palette
        return [
            Text(f"Where is the new {self._tile}?", f"bold {palette.accent}"),
            Text.assemble(
                ("Key or click  ", palette.muted),
                button(palette, "f", f"it is a {4 if self._tile == 2 else 2}", "switch_tile"),
            ),
        ]
