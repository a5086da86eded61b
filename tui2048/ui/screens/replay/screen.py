"""Steps through a game, with the played move beside the best."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.formats.files import read_game
from tui2048.formats.verse import write_new
from tui2048.review.cards import cards_from
from tui2048.review.review import Review
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.rules.board import Move
from tui2048.solver.tables.source import Source
from tui2048.storage.saved_games import keep_game
from tui2048.text.phrases import format_guessed_moves
from tui2048.ui.base.board_screen import BoardScreen
from tui2048.ui.base.study_screen import StudyScreen
from tui2048.ui.navigation import (
    AddToDrill,
    OpenDrill,
    OpenPrompt,
    OpenReplay,
    OpenSideLine,
    OpenWhy,
    ResumeGame,
    StartGame,
)
from tui2048.ui.screens.replay.controls import REPLAY_HELP, REPLAY_KEYS, Playback, Stops
from tui2048.ui.screens.replay.exact_line import ExactReviewLine
from tui2048.ui.screens.replay.summary import SummaryPane
from tui2048.ui.screens.replay.text import ReplayText
from tui2048.ui.services.advice_feed import AdviceFeed, HintGuard, review_in_background
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.services.preferences import Preferences
from tui2048.ui.widgets.chart import Chart, Plot
from tui2048.ui.widgets.drawn import MoveChosen, spread
from tui2048.ui.widgets.move_bars import MoveBars
from tui2048.ui.widgets.row_list import RowList
from tui2048.ui.widgets.text_block import TextBlock

_SUMMARY = "-summary"


def _goal_to_judge_by(request: OpenReplay, advisors: Advisors) -> int | None:
    """The goal to judge the game by. Raises InputError if its board does not allow that goal."""
    table = advisors.named_table()
    goal = table.goal if table else request.goal or request.record.goal
    if goal:
        request.record.start.board.check_goal(goal)
    return goal


class ReplayScreen(StudyScreen, BoardScreen):
    KEY_SCOPE = "replay"
    HELP_PAGE = REPLAY_HELP
    BINDINGS = REPLAY_KEYS
    ADVISOR_LINE = ExactReviewLine
    advisor_line: ExactReviewLine

    def __init__(self, request: OpenReplay, advisors: Advisors, preferences: Preferences) -> None:
        record, goal = request.record, _goal_to_judge_by(request, advisors)
        # A replay has no key for a hint, so it guards only its own game, as a saved one.
        feed = AdviceFeed(HintGuard(playing=None, can_resume=True))
        super().__init__(record.start, goal, advisors, preferences, feed)
        self.asked_goal = request.goal
        self.record, self._saved_as = record, request.saved_as
        self.index = 0
        """How many moves have been played on the board that is shown."""
        self.playback = Playback(self, self._advance)
        self.text = ReplayText(record, self.goal, request.name)
        if self._saved_as:
            feed.guard.protect_saved_game(self.text.positions[-1])
        self._note = "Not judged yet."
        self._has_tried_review = False
        self._stops = Stops()
        self._summary = SummaryPane()
        self._judgement_block = TextBlock(self._judgement, id="judgement")
        self._bars = MoveBars()
        self._chart = Chart()
        self._list = RowList(
            self.text.list_heading,
            lambda index, width: self.text.list_row(index, self.palette, width),
            id="moves",
        )
        self.add_class(_SUMMARY)

    def draw_title(self, width: int) -> Text:
        return self.text.header(self.index, self.palette, width)

    def fit(self) -> None:
        """The stylesheet lays this screen out, since it has a list and a chart too."""

    def compose_main_area(self) -> ComposeResult:
        text = self.text
        with Horizontal(id="middle"):
            yield self.board_view
            with Vertical(id="panel"):
                yield self._judgement_block
                yield self._bars
                yield TextBlock(lambda width: text.totals(self.palette, width), id="totals")
            yield self._list
            yield self._summary
        yield TextBlock(
            lambda width: [text.chart_caption(self.index, self.palette, width)], id="caption"
        )
        yield self._chart

    def _judgement(self, width: int) -> list[Text]:
        title, *rest = self.text.judgement(self.index, self.palette, width)
        speed = f"▶ {self.playback.speed}/s" if self.playback.is_playing else ""
        return [spread(title, Text(speed, self.palette.accent), width), *rest]

    def on_mount(self) -> None:
        self._show(self.index)  # A key typed ahead may have moved it already.

    def on_screen_suspend(self) -> None:
        self._pause()

    def advisor_changed(self, advisor: Advisor) -> None:
        """The review on screen stays until the next is whole."""
        self.run_exclusive(self._review, advisor)

    async def _review(self, advisor: Advisor) -> None:
        try:
            self._set_review(await review_in_background(self.record, advisor, self._show_progress))
            self._note = "No table has values for this position."
        except (Tui2048Error, OSError) as error:
            self._note = "This game could not be judged."
            self._set_summary(False)
            self.warn(str(error))
        self._has_tried_review = True
        self._show(self.index)
        review = self.text.review
        is_exact = review and review.source is Source.EXACT and not review.why_unvalued
        await self.advisor_line.offer_exact_review(() if is_exact else self.text.positions)

    def _set_review(self, review: Review) -> None:
        self.feed.follow(review)
        self.text.set_review(review)
        self._summary.set_review(review)
        self._stops.set_review(review)

    def _show_progress(self, share: float) -> None:
        self._note = f"Judging the moves… {share:.0%}"
        if not self.text.review:
            self._bars.clear(self._note)
            self._summary.show(self.index, self._note)

    def _show(self, index: int, animated: bool = False) -> None:
        text, review = self.text, self.text.review
        index = min(max(index, 0), len(text.steps))
        if animated and index == self.index + 1:
            self.board_view.show_step(text.steps[self.index])
        else:
            self.board_view.show(text.positions[index])
        self.index = index
        played = text.steps[index].played if index < len(text.steps) else None
        note = "" if self.feed.hides(text.positions[index]) else self._note
        self.show_advice(self._bars, text.positions[index], played, note)
        if review:
            grades = {at: move.grade for at, move in text.moves.items()}
            regrets = {at: move.judgement.regret for at, move in text.moves.items()}
            self._chart.show(Plot(text.chart_values(), grades, index, bool(self.goal), regrets))
        elif self._has_tried_review:
            self.advisor_line.offer_for(text.positions[index])
        self._list.show(len(text.positions), index)
        self._summary.show(index, self._note)
        self.redraw_text()

    def go_to(self, index: int, animated: bool = False) -> None:
        self._pause()
        self._set_summary(False)
        self._show(index, animated)

    def on_chart_picked(self, event: Chart.Picked) -> None:
        self.go_to(event.index)

    def on_row_list_picked(self, event: RowList.Picked) -> None:
        if not self.has_class(_SUMMARY):
            self.go_to(event.row)
        elif event.is_click:
            self.go_to(self._summary.moment_of(event.row))
        else:
            self._show(self._summary.moment_of(event.row))

    def action_select(self, rows: int) -> None:
        if self.has_class(_SUMMARY):
            self._show(self._summary.moment_beside(self.index, rows))
        else:
            self.action_step(rows)

    def action_leave_summary(self) -> None:
        self.go_to(self.index)

    def action_show_summary(self) -> None:
        self._pause()
        self._set_summary(True)

    def _set_summary(self, is_shown: bool) -> None:
        if is_shown != self.has_class(_SUMMARY):
            self.set_class(is_shown, _SUMMARY)
            self.refresh_bindings()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "keep":
            return self._saved_as is None and bool(self.record.turns)
        pointless = "show_summary" if self.has_class(_SUMMARY) else "leave_summary"
        return action != pointless

    def action_step(self, moves: int) -> None:
        self.go_to(self.index + moves, animated=True)

    def action_seek(self, direction: int) -> None:
        if (index := self._stops.next_mistake(self.index, direction)) is None:
            self._notify_not_found(f"No {'later' if direction > 0 else 'earlier'} mistake.")
        else:
            self.go_to(index)

    def action_switch_inaccuracies(self) -> None:
        self._stops.has_inaccuracies = not self._stops.has_inaccuracies
        verb = "stops at" if self._stops.has_inaccuracies else "skips"
        self.app.clear_notifications()
        self.notify(f"The next mistake now {verb} inaccuracies.", timeout=2)

    def action_next_worst(self) -> None:
        if (index := self._stops.next_costliest(self.index)) is None:
            self._notify_not_found("Every move was best.")
        else:
            self.go_to(index)

    def _notify_not_found(self, message: str) -> None:
        self.app.clear_notifications()
        self.notify(message if self.text.review else "The game is not judged yet.", timeout=2)

    def action_ask_move(self) -> None:
        def jump(answer: str) -> None:
            try:
                self.go_to(int(answer.replace(",", "")) - 1)
            except ValueError:
                self.warn(f"{answer[:20]!r} is not a move's number")

        self.navigate(OpenPrompt(f"Go to move (1 to {len(self.text.steps):,})", jump))

    def action_switch_chart(self) -> None:
        self.text.charts_regret = not self.text.charts_regret
        self._show(self.index)

    def action_toggle_playing(self) -> None:
        if self.playback.is_playing:
            self.go_to(self.index)
        else:
            self._play()

    def action_change_speed(self, levels: int) -> None:
        self.playback.change_speed(levels)
        self._play()

    def _play(self) -> None:
        self._set_summary(False)
        self.playback.play()
        self._show(0 if self.index == len(self.text.steps) else self.index)

    def _advance(self) -> None:
        if self.index + 1 >= len(self.text.steps):
            self._pause()
        self._show(self.index + 1, animated=self.playback.is_animated)

    def _pause(self) -> None:
        if self.playback.is_playing:
            self.playback.pause()
            self._judgement_block.refresh()

    def on_move_chosen(self, event: MoveChosen) -> None:
        self.action_branch(event.move)

    def action_branch(self, move: str) -> None:
        self.action_side_line(Move(move))

    def action_side_line(self, move: Move | None = None) -> None:
        position, score = self.text.positions[self.index], self.text.scores[self.index]
        self.navigate(
            OpenSideLine(
                position, self.goal, move, score, self.index + 1, self.feed.guard.unfinished
            )
        )

    def action_add_to_drill(self) -> None:
        self.navigate(AddToDrill(self.text.positions[self.index], self.goal))

    def action_why(self) -> None:
        steps, position = self.text.steps, self.text.positions[self.index]
        played = steps[self.index].played if self.index < len(steps) else None
        last = steps[-1] if steps and position.is_dead and steps[-1].is_known else None
        self.navigate(
            OpenWhy(position, self.goal, played, last, unfinished=self.feed.guard.unfinished)
        )

    def action_play_on(self) -> None:
        position = self.text.positions[self.index]
        if position.is_dead:
            self.warn("No move is left here. Step back first.")
        elif self._saved_as and position == self.feed.guard.unfinished:
            self.navigate(ResumeGame(self._saved_as))
        else:
            self.navigate(StartGame(position, self.goal))

    def action_drill(self) -> None:
        if self.text.review and (cards := cards_from(self.text.review)):
            self.navigate(OpenDrill(self.record.start.board, self.goal, cards=cards))
        else:
            self._notify_not_found("This game has no mistake to practise.")

    def action_review_exactly(self) -> None:
        if why_not := self.advisor_line.ask_for_exact_review():
            self._notify_not_found(why_not)

    def action_keep(self) -> None:
        try:
            path = keep_game(self.record)
            is_played_on = read_game(str(path)) != self.record
        except InputError as error:
            self.warn(str(error))
            return
        if is_played_on:
            self.notify("It is among your saved games, where you have played on in it.", timeout=3)
        else:
            self._saved_as = path
            self.feed.guard.protect_saved_game(self.text.positions[-1])
            self.notify("It is among your saved games.", timeout=3)
            self.refresh_bindings()

    def action_export(self) -> None:
        try:
            self.app.copy_to_clipboard(write_new(self.record))
        except InputError as error:
            self.warn(str(error))
        else:
            self.notify("Copied, if your terminal allows it. `tui2048 export` writes a file.")
            if self.record.unknown_moves:
                self.warn(format_guessed_moves(len(self.record.unknown_moves)))
