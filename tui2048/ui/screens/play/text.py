"""The words in the play screen's panel."""

import math
import re
import textwrap

from rich.text import Text

from tui2048.game.record import Step
from tui2048.review.certainty import is_proof_worth_telling, sure_regret
from tui2048.review.grades import MISTAKE_MARKS, Grade, grade_name
from tui2048.review.judgement import Totals
from tui2048.review.verdict.wording import format_skill_value, phase_name
from tui2048.solver.rules.board import Move
from tui2048.solver.rules.goals import goal_name
from tui2048.text.phrases import ARROWS, format_clock, format_count, format_move
from tui2048.text.values import (
    format_luck,
    format_margin,
    format_regret,
    format_value,
    spell_regret,
)
from tui2048.ui.palette import Palette
from tui2048.ui.screens.play.autoplayer import Autoplayer
from tui2048.ui.screens.play.state import CoachStop, PlayState
from tui2048.ui.screens.play.timing import TileTime
from tui2048.ui.widgets.drawn import spread
from tui2048.ui.widgets.key_bar import button
from tui2048.ui.widgets.verdict_rows import verdict_rows

_WAITING = "…"
_TIMES_AMONG_DETAILS = 4
"""The lines, with their gap, that tiles' times may take from the list of moves."""


class PanelText:
    """Each method gives the lines of one part, for a given width."""

    def __init__(
        self, state: PlayState, autoplayer: Autoplayer, palette: Palette, width: int
    ) -> None:
        self.state, self.autoplayer, self.palette, self.width = state, autoplayer, palette, width

    def headline(self) -> list[Text]:
        state, good = self.state, f"bold {self.palette.good}"
        if state.game.is_over:
            news = ""
            if state.is_new_best:
                news = "★ new best"
            elif state.has_reached_goal:
                news = f"★ {goal_name(state.game.goal or 0)}"
            return [spread(self._game_over_title(), Text(news, good), self.width)]
        if state.is_aimless:
            return [self._row(f"Goal {goal_name(state.goal or 0)}", "reached ★", good)]
        label = f"Chance of {goal_name(state.goal)}" if state.goal else "Expected final score"
        return [self._row(label, self._expectation_figure(), "bold")]

    def last_move(self) -> list[Text]:
        """The last move's grade and cost, always in three lines."""
        steps, review = self.state.review.steps, self.state.review
        if not steps:
            earlier = self.state.game.steps  # They were played for another aim.
            ungraded = format_move(earlier[-1].played) if earlier else "none yet"
            return [self._row("Last move", ungraded, self.palette.muted), Text(), Text()]
        judgement, before = review.judgement(steps[-1]), review.advice(steps[-1].before)
        graded = spread(self._muted("Last move"), self._graded(steps[-1]), self.width)
        if not (judgement and before and before.best):
            return [graded, Text(), Text()]
        if (name := grade_name(judgement.grade, judgement.regret)) != judgement.grade:
            graded = self._row("Last move", name, self.palette.grade(judgement.grade))
        cost = Text()
        if self.state.shows_details:
            cost = Text.assemble(self._muted("  regret "), self._regret(steps[-1]))
        remark = Text()
        if judgement.grade is not Grade.BEST:
            verb = "was" if sure_regret(before, steps[-1].turn.move) else "looks"
            remark = self._muted(f"{ARROWS[before.best]} {verb} best")
        offer = Text()
        if judgement.grade is Grade.BLUNDER:
            offer = Text("  ").join([self._why(), self._button("u", "take it back", "undo")])
        return [graded, spread(cost, remark, self.width), spread(Text(), offer, self.width)]

    def skill_so_far(self) -> Text:
        review, totals = self.state.review, self._current_totals()
        if totals and (skill := review.skill):
            figure = format_skill_value(skill, totals.regret.source)
            return self._row("Skill so far", f"{figure} of 100", "bold")
        return self._row("Skill so far", "too early" if totals else _WAITING, self.palette.muted)

    def totals(self) -> list[Text]:
        totals, goal = self._current_totals(), self.state.goal
        if totals is None or (self.state.review.steps and not totals.judged_moves):
            figure = _WAITING if totals is None else "no value"
            return [self._row(name, figure, self.palette.muted) for name in ("Regret", "Luck")]
        moves = len(self.state.review.steps)
        awaited = 0 if self.state.game.is_over and not self.state.review.unanswered(1) else 2
        if totals.judged_moves < moves - awaited:
            scope = f"in {totals.judged_moves} of {moves}"
        elif since := self.state.review.since:
            scope = f"since move {since:,}"
        else:
            scope = "" if self.state.game.is_over else "so far"
        margin = "" if scope else format_margin(totals.regret, totals.regret_margin, goal)
        return [
            self._row(f"Regret {scope}", format_regret(totals.regret, goal) + margin),
            self._row(f"Luck {scope}", format_luck(totals.luck, goal)),
        ]

    def coach(self, height: int) -> list[Text]:
        """The last move, with details the moves before it, and the large tiles' times."""
        steps, since = self.state.game.steps, self.state.review.since
        if len(steps) == since:
            invitation = self.wrapped("Make a move, and the coach will grade it.")
            return (
                [*invitation, Text(), *self.keys()[:4]] if self.state.shows_details else invitation
            )
        lines, digits = self.last_move(), len(str(len(steps)))
        if not self.state.shows_details:
            return self.with_tile_times(lines, height)
        times = self.with_tile_times([], min(height - len(lines), _TIMES_AMONG_DETAILS))
        room = height - len(lines) - len(times)
        for number in range(len(steps) - 1, max(len(steps) - 1 - room, since), -1):
            step = steps[number - 1]
            graded = Text.assemble(self._muted(f"{number:<{digits}} "), self._graded(step))
            lines.append(spread(graded, self._muted(self._regret(step)), self.width))
        return lines + times

    def unassisted(self, height: int) -> list[Text]:
        return self.with_tile_times(self.keys()[: None if self.state.shows_details else 2], height)

    def with_tile_times(self, lines: list[Text], height: int) -> list[Text]:
        """The lines, and after a gap as many of the latest tiles' times as fit in the height."""
        times, room = self._tile_times(), height - len(lines) - 1
        return [*lines, Text(), *times[-room:]] if times and room > 0 else lines

    def _tile_times(self) -> list[Text]:
        times = self.state.timing.tile_times() if self.state.shows_clock else []
        return [self._tile_time(made) for made in times]

    def _tile_time(self, made: TileTime) -> Text:
        left = Text.assemble(self._muted(f"{made.tile} in ".rjust(8)), format_clock(made.time_ms))
        if made.best_ms is None:
            return left
        best = format_clock(made.best_ms)
        if made.is_record:
            return spread(left, Text(f"★ was {best}", self.palette.good), self.width)
        return spread(left, self._muted(f"best {best}"), self.width)

    def think_again(self, stop: CoachStop) -> list[Text]:
        """Why the coach holds a move back, without naming the best one."""
        colour = self.palette.grade(stop.grade)
        return [
            Text("Think again", f"bold {self.palette.accent}"),
            Text(f"{format_move(stop.move)} would be a {stop.grade}", colour),
            self._muted(f"It would cost {spell_regret(stop.regret, self.state.goal)}"),
            Text("  ").join([self._button("i", "show the answer", "hint"), self._why()]),
            self._button("enter", "play it anyway", "play_anyway"),
        ]

    def take_back(self, move: Move) -> Text:
        return self._button("u", f"take back {format_move(move)}", "undo")

    def keys(self) -> list[Text]:
        autoplay = [] if self.state.is_along else [self._button("p", "watch it play", "autoplay")]
        return [
            self._button("tab", "coach or hints", "assistant(1)"),
            self._button("i", "one hint", "hint"),
            self._button("b", "play the best move", "best_move"),
            *autoplay,
            self._button("e", "edit the position", "edit"),
            self._button("g", "saved games", "browse"),
            self._button("o", "options", "settings"),
        ]

    def game_over(self, height: int) -> list[Text]:
        state = self.state
        buttons = [
            self._button("r", "review", "review"),
            self._button("n", "new", "new_game"),
            self._button("u", "undo", "undo"),
        ]
        # Each line has a rank. In a short panel the highest ranks are left out first.
        lines = [(0, self._row("Score", f"{state.game.score:,}", "bold"))]
        if not state.is_autoplay:  # Its last move needs no coach.
            graded, cost, _ = self.last_move()
            why = (
                spread(Text(), self._why(), self.width) if self._was_last_move_costly() else Text()
            )
            lines[:0] = [(0, graded), (1, cost), (3 if why else 9, why)]
        if streak := state.streak:
            lines.append((3, self._row("Daily streak", format_count(streak, "day"))))
        if state.shows_details:
            first = state.review.advice(state.review.start)
            if self._current_totals() and first and first.has_values:
                lines.append((5, self._expected_at_start()))
            lines += ((1, line) for line in self.totals())
        times = self._tile_times()
        lines += ((5 + len(times) - index, line) for index, line in enumerate(times))
        lines.append((7, Text()))
        if phase := state.phase_to_train:
            lines.append((4, self._button("t", f"train {phase_name(state.board, phase)}", "train")))
        if state.game.steps:
            lines.append((2, self._button("ctrl+s", "share the result", "share")))
        lines.append((0, Text("  ").join(buttons)))
        kept = sorted(range(len(lines)), key=lambda index: lines[index][0])[:height]
        return [lines[index][1] for index in sorted(kept)]

    def verdict(self) -> list[Text]:
        verdict = self.state.verdict
        return verdict_rows(verdict, self.palette, self.width) if verdict else []

    def autoplay(self) -> list[Text]:
        autoplayer, results = self.autoplayer, self.autoplayer.results
        if autoplayer.speed > 100 and autoplayer.rate:
            speed = f"{autoplayer.rate:,.0f} moves/s"
        elif math.isinf(autoplayer.speed):
            speed = "flat out"
        else:
            speed = f"{autoplayer.speed:,g} moves/s"
        title = Text(
            "▶ Autoplay" if autoplayer.is_running else "‖ Paused", f"bold {self.palette.accent}"
        )
        heading = spread(title, Text(speed), self.width)
        if not autoplayer.owns_game:
            # The mean and what it should come to are about other games than this one.
            if self.state.game.is_over:
                return [heading, self._button("space", "more games", "pause")]
            return [heading, self._muted("Playing on in your game"), self._expected_at_start()]
        mean = self._result(results.mean) if results.count else "no game yet"
        if results.standard_error is not None:
            mean += f" ± {self._result(results.standard_error)}"
        expected = "no value"
        if autoplayer.expectation is not None:
            expected = format_value(autoplayer.expectation, self.state.goal)
        return [
            heading,
            self._row(f"Mean of {results.count:,}" if results.count else "Mean", mean),
            self._row("Expected", expected),
        ]

    def brief(self) -> list[Text]:
        """A summary in two lines, for a terminal with no room for the panel."""
        state, steps = self.state, self.state.review.steps
        if state.game.is_over:
            lines = [
                spread(self._game_over_title(), self._button("r", "review", "review"), self.width)
            ]
            if self._was_last_move_costly():
                lines.append(self._graded_with_regret(steps[-1]))
            elif (totals := self._current_totals()) and totals.judged_moves:
                regret = format_regret(totals.regret, state.goal)
                luck = format_luck(totals.luck, state.goal)
                both = f"regret {regret} luck {luck}"
                lines.append(Text(both if len(both) <= self.width else re.sub(r"\.\d+", "", both)))
            return lines
        if stop := state.stop:
            warning = f"{ARROWS[stop.move]} {stop.grade}: think again"
            buttons = [
                self._button("i", "answer", "hint"),
                self._button("enter", "play it", "play_anyway"),
            ]
            return [Text(warning, self.palette.grade(stop.grade)), Text("  ").join(buttons)]
        if not state.is_assisted:
            return []
        hint = state.hint
        first = self._muted("Chance" if state.goal else "Expected")
        figure = self._expectation_figure()
        if hint and hint.best:
            first = Text(format_move(hint.best), f"bold {self.palette.good}")
            if is_proof_worth_telling(hint, state.board):
                first.append(" proven")
            figure = format_value(hint.best_value, state.goal) if hint.has_values else ""
        lines = [spread(first, Text(figure), self.width)]
        if state.is_autoplay:
            has_mean = self.autoplayer.owns_game and self.autoplayer.results.count
            return [*lines, self.autoplay()[1 if has_mean else 0]]
        if steps:
            lines.append(self._graded_with_regret(steps[-1]))
        return lines

    def _was_last_move_costly(self) -> bool:
        steps = self.state.review.steps
        last = self.state.review.judgement(steps[-1]) if steps else None
        return last is not None and last.grade in MISTAKE_MARKS

    def _why(self) -> Text:
        return self._button("v", "why", "why")

    def _expected_at_start(self) -> Text:
        review, goal = self.state.review, self.state.goal
        figure = "no value" if review.start in review.answers else _WAITING
        if expectation := review.expectation(review.start, review.start_score):
            figure = format_value(expectation, goal)
        label = "Chance at the start" if goal else "Expected at start"
        if review.since:
            label = f"{'Chance' if goal else 'Expected'} at move {review.since:,}"
        return self._row(label, figure)

    def _expectation_figure(self) -> str:
        state = self.state
        if expectation := state.review.expectation(state.game.position, state.game.score):
            return format_value(expectation, state.goal)
        return "no value" if state.game.position in state.review.answers else _WAITING

    def _current_totals(self) -> Totals | None:
        """The totals, or None if they lag more than two moves behind the game."""
        moments = self.state.review.moments
        is_current = len(moments) >= max(len(self.state.review.steps) - 1, 1)
        return moments[-1].totals if is_current else None

    def _graded(self, step: Step) -> Text:
        judgement = self.state.review.judgement(step)
        if judgement is None:
            return self._muted(format_move(step.played))
        # The line also holds a move's number and its regret, so there is room for no more words.
        earned = grade_name(judgement.grade, judgement.regret, room=0)
        return Text(f"{ARROWS[step.turn.move]} {earned}", self.palette.grade(judgement.grade))

    def _graded_with_regret(self, step: Step) -> Text:
        return spread(self._graded(step), Text(self._regret(step)), self.width)

    def _regret(self, step: Step) -> str:
        judgement = self.state.review.judgement(step)
        return format_regret(judgement.regret, self.state.goal) if judgement else ""

    def _game_over_title(self) -> Text:
        return Text(" GAME OVER ", f"bold reverse {self.palette.accent}")

    def _result(self, value: float) -> str:
        return f"{value:.1%}" if self.state.goal else f"{value:,.0f}"

    def _row(self, label: str, figure: str, style: str = "") -> Text:
        return spread(self._muted(label), Text(figure, style), self.width)

    def _muted(self, text: str) -> Text:
        return Text(text, self.palette.muted)

    def wrapped(self, text: str) -> list[Text]:
        return [self._muted(line) for line in textwrap.wrap(text, self.width)]

    def _button(self, key: str, label: str, action: str) -> Text:
        return button(self.palette, key, label, action)
