"""The play screen: turns keys into changes of the game, and keeps the widgets in step."""

from collections.abc import Callable
from pathlib import Path

from rich.text import Text
from textual.binding import Binding

from tui2048.game.aid import Aid
from tui2048.game.record import Record, Step
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.rules.board import Move, Position
from tui2048.storage.autosave import AutosavedGame
from tui2048.storage.settings import Assistant
from tui2048.training.plan import Plan
from tui2048.ui.base.advisor_line import AdvisorLine
from tui2048.ui.base.board_screen import BoardScreen
from tui2048.ui.base.spawn_entry import SpawnEntry
from tui2048.ui.navigation import (
    AddToDrill,
    OpenBrowser,
    OpenNewGame,
    OpenPlay,
    OpenStartingTiles,
    OpenTraining,
    Share,
    StartDaily,
    StartGame,
)
from tui2048.ui.screens.play.autoplayer import DEFAULT_SPEED, Autoplayer
from tui2048.ui.screens.play.final_verdict import FinalVerdict
from tui2048.ui.screens.play.header import score_line
from tui2048.ui.screens.play.keys import (
    PLAY_HELP,
    PLAY_KEYS,
    idle_actions,
    is_first_key,
    open_editor,
    open_review,
    open_why,
)
from tui2048.ui.screens.play.notices import Notices
from tui2048.ui.screens.play.panel import Panel
from tui2048.ui.screens.play.share import share_text
from tui2048.ui.screens.play.state import PlayState
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.services.preferences import Preferences
from tui2048.ui.widgets.board import BoardView
from tui2048.ui.widgets.drawn import MoveChosen

_HINT_GRACE_SECONDS = 1.0
"""Hints shown for less than this, while switching to another mode, do not count as an aid."""
_TICK_SECONDS = 0.2


class PlayScreen(BoardScreen, inherit_bindings=False):
    KEY_SCOPE = "play"
    HELP_PAGE = PLAY_HELP
    BINDINGS = PLAY_KEYS

    def __init__(self, request: OpenPlay, advisors: Advisors, preferences: Preferences) -> None:
        self._preferences = preferences
        self._has_one_table = advisors.has_one_table
        self._notices = Notices(self, request.warnings)
        self.state = state = PlayState(
            request.autosave, request.seed, preferences, self._notices.warn
        )
        if not self._has_one_table:
            state.follow_aim()
        super().__init__(state.game.position, state.goal, advisors, preferences, state.feed)
        self._starts_with_autoplay = request.autoplay
        self._footer: tuple[object, ...] = ()
        """What the footer was last drawn for."""
        self._clock_seconds = 0
        self._pending_best_moves = 0
        """Presses of b that still wait for advice."""
        self._choose_assistant(request.hint)
        self.autoplayer = Autoplayer(state, self._changed, request.speed or DEFAULT_SPEED)
        self._final_verdict = FinalVerdict(state, advisors, self, self._show)
        self._spawn_entry = SpawnEntry(self.board_view)
        self.panel: Panel = Panel(state, self.autoplayer, self._spawn_entry)

    def draw_title(self, width: int) -> Text:
        return score_line(self.state, self.palette, width)

    def is_in_footer(self, binding: Binding) -> bool:
        return self.state.shows_details or is_first_key(binding, self.state)

    def on_mount(self) -> None:
        state = self.state
        self._notices.show_waiting()
        self._notices.check_daily(state.autosave)
        self.set_interval(_TICK_SECONDS, self._tick)
        self.run_work(self.autoplayer.run, group="autoplay")
        if self._starts_with_autoplay:
            self.autoplayer.origin = state.game.start if Aid.EDITED in state.autosave.aids else None
            self.autoplayer.resume()
        self._changed()

    def on_unmount(self) -> None:
        self.state.record_hint()
        self.state.leave(give_up=self.autoplayer.owns_game)

    def on_screen_suspend(self) -> None:
        self._pending_best_moves = 0
        self.autoplayer.pause()
        self.state.thinking.pause()
        self._changed()

    def on_screen_resume(self) -> None:
        self.state.thinking.resume()
        self._changed()

    def advisor_changed(self, advisor: Advisor) -> None:
        super().advisor_changed(advisor)
        self.state.start_review()

    def on_advisor_line_problem_changed(self, message: AdvisorLine.ProblemChanged) -> None:
        self.state.table_problem = message.problem
        self._show()

    def on_move_chosen(self, message: MoveChosen) -> None:
        self.action_move(message.move)

    def on_board_view_cell_clicked(self, message: BoardView.CellClicked) -> None:
        self.action_put_tile(message.cell, message.is_right_click)

    def open_game(self, record: Record, name: str, saved_as: Path | None) -> None:
        if record.turns and record == self.state.game.record:
            self.navigate(open_review(self.state))
        else:
            super().open_game(record, name, saved_as)

    def open_position(self, position: Position) -> None:
        self.navigate(open_editor(self.state, position))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action not in idle_actions(self.state)

    def start(self, request: StartGame) -> None:
        """Leave this game for a new one, unless that would only be this one without its score."""
        state, start, goal, is_along = self.state, request.start, request.goal, request.is_along
        if (start, goal, is_along) == (state.game.position, state.goal, state.is_along):
            return
        is_restart = start == state.board
        if is_along and isinstance(start, Position):
            is_restart = start.is_opening and start.board == state.board
        give_up = is_restart and is_along == state.is_along
        self._switch_to(state.new_game(start, goal, is_along), give_up)

    def start_daily(self, request: StartDaily) -> None:
        self.resume(self.state.daily_game(request.board, request.goal, self._has_one_table))

    def resume(self, autosave: AutosavedGame) -> None:
        """Leave this game for a saved one, which may be the same."""
        if autosave is not self.state.autosave:
            self._switch_to(autosave, give_up=False)

    def _switch_to(self, autosave: AutosavedGame, give_up: bool) -> None:
        state, autoplay_owned_it = self.state, self.autoplayer.owns_game
        old_kind, was_along = (state.board, state.game.goal), state.is_along
        if state.game.steps and not (state.game.is_over or give_up or autoplay_owned_it):
            self._notices.game_left()
        state.switch_to(autosave, give_up, autoplay_owned_it)
        self._notices.check_daily(autosave)
        self._pending_best_moves = 0
        self._take_over()
        if state.is_along != was_along:
            self._choose_assistant()
        if (state.board, state.game.goal) != old_kind or self.autoplayer.origin:
            self.autoplayer.reset()
        self._changed()
        self.fit()

    def _choose_assistant(self, hint: bool = False) -> None:
        usual = self._preferences.settings.assistant
        self.state.assistant = Assistant.HINT if hint or self.state.is_along else usual

    def action_move(self, move: str) -> None:
        stop_at_mistakes = self._preferences.settings.stop_at_mistakes
        if stop_at_mistakes:
            self.feed.answer_at_once()
        self._change_by_hand(lambda: self.state.choose(Move(move), stop_at_mistakes))

    def action_play_anyway(self) -> None:
        self._change_by_hand(self.state.play_anyway)

    def action_put_tile(self, cell: int, as_four: bool = False) -> None:
        if spawn := self._spawn_entry.put_tile(cell, as_four):
            self._changed(self.state.put_tile(spawn))

    def action_switch_tile(self) -> None:
        self._spawn_entry.switch_tile()
        self._show()

    def action_redo(self) -> None:
        self._change_by_hand(self.state.redo)

    def action_undo(self) -> None:
        state = self.state
        is_at_start = not (state.game.steps or state.waiting_move or state.stop)
        if state.is_along and is_at_start and state.game.start.is_opening:
            self.navigate(OpenStartingTiles(state.board, state.game.goal))
        self._pending_best_moves = 0
        self._take_over()
        state.undo()
        self._changed()

    def action_assistant(self, direction: int) -> None:
        modes = list(Assistant)
        self.state.assistant = modes[(modes.index(self.state.assistant) + direction) % len(modes)]
        self._preferences.change("assistant", self.state.assistant)
        self.set_timer(_HINT_GRACE_SECONDS, self._record_hint)
        self._changed()

    def action_details(self) -> None:
        self._preferences.change("details", not self.state.shows_details)
        self._show()

    def action_share(self) -> None:
        self.navigate(Share(share_text(self.state)))

    def action_hint(self) -> None:
        self.state.ask_for_hint()
        self._record_hint()

    def action_switch_aim(self) -> None:
        self.state.aims.switch()
        self._changed()

    def action_train(self) -> None:
        board, goal = self.state.board, self.state.game.goal
        self.navigate(OpenTraining(Plan(board, goal, self.state.phase_to_train)))

    def action_add_to_drill(self) -> None:
        self.navigate(AddToDrill(self.state.game.position, self.state.goal))

    def action_why(self) -> None:
        self.navigate(open_why(self.state))

    def action_best_move(self) -> None:
        self._take_over()
        self._follow_aim()
        if self.state.is_aimless and not self.state.game.is_over:
            self._notices.no_move_beyond_goal()
        elif self.feed.advisor or self.state.has_reached_goal:  # Then another is on its way.
            self._pending_best_moves += 1
            self.advice_arrived()
        else:
            self.warn("The best move is not known yet.")

    def action_autoplay(self) -> None:
        if self.state.is_autoplay:
            self.autoplayer.stop()
        else:
            self._run_autoplay()
        self._changed()

    def action_take_over(self) -> None:
        self._change_by_hand(lambda: None)

    def action_pause(self) -> None:
        if self.autoplayer.is_running:
            self.autoplayer.pause()
        else:
            self._run_autoplay()
        self._changed()

    def action_step(self) -> None:
        self.autoplayer.pause()
        self._changed(self.autoplayer.step())

    def action_speed(self, faster: bool) -> None:
        self.autoplayer.change_speed(faster)
        self._changed()

    def action_new_game(self) -> None:
        state = self.state
        self.navigate(OpenNewGame(state.board, state.game.goal, state.scores, state.is_along))

    def action_edit(self) -> None:
        self.navigate(open_editor(self.state, self.state.game.position))

    def action_review(self) -> None:
        if self.state.game.steps:
            self.navigate(open_review(self.state))
        else:
            self.warn("There is no move to review yet.")

    def action_browse(self) -> None:
        self.navigate(OpenBrowser(self.state.goal if self._has_one_table else None))

    def _run_autoplay(self) -> None:
        if self.autoplayer.can_go_on:
            self.autoplayer.resume()
        else:
            self._notices.no_move_beyond_goal()

    def _take_over(self) -> None:
        if self.state.is_autoplay:
            self.autoplayer.stop()

    def _change_by_hand(self, change: Callable[[], Step | None]) -> None:
        """Make a change by hand, which ends autoplay and any pending best moves."""
        self._pending_best_moves = 0
        self._take_over()
        self._changed(change())

    def _record_hint(self) -> None:
        self.state.record_hint()
        self._changed()

    def advice_arrived(self) -> None:
        state = self.state
        if self._pending_best_moves and state.game.position in state.review.answers:
            self._pending_best_moves -= 1
            state.ask_for_hint()
            if state.advice and state.advice.best:
                self._changed(state.play(state.advice.best, by_hand=False))
                return
            self._pending_best_moves = 0
        self.offer_table_for(state.game.position)
        if not self.autoplayer.skips_frames:
            self._show()

    def _changed(self, step: Step | None = None) -> None:
        """After any change: save, ask for advice, and redraw."""
        self.state.save()
        self._notices.check_saving(self.state.autosave)
        self._follow_aim()
        self._tell_of_goal()
        self.feed.wake()
        self._show(step)

    def _follow_aim(self) -> None:
        """Autoplay's own games end at the goal, and a named table serves no other aim."""
        state = self.state
        if not (self._has_one_table or self.autoplayer.owns_game):
            state.follow_aim()
        self.advise_for(state.board, state.goal)

    def _tell_of_goal(self) -> None:
        goal, self.state.just_made = self.state.just_made, None
        if goal and not self.autoplayer.owns_game:
            self._notices.goal_made(goal, self.state.aims.next_goal)

    def _tick(self) -> None:
        seconds = self.state.timing.clock_ms // 1000 if self.state.shows_clock else 0
        if seconds != self._clock_seconds:
            self._clock_seconds = seconds
            self.title_line.redraw()

    def _show(self, step: Step | None = None) -> None:
        state = self.state
        self._final_verdict.follow()
        self._show_board(step)
        self.panel.redraw()
        self.title_line.redraw()
        caption = [f"Move {len(state.game.steps):,}"]
        if aids := ", ".join(aid for aid in Aid if aid in state.autosave.aids):
            caption.append(f"aided: {aids}")
        position = str(state.game.position) if state.shows_details else ""
        self.advisor_line.show_caption(caption, position)
        if (footer := (idle_actions(state), state.shows_details, state.assistant)) != self._footer:
            self._footer = footer
            self.refresh_bindings()

    def _show_board(self, step: Step | None) -> None:
        """`step` has just been played, and is animated."""
        state, board_view = self.state, self.board_view
        if afterstate := state.afterstate:
            self._spawn_entry.ask(afterstate)
        elif self._spawn_entry.afterstate:
            self._spawn_entry.close()
        if step and not state.is_along:  # There the tiles have slid already.
            board_view.show_step(step)
        elif not afterstate and board_view.position != state.game.position:
            board_view.show(state.game.position)
        best = hint.hinted_moves if (hint := state.hint) else ()
        board_view.show_arrows(best, state.stop.move if state.stop else state.waiting_move)
