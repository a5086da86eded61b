"""The screen that plays one phase through with the values hidden, and then gives the verdict."""

import functools
from typing import ClassVar

from rich.text import Text
from textual.binding import BindingType

from tui2048.db.support.errors import Tui2048Error
from tui2048.game.aid import Aid
from tui2048.game.record import Step, Turn
from tui2048.game.rules import slide
from tui2048.game.stopwatch import Stopwatch
from tui2048.review.review import Review
from tui2048.review.spawn_choice import worst_spawn
from tui2048.review.verdict.losses import phase_of
from tui2048.review.verdict.wording import accuracy_line, phase_name, skill_line
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.rules.board import Move, Position
from tui2048.solver.rules.goals import goal_name
from tui2048.storage.autosave import AutosavedGame
from tui2048.text.phrases import format_count, format_title_facts
from tui2048.text.terminal import printable
from tui2048.text.values import format_luck, format_margin, format_regret, spell_regret
from tui2048.training.plan import usual_phase
from tui2048.training.self_play import start_of_phase
from tui2048.ui.base.board_screen import BoardScreen
from tui2048.ui.base.study_screen import StudyScreen
from tui2048.ui.help_page import TRAINING_TERMS, VALUE_TERMS, VERDICT_TERMS, HelpPage
from tui2048.ui.keyboard.keymap import bind, key_prompt
from tui2048.ui.navigation import ADD_KEY, AddToDrill, OpenPlayout, OpenReplay
from tui2048.ui.palette import Palette
from tui2048.ui.services.advice_feed import AdviceFeed, HintGuard, review_in_background
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.services.background import with_progress
from tui2048.ui.services.preferences import Preferences
from tui2048.ui.services.training import Training
from tui2048.ui.widgets.drawn import MoveChosen
from tui2048.ui.widgets.text_block import TextBlock, title_line


class Playout:
    def __init__(self, start: Position, advisor: Advisor, worst_tiles: bool, seed: int) -> None:
        self.autosave = AutosavedGame.new(start, seed, advisor.goal)
        self.autosave.add_aid(Aid.PLAYOUT)
        self.game = self.autosave.game
        self.phase = phase_of(start)
        self.is_over = False
        self._advisor, self._worst_tiles = advisor, worst_tiles

    @property
    def is_made(self) -> bool:
        """Whether the phase's tile, or the goal, is on the board."""
        position = self.game.position
        return phase_of(position) > self.phase or position.has_made(self.game.goal)

    def play(self, move: Move, time_ms: int) -> Step | None:
        """The step, or None if nothing moves. Raises NoAdviceError if no tile is known as worst."""
        slid = slide(self.game.position, move)
        if slid is None or self.is_over:
            return None
        if self._worst_tiles:
            turn = Turn(move, worst_spawn(self._advisor, slid.afterstate))
            step = self.autosave.play_turn(turn, time_ms)
        else:
            step = self.autosave.play(move, time_ms)
        self.autosave.save()
        if self.is_made or self.game.is_over:
            self.end()
        return step

    def end(self) -> None:
        """It stays among the saved games, if it has a move, but a launch does not resume it."""
        if self.game.steps and not self.is_over:
            self.autosave.close(give_up=True)
        self.is_over = True


class PlayoutScreen(StudyScreen, BoardScreen):
    KEY_SCOPE = "playout"
    HELP_PAGE = HelpPage(
        "Play-out",
        "Build the next tile, with no hints and no undo. The verdict judges your moves, not how "
        "it ended. It is saved among your games, and sets no best score.",
        (*TRAINING_TERMS, *VERDICT_TERMS, *VALUE_TERMS),
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        bind("move.left", "left,a,h", "move('left')", "move", "Move left", shown_as="←↑↓→"),
        bind("move.right", "right,d,l", "move('right')", tooltip="Move right"),
        bind("move.up", "up,w,k", "move('up')", tooltip="Move up"),
        bind("move.down", "down,s,j", "move('down')", tooltip="Move down"),
        bind("stop", "x", "stop", "stop and judge", "Stop here, and get the verdict"),
        bind("review", "r", "review", "review", "Review this play-out"),
        bind("next", "enter", "next", "another", "Another play-out", shown_as="enter"),
        ADD_KEY,
    ]

    def __init__(
        self,
        request: OpenPlayout,
        advisors: Advisors,
        preferences: Preferences,
        training: Training,
        guard: HintGuard,
    ) -> None:
        self.plan = plan = request.plan
        super().__init__(
            Position.empty(plan.board), plan.goal, advisors, preferences, AdviceFeed(guard)
        )
        self._phase = plan.phase or usual_phase(plan.board, plan.goal)
        self.playout: Playout | None = None
        self._rng = training.new_rng()
        self._advisor: Advisor | None = None
        self._paragraphs: list[str] = []
        self._thinking = Stopwatch()
        self._was_saving = True
        self.panel = TextBlock(self._message, id="panel")

    def draw_title(self, width: int) -> Text:
        board = self.plan.board
        facts = f"{format_title_facts(board, self.goal)} · {phase_name(board, self._phase)}"
        counts = {"Moves": f"{len(self.playout.game.steps):,}"} if self.playout else {}
        return title_line("Play-out", facts, counts, self.palette, width)

    def _message(self, width: int) -> list[Text]:
        parts = list(map(Text, self._paragraphs))
        if self.playout and self.playout.is_over:
            parts.insert(0, about_ending(self.playout, self.palette))
        elif self.playout:
            parts.insert(0, about_task(self.playout, self.plan.worst_tiles, self.palette))
        return list(Text("\n\n").join(parts).wrap(self.app.console, width))

    def on_mount(self) -> None:
        self.action_next()

    def on_unmount(self) -> None:
        if self.playout:
            self.playout.end()

    def on_screen_suspend(self) -> None:
        self._thinking.pause()

    def on_screen_resume(self) -> None:
        self._thinking.resume()

    async def _begin(self) -> None:
        self._advisor = advisor = await self.advisor_line.wait_for_advisor(
            self.plan.board, self.goal
        )
        if advisor is None:
            self._say("There is no table to judge with.")
            return
        try:
            start = await with_progress(
                functools.partial(start_of_phase, advisor, self._phase, self._rng),
                lambda share: self._say(f"Simulating a game up to this phase… {share:.0%}"),
            )
        except (Tui2048Error, OSError) as error:
            self._say(printable(str(error)))
            return
        self.playout = Playout(start, advisor, self.plan.worst_tiles, self._rng.getrandbits(48))
        self.board_view.show(start)
        self._thinking.restart()
        self._say()

    async def _judge(self, playout: Playout) -> None:
        assert self._advisor
        self._say("Judging…")
        try:
            review = await review_in_background(playout.game.record, self._advisor)
            self._say(*verdict_paragraphs(review, self.plan.worst_tiles))
        except (Tui2048Error, OSError) as error:
            self._say(f"It could not be judged: {printable(str(error))}")

    def _say(self, *paragraphs: str) -> None:
        self._paragraphs = list(paragraphs)
        self.refresh_bindings()
        self.redraw_text()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        playout = self.playout
        is_playing = playout is not None and not playout.is_over
        is_over = playout is not None and playout.is_over
        return {
            "move": is_playing,
            "add_to_drill": is_playing,
            "stop": is_playing and playout is not None and bool(playout.game.steps),
            "review": is_over,
            "next": is_over,
        }.get(action, True)

    def on_move_chosen(self, event: MoveChosen) -> None:
        self.action_move(event.move)

    def action_move(self, move: str) -> None:
        playout = self.playout
        try:
            step = playout.play(Move(move), self._thinking.milliseconds) if playout else None
        except (Tui2048Error, OSError) as error:
            self.warn(f"The worst new tile is not known: {error}")
            return
        if playout is None or step is None:
            return
        self._thinking.restart()
        self.board_view.show_step(step)
        problem = playout.autosave.file.problem
        if problem and self._was_saving:
            self.warn(f"This play-out is not being saved: {problem}")
        self._was_saving = not problem
        self._say()
        if playout.is_over:
            self.action_stop()

    def action_stop(self) -> None:
        assert self.playout
        self.playout.end()
        self.run_exclusive(self._judge, self.playout)

    def action_review(self) -> None:
        assert self.playout
        record, path = self.playout.game.record, self.playout.autosave.file.path
        self.navigate(OpenReplay(record, name="play-out", saved_as=path))

    def action_next(self) -> None:
        self.playout = None
        self._say()
        self.run_exclusive(self._begin)

    def action_add_to_drill(self) -> None:
        self.navigate(AddToDrill(self.board_view.position, self.goal))


def about_task(playout: Playout, worst_tiles: bool, palette: Palette) -> Text:
    rules = "The values stay hidden until you make it, or the game ends."
    if worst_tiles:
        rules += " Each new tile is the worst one, so just last as long as you can."
    return Text.assemble((f"Make {_aim(playout)}\n", "bold"), (rules, palette.muted))


def about_ending(playout: Playout, palette: Palette) -> Text:
    moves = format_count(len(playout.game.steps), "move")
    if playout.is_made:
        return Text(f"✓ Made {_aim(playout)} in {moves}", f"bold {palette.good}")
    if playout.game.is_over:
        return Text(f"✗ Game over after {moves}", f"bold {palette.bad}")
    return Text(f"Stopped after {moves}", "bold")


def verdict_paragraphs(review: Review, worst_tiles: bool) -> list[str]:
    """The worst tiles are no luck, and bring positions that a level is not measured on."""
    if not review.moves:
        return ["No move could be judged."]
    verdict, totals = review.verdict, review.totals
    account = f"Regret {format_regret(totals.regret, review.goal)}"
    account += format_margin(totals.regret, totals.regret_margin, review.goal)
    if not worst_tiles:
        account += f", luck {format_luck(totals.luck, review.goal)}"
    paragraphs = [f"{accuracy_line(verdict)}\n{account}."]
    if verdict.skill and not worst_tiles:
        paragraphs.insert(0, skill_line(verdict))
    costliest = "Every move was best."
    for move in review.worst_moves(1):
        cost = spell_regret(move.judgement.regret, review.goal)
        is_clear = move.regret > move.judgement.margin
        costliest = (
            f"Move {move.number} cost most: {cost}." if is_clear else "No move clearly lost."
        )
    return [*paragraphs, f"{costliest} {key_prompt('review', 'r', 'review the play-out')}"]


def _aim(playout: Playout) -> str:
    return goal_name(min(playout.phase, playout.game.goal or playout.phase))
