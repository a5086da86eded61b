"""Tries moves and new tiles from a position of a replay or a drill, which stays as it was."""

import random

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Container, Vertical

from tui2048.db.support.errors import Tui2048Error
from tui2048.game.record import Step
from tui2048.game.rules import Spawn, random_spawn
from tui2048.review.spawn_choice import best_spawn, worst_spawn
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.rules.board import Move, Position
from tui2048.text.terminal import printable
from tui2048.ui.base.advisor_line import AdvisorLine
from tui2048.ui.base.layout import choose_layout, main_area_size
from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.base.spawn_entry import SpawnEntry
from tui2048.ui.navigation import AddToDrill, OpenSideLine, OpenWhy
from tui2048.ui.screens.side_line import text
from tui2048.ui.screens.side_line.keys import SIDE_LINE_HELP, SIDE_LINE_KEYS
from tui2048.ui.screens.side_line.line import SideLine, TileRule
from tui2048.ui.services.advisors import Advisors, ask
from tui2048.ui.services.background import in_background
from tui2048.ui.services.hint_guard import HintGuard
from tui2048.ui.services.preferences import Preferences
from tui2048.ui.widgets.board import BoardView
from tui2048.ui.widgets.drawn import MoveChosen
from tui2048.ui.widgets.key_bar import KeyBar
from tui2048.ui.widgets.move_bars import MoveBars
from tui2048.ui.widgets.text_block import TextBlock


class SideLineScreen(BaseScreen, inherit_bindings=False):
    KEY_SCOPE = "side_line"
    HELP_PAGE = SIDE_LINE_HELP
    BINDINGS = SIDE_LINE_KEYS

    def __init__(
        self, request: OpenSideLine, advisors: Advisors, preferences: Preferences, guard: HintGuard
    ) -> None:
        super().__init__()
        self.line = SideLine(request.position, request.goal, request.score)
        self._number, self._guard = request.number, guard
        self._typed_ahead: list[Move | None] = [request.move] if request.move else []
        """Moves that wait for a tile or for advice. None is the best move."""
        self._is_asking = False
        self._rng = random.Random()
        self._board_view = BoardView(request.position, preferences)
        self._entry = SpawnEntry(self._board_view)
        self._title = TextBlock(self._draw_title, id="title")
        self._bars = MoveBars()
        self._rules = TextBlock(self._draw_rules, id="rules")
        self._moves = TextBlock(self._draw_moves, id="moves")
        self._panel = Vertical(self._rules, self._bars, self._moves)
        self._main_area = Container(self._board_view, self._panel, classes="main-area")
        self._advisor_line = AdvisorLine(advisors, request.position.board, request.goal)
        self._advisor_line.prefers_caption = True

    def compose(self) -> ComposeResult:
        yield self._title.add_class("title")
        yield self._main_area
        yield self._advisor_line
        yield KeyBar()

    def _draw_title(self, width: int) -> list[Text]:
        return [text.title(self.line, self._number, self.palette, width)]

    def _draw_rules(self, width: int) -> list[Text]:
        if self._entry.afterstate:
            return self._entry.prompt()
        return text.tile_rules(self.line, self.palette, width)

    def _draw_moves(self, width: int) -> list[Text]:
        height = self._moves.size.height
        return text.moves(self.line, self._number or 1, self.palette, width, height)

    def on_mount(self) -> None:
        self.on_resize()
        self._changed()

    def on_resize(self) -> None:
        layout = choose_layout(self.line.start, main_area_size(self.app.size))
        layout.apply(self._main_area, self._board_view, self._panel)
        self._bars.styles.height = 8 if layout.panel.height >= 18 else 4
        gap = 1 if layout.panel.height >= 10 else 0
        self._bars.styles.margin = (gap, 0)

    def on_screen_resume(self) -> None:
        self._show()

    def on_advisor_line_ready(self) -> None:
        self.line.review.forget_answers()
        self._deal()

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
        self._guard.record_hint(self.line.position)
        self._show()

    def action_add_to_drill(self) -> None:
        self.navigate(AddToDrill(self.line.position, self.line.goal))

    def action_why(self) -> None:
        line = self.line
        last = line.steps[-1] if line.steps and not line.pending else None
        self.navigate(
            OpenWhy(line.position, line.goal, line.pending, last, unfinished=self._guard.unfinished)
        )

    def _type_ahead(self, move: Move | None) -> None:
        if not self._entry.afterstate:
            self._typed_ahead.append(move)
            self._play_typed()

    def _play_typed(self) -> None:
        line = self.line
        while self._typed_ahead and not line.pending:
            if self._guard.hides(line.position):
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
        if afterstate and (advisor := self._advisor_line.advisor):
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
        was_sliding = self._board_view.position != self.line.afterstate
        step = self.line.put(spawn)
        self._changed(step if was_sliding else None)

    def _changed(self, step: Step | None = None) -> None:
        line = self.line
        if step:
            self._board_view.show_step(step)
        elif not self._entry.afterstate and self._board_view.position != line.position:
            self._board_view.show(line.position)
        if not self._is_asking:
            self._is_asking = True
            self.run_work(self._ask)
        self._show()
        self._play_typed()

    async def _ask(self) -> None:
        while (advisor := self._advisor_line.advisor) and (
            wanted := self.line.review.unanswered(1)
        ):
            # If the advisor changes meanwhile, these answers are discarded.
            answers = self.line.review.answers
            answers[wanted[0]] = await in_background(ask, advisor, wanted[0])
            self._show()
            self._play_typed()
        self._is_asking = False

    def _show(self) -> None:
        line, position = self.line, self.line.position
        answer, advice = line.review.answers.get(position), line.review.advice(position)
        if is_hidden := self._guard.hides(position):
            advice = None
            self._bars.clear(self._guard.excuse(position))
        elif position.is_dead:
            self._bars.clear("Game over.")
        elif advice:
            self._guard.record_hint(position)
            self._bars.show(advice, line.goal, line.pending)
        else:
            self._bars.clear(f"No value here: {printable(str(answer))}" if answer else "")
        self._board_view.show_arrows(advice.hinted_moves if advice and not line.pending else ())
        lacks_values = isinstance(answer, str)
        self._advisor_line.offer_for(position if lacks_values else None)
        self._advisor_line.show_caption([] if is_hidden or lacks_values else text.caption(line))
        for block in (self._title, self._rules, self._moves):
            block.redraw()
