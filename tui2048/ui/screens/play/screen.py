"""The play screen: turns keys into changes of the game, and keeps the widgets in step."""

from collections.abc import Callable

from textual import events
from textual.app import ComposeResult
from textual.containers import Container

from tui2048.db.support.errors import InputError
from tui2048.game.record import Step
from tui2048.solver.rules.board import Board, Move, Position
from tui2048.storage.kept_game import KeptGame
from tui2048.storage.saved import Mark
from tui2048.storage.settings import Assistant
from tui2048.ui.screens.base import BaseScreen
from tui2048.ui.screens.play.autoplayer import DEFAULT_SPEED, Autoplayer
from tui2048.ui.screens.play.consultant import Consultant
from tui2048.ui.screens.play.header import ScoreLine
from tui2048.ui.screens.play.keys import AUTOPLAY_ONLY, PLAY_HELP, PLAY_KEYS
from tui2048.ui.screens.play.layout import choose_layout, stage_size
from tui2048.ui.screens.play.new_game import NewGameMenu
from tui2048.ui.screens.play.panel import Panel
from tui2048.ui.screens.play.state import PlayState
from tui2048.ui.widgets.advisor_line import AdvisorLine
from tui2048.ui.widgets.board import BoardView
from tui2048.ui.widgets.drawn import MoveChosen
from tui2048.ui.widgets.key_bar import KeyBar

_GLANCE_SECONDS = 1.0
"""Passing through hints this quickly, on the way to another mode, does not mark the game."""


class PlayScreen(BaseScreen, inherit_bindings=False):
    HELP_PAGE = PLAY_HELP
    BINDINGS = PLAY_KEYS

    def __init__(
        self,
        kept: KeptGame,
        goal: int | None = None,
        *,
        seed: int | None = None,
        hint: bool = False,
        autoplay_speed: float | None = None,
        warnings: list[str] | None = None,
    ) -> None:
        """With `autoplay_speed`, autoplay has the game from the start."""
        super().__init__()
        self._warnings = warnings or []
        self._starts_with_hints, self._starts_playing = hint, autoplay_speed is not None
        self._was_saving, self._was_watching = True, False
        self._best_moves_owed = 0
        self.state = PlayState(kept, goal, seed, self._warn)
        self.consultant = Consultant(self.state, self._answered)
        speed = autoplay_speed or DEFAULT_SPEED
        self.player = Autoplayer(self.state, self.consultant, self._changed, speed)
        self._header, self._board = ScoreLine(self.state), BoardView(kept.game.position)
        self._panel = Panel(self.state, self.player)
        self._stage = Container(self._board, self._panel, classes="stage")
        self._advisor_line = AdvisorLine(self.state.board, goal)

    def compose(self) -> ComposeResult:
        yield from (self._header, self._stage, self._advisor_line, KeyBar())

    def on_mount(self) -> None:
        state = self.state
        state.assistant = Assistant.HINT if self._starts_with_hints else self.app.settings.assistant
        for warning in self._warnings:
            self._warn(warning)
        self.run_worker(self.consultant.run(), group="assistant")
        self.run_worker(self.player.run(), group="assistant")
        if self._starts_playing:
            self.player.origin = state.game.start if Mark.EDITED in state.kept.marks else None
            self.player.resume()
        self.on_resize()
        self._changed()

    def on_unmount(self) -> None:
        self.state.note_hint()
        self.state.leave(give_up=self.player.owns_game)

    def on_resize(self) -> None:
        layout = choose_layout(self.state.game.position, stage_size(self.app.size))
        layout.apply(self._stage, self._board, self._panel)
        self._panel.lines = layout.panel.height
        self._panel.show()

    def on_screen_suspend(self) -> None:
        self.player.pause()
        self._changed()

    def on_advisor_line_ready(self, message: AdvisorLine.Ready) -> None:
        if message.advisor is self._advisor_line.advisor:
            self.consultant.use(message.advisor)

    def on_advisor_line_troubled(self, message: AdvisorLine.Troubled) -> None:
        self.state.table_problem = message.problem
        self._show()

    def on_move_chosen(self, message: MoveChosen) -> None:
        self.action_move(message.move)

    def on_paste(self, event: events.Paste) -> None:
        from tui2048.formats.games import parse_game

        try:
            record = parse_game(event.text)
        except InputError as error:
            self._warn(f"Cannot use what was pasted: {error}")
            return
        if record.turns:
            self.app.review(record, self.state.goal)
        else:
            self._edit(record.start)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return self.state.is_watching or action not in AUTOPLAY_ONLY

    def start(self, start: Board | Position, goal: int | None) -> None:
        """Leave this game for a new one."""
        state, before = self.state, (self.state.board, self.state.goal)
        state.start(start, goal, give_up=start == state.board or self.player.owns_game)
        self._take_over()
        if (state.board, state.goal) != before:
            self.consultant.use(None)
            self._advisor_line.use(state.board, state.goal)
        if (state.board, state.goal) != before or self.player.origin:
            self.player.reset()
        self.on_resize()
        self._changed()

    def action_move(self, move: str) -> None:
        self._act(lambda: self.state.play(Move(move)))

    def action_redo(self) -> None:
        self._act(self.state.redo)

    def action_undo(self) -> None:
        self._take_over()
        self.state.undo()
        self._changed()

    def action_assistant(self, way: int) -> None:
        modes = list(Assistant)
        self.state.assistant = modes[(modes.index(self.state.assistant) + way) % len(modes)]
        self.app.change_setting("assistant", self.state.assistant)
        self.set_timer(_GLANCE_SECONDS, self._note_hint)
        self._changed()

    def action_hint(self) -> None:
        self.state.ask_for_hint()
        self._note_hint()

    def action_best_move(self) -> None:
        self._take_over()
        if self.consultant.advisor:
            self._best_moves_owed += 1
            self._answered()
        else:
            self._warn("The best move is not known until the table is ready.")

    def action_autoplay(self) -> None:
        if self.state.is_watching:
            self.player.stop()
        else:
            self.player.resume()
        self._changed()

    def action_take_over(self) -> None:
        self._act(lambda: None)

    def action_pause(self) -> None:
        if self.player.is_running:
            self.player.pause()
        else:
            self.player.resume()
        self._changed()

    def action_step(self) -> None:
        self.player.pause()
        self._changed(self.player.step())

    def action_speed(self, faster: bool) -> None:
        self.player.change_speed(faster)
        self._changed()

    def action_new_game(self) -> None:
        state, only = self.state, self.app.tables.table is not None
        menu = NewGameMenu(
            state.board, only, state.scores, lambda board: self.start(board, state.goal)
        )
        self.app.push_screen(menu)

    def action_edit(self) -> None:
        self._edit(self.state.game.position)

    def action_review(self) -> None:
        if self.state.game.steps:
            self.state.note_look_ahead()
            self.app.review(self.state.game.record, self.state.goal)
        else:
            self._warn("There is no move to review yet.")

    def action_browse(self) -> None:
        self.app.browse(self.state.goal)

    def _edit(self, position: Position) -> None:
        from tui2048.ui.screens.play.editor import EditorScreen

        if position == self.state.game.position:
            self.state.note_look_ahead()
        self.app.push_screen(EditorScreen(position, self.state.goal))

    def _take_over(self) -> None:
        if self.state.is_watching:
            self.player.stop()

    def _act(self, change: Callable[[], Step | None]) -> None:
        was_watching, self._best_moves_owed = self.state.is_watching, 0
        self._take_over()
        if (step := change()) or was_watching:
            self._changed(step)

    def _note_hint(self) -> None:
        self.state.note_hint()
        self._changed()

    def _answered(self) -> None:
        state = self.state
        if self._best_moves_owed and state.game.position in state.assessment.answers:
            self._best_moves_owed -= 1
            state.ask_for_hint()
            if state.advice and state.advice.best:
                self._changed(state.play(state.advice.best))
                return
            self._best_moves_owed = 0
        if (answer := state.assessment.answers.get(state.game.position)) is not None:
            self._advisor_line.offer_for(state.game.position if isinstance(answer, str) else None)
        if not self.player.skips_frames:
            self._show()

    def _changed(self, step: Step | None = None) -> None:
        """After any change: save, ask for advice, and redraw."""
        kept = self.state.kept
        kept.save()
        if kept.file.problem and self._was_saving:
            self._warn(
                f"This game is not being saved: {kept.file.problem} ({kept.file.path.parent})"
            )
        self._was_saving = not kept.file.problem
        self.consultant.wake()
        if step:
            self._board.show_step(step)
        self._show()

    def _show(self) -> None:
        state = self.state
        if self._board.position != state.game.position:
            self._board.show(state.game.position)
        self._board.mark(state.hint.best_moves if state.hint else ())
        self._header.redraw()
        self._panel.show()
        aids = ", ".join(mark for mark in Mark if mark in state.kept.marks)
        moves = [f"Move {len(state.game.steps):,}", *[f"aided: {aids}"] * bool(aids)]
        self._advisor_line.caption(moves, str(state.game.position))
        if state.is_watching != self._was_watching:
            self._was_watching = state.is_watching
            self.refresh_bindings()

    def _warn(self, message: str) -> None:
        if self.is_attached:
            self.app.warn(message)
        else:
            self._warnings.append(message)
