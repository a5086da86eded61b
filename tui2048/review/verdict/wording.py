"""A verdict in words and tables, the same in every report and on every screen."""

import math
from collections.abc import Callable

from tui2048.review.verdict.habits import Habit
from tui2048.review.verdict.level import Level
from tui2048.review.verdict.losses import PACES_MS, Losses, first_phase
from tui2048.review.verdict.verdict import Verdict
from tui2048.solver.advice.value import Value, least_certain
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source
from tui2048.text.phrases import Rows, format_board_and_goal, format_count
from tui2048.text.values import AT_MOST, NO_VALUE, SOURCE_MARKS, format_regret_per_move

TOO_SHORT = "too short to tell"
_TIE = 0.01
"""The skill that moves may lose which tie for best within a table's precision."""


def verdict_title(verdict: Verdict) -> str:
    games = format_count(verdict.games, "judged game")
    return f"Verdict on {games} of {format_board_and_goal(verdict.board, verdict.goal)}"


def verdict_lines(verdict: Verdict) -> list[str]:
    """Up to three short lines. Empty if no move was judged."""
    if verdict.accuracy is None:
        return []
    lines = [skill_line(verdict), accuracy_line(verdict), weakest_phase_line(verdict)]
    return [line for line in lines if line]


def skill_line(verdict: Verdict) -> str:
    """The skill in a sentence, with the level where there is one."""
    if verdict.skill is None:
        return f"Skill: {TOO_SHORT}."
    skill = f"Skill {format_skill(verdict)} of 100"
    if (level := verdict.level) is None:
        return f"{skill}."
    mean_score = f"{format_level(level)} ({format_level_range(level)})"
    scale = f"out of {_rounded(level.best_mean, 3)}"
    return f"{skill}: {band_name(level)}, a mean score of {mean_score} {scale}."


def accuracy_line(verdict: Verdict) -> str:
    name = "Mean accuracy" if verdict.games > 1 else "Accuracy"
    run = format_count(verdict.longest_run, "best move")
    return f"{name} {format_accuracy(verdict)}. Longest run: {run}."


def phase_to_name(verdict: Verdict) -> int | None:
    """The weakest phase, if there are phases to compare."""
    return verdict.weakest_phase if len(verdict.by_phase) > 1 else None


def weakest_phase_line(verdict: Verdict) -> str | None:
    if (tile := phase_to_name(verdict)) is None:
        return None
    share = share_of_regret(verdict.by_phase, tile)
    return f"Weakest phase: {phase_name(verdict.board, tile)}, with {share} of the regret."


def habit_line(habit: Habit) -> str:
    return f"{habit.sentence} It is {habit.trend}." if habit.trend else habit.sentence


def habit_lines(verdict: Verdict) -> list[str]:
    return [f"Habit: {habit_line(habit)}" for habit in verdict.habits]


def band_name(level: Level) -> str:
    return f"perhaps {level.band}" if level.is_rough else level.band


def format_skill(verdict: Verdict) -> str:
    if (skill := verdict.skill) is None:
        return NO_VALUE
    return format_skill_value(skill, _source_of_regrets(verdict))


def format_skill_value(skill: Value, regrets: Source = Source.EXACT) -> str:
    """Rounded down, so that only flawless play shows 100, and a band begins at its number."""
    return f"{_mark(skill, regrets)}{math.floor(skill.number + _TIE)}"


def format_accuracy(verdict: Verdict) -> str:
    """Only flawless play shows 100%."""
    if (accuracy := verdict.accuracy) is None:
        return NO_VALUE
    number = accuracy.number if accuracy.number == 1 else min(accuracy.number, 0.999)
    return f"{_mark(accuracy, _source_of_regrets(verdict))}{number:.1%}"


def _source_of_regrets(verdict: Verdict) -> Source:
    return least_certain(loss.regret.source for loss in verdict.by_phase.values())


def _mark(figure: Value, regrets: Source) -> str:
    """Least regrets tell only the most that a figure can be."""
    return AT_MOST if regrets is Source.BOUND else SOURCE_MARKS[figure.source]


def format_level(level: Level | None) -> str:
    if level is None:
        return NO_VALUE
    return SOURCE_MARKS[level.mean_score.source] + _rounded(level.mean_score.number, _digits(level))


def format_level_range(level: Level) -> str:
    return " to ".join(_rounded(end.number, _digits(level)) for end in (level.low, level.high))


def _digits(level: Level) -> int:
    """Near the top, two digits could round up past best play."""
    return 3 if level.high.number > 0.9 * level.best_mean else 2


def _rounded(score: float, digits: int) -> str:
    return f"{float(f'{score:.{digits}g}'):,.0f}"


def phase_name(board: Board, tile: int) -> str:
    if tile > board.max_tile:
        return f"beyond {board.max_tile}"
    return f"up to {tile}" if tile == first_phase(board) else f"from {tile // 2} to {tile}"


def pace_name(least_ms: int) -> str:
    slower = [start for start in PACES_MS if start > least_ms]
    if not slower:
        return f"over {least_ms / 1000:g} s"
    if not least_ms:
        return f"under {slower[0] / 1000:g} s"
    return f"{least_ms / 1000:g} to {slower[0] / 1000:g} s"


def share_of_regret(losses: Losses, key: int) -> str:
    """A part's share of all the regret, which is exact only if every part is."""
    whole = math.fsum(loss.regret.number for loss in losses.values())
    if not whole:
        return NO_VALUE
    source = least_certain(loss.regret.source for loss in losses.values())
    share = Value.difference(losses[key].regret.number / whole, source)
    return f"{SOURCE_MARKS[share.source]}{share.number:.0%}"


def phase_rows(verdict: Verdict) -> Rows:
    return _rows("Phase", verdict.by_phase, lambda tile: phase_name(verdict.board, tile), verdict)


def pace_rows(verdict: Verdict) -> Rows:
    """The regret by thinking time. Empty if no judged move has a time."""
    return _rows("Thinking time", verdict.by_pace, pace_name, verdict)


def loss_tables(verdict: Verdict) -> list[Rows]:
    """The tables by phase and by thinking time, leaving out one that is empty."""
    return [rows for rows in (phase_rows(verdict), pace_rows(verdict)) if rows]


def _rows(heading: str, losses: Losses, name: Callable[[int], str], verdict: Verdict) -> Rows:
    # What one move gives up of a small chance would round to 0.
    span, rate = (1, "Regret per move") if verdict.goal is None else (100, "Regret per 100")
    rows: Rows = [
        (
            name(key),
            f"{loss.moves:,}",
            format_regret_per_move(
                Value(span * loss.regret.number / loss.moves, loss.regret.source), verdict.goal
            ),
            share_of_regret(losses, key),
        )
        for key, loss in losses.items()
    ]
    return [(heading, "Moves", rate, "Of all regret"), *rows] if rows else []
