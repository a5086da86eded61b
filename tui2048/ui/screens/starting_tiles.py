"""Asks for the two tiles that a game elsewhere began with, to play along with it."""

from typing import ClassVar

from rich.text import Text
from textual.binding import BindingType

from tui2048.game.rules import place
from tui2048.solver.rules.board import Position
from tui2048.text.phrases import format_board_and_goal
from tui2048.ui.base.board_screen import BoardScreen
from tui2048.ui.base.spawn_entry import SPAWN_KEYS, SpawnEntry
from tui2048.ui.help_page import HelpPage
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.navigation import OpenStartingTiles, StartGame
from tui2048.ui.services.advice_feed import AdviceFeed, HintGuard
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.services.preferences import Preferences
from tui2048.ui.widgets.board import BoardView
from tui2048.ui.widgets.text_block import TextBlock


class StartingTilesScreen(BoardScreen):
    KEY_SCOPE = "starting_tiles"
    HELP_PAGE = HelpPage(
        "Play along",
        "Play on the web or a phone, with hints here. Enter the two tiles that your game starts "
        "with; then each move that you make, and the new tile that it brings. To join a game "
        "under way, enter any two tiles, and then edit the position.",
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        *SPAWN_KEYS,
        bind("undo", "u,z,backspace", "undo", "undo", "Take back the first tile"),
        bind("turn", "t", "turn", "turn the board", "Stand the board upright, or lay it down"),
    ]

    def __init__(
        self,
        request: OpenStartingTiles,
        advisors: Advisors,
        preferences: Preferences,
        guard: HintGuard,
    ) -> None:
        self._request, self._position = request, Position.empty(request.board)
        # The table is opened or built while the player enters the tiles.
        super().__init__(self._position, request.goal, advisors, preferences, AdviceFeed(guard))
        self._entry = SpawnEntry(self.board_view)
        self.panel = TextBlock(self._instructions, id="instructions")

    def on_mount(self) -> None:
        for warning in self._request.warnings:
            self.warn(warning)
        self._show(self._position)

    def draw_title(self, width: int) -> Text:
        kind = format_board_and_goal(self._request.board, self._request.goal)
        return Text.assemble(("Play along  ", f"bold {self.palette.accent}"), kind)

    def _instructions(self, width: int) -> list[Text]:
        which = "second" if self._position.age else "first"
        words = (
            f"This is the {which} of the two tiles that your game starts with. "
            "After that, enter each move and its new tile."
        )
        lines = Text(words, self.palette.muted).wrap(self.app.console, width)
        return [*self._entry.prompt(), Text(), *lines]

    def _show(self, position: Position) -> None:
        self._position = position
        self._entry.ask(position)
        self.panel.refresh()
        self.fit()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "turn" or self._position.width != self._position.height

    def on_board_view_cell_clicked(self, message: BoardView.CellClicked) -> None:
        self.action_put_tile(message.cell, message.is_right_click)

    def action_put_tile(self, cell: int, as_four: bool = False) -> None:
        self._entry.ask(self._position)  # A key typed ahead comes before the mount.
        if spawn := self._entry.put_tile(cell, as_four):
            position = place(self._position, spawn)
            if position.is_opening:
                self.navigate(StartGame(position, self._request.goal, is_along=True))
            else:
                self._show(position)

    def action_switch_tile(self) -> None:
        self._entry.ask(self._position)
        self._entry.switch_tile()
        self.panel.refresh()

    def action_undo(self) -> None:
        self._show(Position((0,) * len(self._position.tiles), self._position.width))

    def action_turn(self) -> None:
        self._show(self._position.transposed())
