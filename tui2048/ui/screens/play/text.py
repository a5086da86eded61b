"""The words in the play screen's panel."""

import math
import re
import textwrap

from rich.text import Text

from tui2048.game.assessment import Standing
from tui2048.game.record import Step
from tui2048.game.verdict import Grade
from tui2048.solver.tables.source import Source
from tui2048.text import ARROWS, format_gap, format_move, format_value
from tui2048.ui.palette import Palette
from tui2048.ui.screens.play.autoplayer import Autoplayer
from tui2048.ui.screens.play.state import PlayState
from tui2048.ui.widgets.drawn import spread
from tui2048.ui.widgets.key_bar import button

_WAITING = "…"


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
                news = f"★ {state.goal}"
            return [spread(self._game_over_title(), Text(news, good), self.width)]
        if state.has_reached_goal:
            return [self._row(f"Goal {state.goal}", "reached ★", good)]
        label = f"Chance of {state.goal}" if state.goal else "Expected final score"
        return [self._row(label, self._outlook_figure(), "bold")]

    def last_move(self) -> list[Text]:
        """Always three lines."""
        steps, assessment = self.state.game.steps, self.state.assessment
        if not steps:
            return [self._row("Last move", "none yet", self.palette.muted), Text(), Text()]
        verdict, before = assessment.verdict(steps[-1]), assessment.advice(steps[-1].before)
        graded = spread(self._muted("Last move"), self._graded(steps[-1]), self.width)
        if not (verdict and before and before.best):
            return [graded, Text(), Text()]
        cost = Text.assemble(self._muted("  regret "), self._regret(steps[-1]))
        remark = Text()
        if verdict.grade is not Grade.BEST:
            remark = self._muted(f"{ARROWS[before.best]} was best")
        offer = Text()
        if verdict.grade is Grade.BLUNDER:
            offer = self._button("u", "take it back", "undo")
        return [graded, spread(cost, remark, self.width), spread(Text(), offer, self.width)]

    def totals(self) -> list[Text]:
        standing, goal = self._standing(), self.state.goal
        if standing is None or (self.state.game.steps and not standing.judged):
            figure = _WAITING if standing is None else "no value"
            return [self._row(name, figure, self.palette.muted) for name in ("Regret", "Luck")]
        moves = len(self.state.game.steps)
        if standing.judged < moves - 2:
            scope = f"in {standing.judged} of {moves}"
        else:
            scope = "" if self.state.game.is_over else "so far"
        return [
            self._row(f"Regret {scope}", format_gap(standing.regret, goal, standing.source)),
            self._row(
                f"Luck {scope}", format_gap(standing.luck, goal, standing.source, signed=True)
            ),
        ]

    def coach(self, height: int) -> list[Text]:
        steps = self.state.game.steps
        if not steps:
            invitation = "Make a move, and the coach will say what it cost."
            return [*self.wrapped(invitation), Text(), *self.keys()[:4]]
        lines, digits = self.last_move(), len(str(len(steps)))
        for number in range(len(steps) - 1, max(len(steps) - height + 2, 0), -1):
            step = steps[number - 1]
            graded = Text.assemble(self._muted(f"{number:<{digits}} "), self._graded(step))
            lines.append(spread(graded, self._muted(self._regret(step)), self.width))
        return lines

    def keys(self) -> list[Text]:
        return [
            self._button("tab", "coach or hints", "assistant(1)"),
            self._button("i", "one hint", "hint"),
            self._button("b", "play the best move", "best_move"),
            self._button("p", "watch it play", "autoplay"),
            self._button("e", "edit the position", "edit"),
            self._button("g", "saved games", "browse"),
            self._button("o", "options", "settings"),
        ]

    def game_over(self, height: int) -> list[Text]:
        state, standing = self.state, self._standing()
        figures = [self._row("Score", f"{state.game.score:,}", "bold"), *self.totals()]
        first = state.assessment.advice(state.game.start)
        if standing and first and first.has_values and height >= 8:
            expected = format_value(first.value, state.goal, first.source)
            figures[1:1] = [
                Text(),
                self._row("Chance at the start" if state.goal else "Expected at start", expected),
            ]
            figures.append(self._row("Best moves", f"{standing.best_moves} of {standing.judged}"))
        if height >= 5:
            figures.append(Text())
        buttons = [
            self._button("r", "review", "review"),
            self._button("n", "new", "new_game"),
            self._button("u", "undo", "undo"),
        ]
        return [*figures, Text("  ").join(buttons)]

    def autoplay(self) -> list[Text]:
        autoplayer, tally = self.autoplayer, self.autoplayer.tally
        if autoplayer.speed > 100 and autoplayer.rate:
            speed = f"{autoplayer.rate:,.0f} moves/s"
        elif math.isinf(autoplayer.speed):
            speed = "flat out"
        else:
            speed = f"{autoplayer.speed:,g} moves/s"
        title = Text(
            "▶ Autoplay" if autoplayer.is_running else "‖ Paused", f"bold {self.palette.accent}"
        )
        error = "" if tally.error is None else f" ± {self._result(tally.error)}"
        mean = self._result(tally.mean) + error if tally.games else "no game yet"
        expected = "no value"
        if autoplayer.expectation is not None:
            start = self.state.assessment.advice(self.state.game.start)
            source = start.source if start else self.state.source
            expected = format_value(
                autoplayer.expectation, self.state.goal, source or Source.ESTIMATE
            )
        return [
            spread(title, Text(speed), self.width),
            self._row(f"Mean of {tally.games:,}" if tally.games else "Mean", mean),
            self._row("Expected", expected),
        ]

    def brief(self) -> list[Text]:
        """A summary in two lines, for a terminal with no room for the panel."""
        state, steps = self.state, self.state.game.steps
        if state.game.is_over:
            lines = [
                spread(self._game_over_title(), self._button("r", "review", "review"), self.width)
            ]
            if (standing := self._standing()) and standing.judged:
                regret = format_gap(standing.regret, state.goal, standing.source)
                luck = format_gap(standing.luck, state.goal, standing.source, signed=True)
                both = f"regret {regret} luck {luck}"
                lines.append(Text(both if len(both) <= self.width else re.sub(r"\.\d+", "", both)))
            return lines
        if not state.is_assisted:
            return []
        hint = state.hint
        first, figure = self._muted("Chance" if state.goal else "Expected"), self._outlook_figure()
        if hint and hint.best:
            first = Text(format_move(hint.best), f"bold {self.palette.good}")
            figure = format_value(hint.value, state.goal, hint.source) if hint.has_values else ""
        lines = [spread(first, Text(figure), self.width)]
        if state.is_autoplay:
            return [*lines, self.autoplay()[1 if self.autoplayer.tally.games else 0]]
        if steps:
            lines.append(spread(self._graded(steps[-1]), Text(self._regret(steps[-1])), self.width))
        return lines

    def _outlook_figure(self) -> str:
        state = self.state
        outlook = state.assessment.outlook(state.game.position, state.game.score)
        if outlook is not None:
            return format_value(
                outlook, state.goal, state.advice.source if state.advice else Source.EXACT
            )
        return "no value" if state.game.position in state.assessment.answers else _WAITING

    def _standing(self) -> Standing | None:
        """The totals, or None if they lag more than two moves behind the game."""
        standings = self.state.assessment.standings()
        return standings[-1] if len(standings) >= max(len(self.state.game.steps) - 1, 1) else None

    def _graded(self, step: Step) -> Text:
        verdict = self.state.assessment.verdict(step)
        if verdict is None:
            return self._muted(format_move(step.turn.move))
        return Text(f"{ARROWS[step.turn.move]} {verdict.grade}", self.palette.grade(verdict.grade))

    def _regret(self, step: Step) -> str:
        verdict = self.state.assessment.verdict(step)
        return format_gap(verdict.regret, self.state.goal, verdict.source) if verdict else ""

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
