"""Tries moves and new tiles from a position of a replay or a drill, which stays as it was."""

import random

from rich.text import Text
from textual.binding import BindingType
from textual.containers import Vertical

from tui2048.db.support.errors import Tui2048Error
from tui2048.game.record import Step
from tui2048.game.rules import Spawn, random_spawn
from tui2048.review.spawn_choice import best_spawn, worst_spawn
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.rules.board import Move, Position
from tui2048.ui.base.board_screen import BoardScreen
from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.base.spawn_entry import SPAWN_KEYS, SpawnEntry
from tui2048.ui.help_page import VALUE_TERMS, HelpPage
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.navigation import ADD_KEY, WHY_KEY, AddToDrill, OpenSideLine, OpenWhy
from tui2048.ui.screens.side_line import text
from tui2048.ui.screens.side_line.line import SideLine, TileRule
from tui2048.ui.services.advice_feed import HINT_KEY, AdviceFeed, HintGuard
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.services.background import in_background
from tui2048.ui.services.preferences import Preferences
from tui2048.ui.widgets.board import BoardView
from tui2048.ui.widgets.drawn import MoveChosen
from tui2048.ui.widgets.move_bars import MoveBars
from tui2048.ui.widgets.text_block import TextBlock

SIDE_LINE_HELP = HelpPage(
    "Side line",
    "Play any moves that you like, and choose how the new tiles fall. Nothing here is saved, and "
    "going back returns to where you were.",
    (
        ("best, worst", "Of every 2 and 4 in every empty cell, the one worth most or least."),
        *VALUE_TERMS,
    ),
)

# Shift may still be down from the move that began the line.
SIDE_LINE_KEYS: list[BindingType] = [
    bind("move.left", "left,a,h,shift+left", "move('left')", "move", "Move left", shown_as="←↑↓→"),
    bind("move.right", "right,d,l,shift+right", "move('right')", tooltip="Move right"),
    bind("move.up", "up,w,k,shift+up", "move('up')", tooltip="Move up"),
    bind("move.down", "down,s,j,shift+down", "move('down')", tooltip="Move down"),
    bind("undo", "u,z,backspace", "undo", "undo", "Undo"),
    bind("redo", "y,U", "redo", tooltip="Redo, with the same new tile"),
    bind(
        "next_rule.tab", "tab", "next_rule(1)", "tiles", "New tiles: random, best, worst, by hand"
    ),
    bind("next_rule.shift+tab", "shift+tab", "next_rule(-1)", tooltip="New tiles: the rule before"),
    bind(
        "replace_tile",
        "r",
        "replace_tile",
        "other tile",
        "Choose the last new tile again, by the rule",
    ),
    WHY_KEY,
    bind("best_move", "b", "best_move", "best", "Play the best move"),
    HINT_KEY,
    ADD_KEY,
    *SPAWN_KEYS,
    *BaseScreen.BINDINGS,
]


class SideLineScreen(BoardScreen, inherit_bindings=False):
    KEY_SCOPE = "side_line"
    HELP_PAGE = SIDE_LINE_HELP
    BINDINGS = SIDE_LINE_KEYS

    def __init__(
        self, request: OpenSideLine, advisors: Advisors, preferences: Preferences, guard: HintGuard
    ) -> None:
        super().__init__(request.position, request.goal, advisors, preferences, AdviceFeed(guard))
        self.line = SideLine(request.position, request.goal, request.score)
        self.feed.follow(self.line.review)
        self._number = request.number
        self._typed_ahead: list[Move | None] = [request.move] if request.move else []
        """Moves that wait for a tile or for advice. None is the best move."""
        self._rng = random.Random()
        self._entry = SpawnEntry(self.board_view)
        self._bars = MoveBars()
        self._rules = TextBlock(self._draw_rules, id="rules")
        self._moves = TextBlock(self._draw_moves, id="moves")
        self.panel = Vertical(self._rules, self._bars, self._moves)
        self.advisor_line.prefers_caption = True

    def draw_title(self, width: int) -> Text:
        return text.title(self.line, self._number, self.palette, width)

    def _draw_rules(self, width: int) -> list[Text]:
        if self._entry.afterstate:
            return self._entry.prompt()
        return text.tile_rules(self.line, self.palette, width)

    def _draw_moves(self, width: int) -> list[Text]:
        height = self._moves.size.height
        return text.moves(self.line, self._number or 1, self.palette, width, height)

    def on_mount(self) -> None:
        self._changed()

    def fit_panel(self, lines: int) -> None:
        self._bars.styles.height = 8 if lines >= 18 else 4
        self._bars.styles.margin = (1 if lines >= 10 else 0, 0)

    def on_screen_resume(self) -> None:
        self._show()

    def advisor_changed(self, advisor: Advisor) -> None:
        super().advisor_changed(advisor)
        self._deal()

    def advice_arrived(self) -> None:
        self._show()
        self._play_typed()

    def on_move_chosen(self, event: MoveChosen) -> None:
        self.action_move(event.move)

    def on_board_view_cell_clicked(self, event: BoardView.CellClicked) -> None:
        self.action_put_tile(event.cell, event.is_right_click)

    def action_move(self, move: str) -> None:
        self._type_ahead(Move(move))

    def action_best_move(self) -> None:
        self._type_ahead(None)

    def action_undo(self) -> None:
        self._typed_ahead.clear()
        self.line.undo()
        self._deal()

    def action_redo(self) -> None:
        self._changed(self.line.redo())

    def action_next_rule(self, direction: int) -> None:
        rules = list(TileRule)
        self.action_use_rule(rules[(rules.index(self.line.rule) + direction) % len(rules)])

    def action_use_rule(self, rule: str) -> None:
        self.line.rule = TileRule(rule)
        self._deal()

    def action_replace_tile(self) -> None:
        self.line.take_back_tile()
        self._deal()

    def action_put_tile(self, cell: int, as_four: bool = False) -> None:
        if spawn := self._entry.put_tile(cell, as_four):
            self._put(spawn)

    def action_switch_tile(self) -> None:
        self._entry.switch_tile()
        self._show()

    def action_hint(self) -> None:
        self.feed.guard.record_hint(self.line.position)
        self._show()

    def action_add_to_drill(self) -> None:
        self.navigate(AddToDrill(self.line.position, self.line.goal))

    def action_why(self) -> None:
        line = self.line
        last = line.steps[-1] if line.steps and not line.pending else None
        self.navigate(
            OpenWhy(
                line.position, line.goal, line.pending, last, unfinished=self.feed.guard.unfinished
            )
        )

    def _type_ahead(self, move: Move | None) -> None:
        if not self._entry.afterstate:
            self._typed_ahead.append(move)
            self._play_typed()

    def _play_typed(self) -> None:
        line = self.line
        while self._typed_ahead and not line.pending:
            if self.feed.hides(line.position):
                # The values after each move would give the best one away.
                self._typed_ahead.clear()
            elif self._typed_ahead[0] or line.position in line.review.answers:
                advice = line.review.advice(line.position)
                move = self._typed_ahead.pop(0) or (advice and advice.best)
                if move and line.move(move):
                    self._deal()
            else:
                return

    def _deal(self) -> None:
        """Find the pending move its tile by the rule, in place of any earlier attempt."""
        self.workers.cancel_group(self, "tile")
        afterstate, rule = self.line.afterstate, self.line.rule
        if afterstate and rule is TileRule.BY_HAND:
            self._ask_for_tile(afterstate)
            return
        self._entry.close()
        if afterstate and rule is TileRule.RANDOM:
            self._put(random_spawn(afterstate, self._rng))
            return
        if afterstate and (advisor := self.feed.advisor):
            self.run_work(self._rank_tiles, advisor, afterstate, rule, group="tile")
        self._changed()

    async def _rank_tiles(self, advisor: Advisor, afterstate: Position, rule: TileRule) -> None:
        choose = best_spawn if rule is TileRule.BEST else worst_spawn
        try:
            spawn = await in_background(choose, advisor, afterstate)
        except (Tui2048Error, OSError) as error:
            self.warn(f"The {rule} tile is not known, so choose one: {error}.")
            self._ask_for_tile(afterstate)
        else:
            self._put(spawn)

    def _ask_for_tile(self, afterstate: Position) -> None:
        self._typed_ahead.clear()
        self._entry.ask(afterstate)
        self._changed()

    def _put(self, spawn: Spawn) -> None:
        was_sliding = self.board_view.position != self.line.afterstate
        step = self.line.put(spawn)
        self._changed(step if was_sliding else None)

    def _changed(self, step: Step | None = None) -> None:
        line = self.line
        if step:
            self.board_view.show_step(step)
        elif not self._entry.afterstate and self.board_view.position != line.position:
            self.board_view.show(line.position)
        self.feed.wake()
        self._show()
        self._play_typed()

    def _show(self) -> None:
        line, position = self.line, self.line.position
        self.show_advice(self._bars, position, line.pending)
        if position.is_dead:
            self._bars.clear("Game over.")
        if line.pending:  # The board may show the tiles after they have slid.
            self.board_view.show_arrows()
        has_reason = self.feed.why_not_shown(position)
        self.advisor_line.show_caption([] if has_reason else text.caption(line))
        self.redraw_text()
