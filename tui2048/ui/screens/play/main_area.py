"""The board and the panel beside it."""

from textual.containers import Container

from tui2048.game.record import Step
from tui2048.ui.base.layout import choose_layout, main_area_size
from tui2048.ui.base.spawn_entry import SpawnEntry
from tui2048.ui.screens.play.autoplayer import Autoplayer
from tui2048.ui.screens.play.panel import Panel
from tui2048.ui.screens.play.state import PlayState
from tui2048.ui.widgets.board import BoardOptions, BoardView


class MainArea(Container):
    def __init__(self, state: PlayState, autoplayer: Autoplayer, options: BoardOptions) -> None:
        self._state = state
        self._board_view = BoardView(state.game.position, options)
        self.spawn_entry = SpawnEntry(self._board_view)
        self._panel = Panel(state, autoplayer, self.spawn_entry)
        super().__init__(self._board_view, self._panel, classes="main-area")

    def fit(self) -> None:
        """Call when the terminal or the board has another size."""
        layout = choose_layout(self._state.game.position, main_area_size(self.app.size))
        layout.apply(self, self._board_view, self._panel)
        self._panel.lines = layout.panel.height
        self._panel.show()

    def show(self, step: Step | None = None) -> None:
        """`step` has just been played, and is animated."""
        state, board_view = self._state, self._board_view
        if afterstate := state.afterstate:
            self.spawn_entry.ask(afterstate)
        elif self.spawn_entry.afterstate:
            self.spawn_entry.close()
        if step and not state.is_along:  # There the tiles have slid already.
            board_view.show_step(step)
        elif not afterstate and board_view.position != state.game.position:
            board_view.show(state.game.position)
        best = state.hint.hinted_moves if state.hint else ()
        board_view.show_arrows(best, state.stop.move if state.stop else state.waiting_move)
        self._panel.show()
