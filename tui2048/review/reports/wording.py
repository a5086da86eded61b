"""The figures and phrases of reviews and explanations, shared by plain text and the web page."""

import itertools
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from tui2048.review.certainty import BOUND_ALLOWANCE
from tui2048.review.grades import Grade, format_move_value, grade_name
from tui2048.review.judgement import ReviewedMove, Totals
from tui2048.review.review import Review
from tui2048.review.summary import Summary, comparable_groups
from tui2048.review.verdict.losses import phase_of
from tui2048.review.verdict.slips import Slip
from tui2048.review.verdict.verdict import Verdict
from tui2048.review.verdict.wording import format_skill, phase_name
from tui2048.review.why.explanation import Explanation, NewTile
from tui2048.review.why.words import format_chance
from tui2048.solver.advice.value import least_certain, mean
from tui2048.solver.rules.board import Move
from tui2048.solver.rules.goals import goal_name
from tui2048.solver.tables.source import Source
from tui2048.text.phrases import Rows, format_count, format_move, format_share
from tui2048.text.places import cell_name
from tui2048.text.terminal import printable
from tui2048.text.values import (
    NO_VALUE,
    format_loss,
    format_luck,
    format_margin,
    format_range,
    format_regret,
    format_value,
    spell_regret,
)

_SOURCE_NOTES = {
    Source.BOUND: (
        "≥ marks a partial table's bound. Regret and luck compare bounds, so are ≈, and grades "
        f"forgive {BOUND_ALLOWANCE:.0%} of the best value. `--exact` finds true values."
    ),
    Source.ESTIMATE: "≈ marks a rounded estimate, ≥ a lower bound. `--exact` finds true values.",
}
_LEAST_REGRET_NOTE = (
    "A move that the table does not hold is proven to lose at least what is shown, and is graded "
    "by that. Its luck is not known, and is left out of the total, which is marked ≈. "
    "`--exact` finds true values."
)
NOT_JUDGED = "not judged"
HABIT_BOARDS = 3
COSTLIEST_MOVES = 6
"""How many moves a report shows and explains."""


class MoveRow(NamedTuple):
    move: Move
    value: str
    note: str
    """The words "played" and "best", where they apply."""


def move_rows(review: Review, moment: int) -> list[MoveRow]:
    """Each legal move of the moment with this index, the best first."""
    advice = review.moments[moment].advice
    if advice is None:
        return []
    steps = review.steps
    played = steps[moment].played if moment < len(steps) else None
    rows = []
    for move in sorted(advice.values, key=lambda move: -advice.values[move]):
        notes = []
        if move == played:
            notes.append("played")
        if move in advice.best_moves:
            notes.append("best")
        value = format_move_value(advice, move, review.goal)
        rows.append(MoveRow(move, value, " ".join(notes)))
    return rows


def chart_source(review: Review) -> Source:
    """The least certain of the chart's points, which its axis is marked by."""
    return least_certain(one.expectation.source for one in review.moments if one.expectation)


def chart_title(goal: int | None) -> str:
    return "Expected final score" if goal is None else f"Chance of {goal_name(goal)}"


def headline(review: Review) -> str:
    facts = [
        str(review.board),
        format_count(len(review.steps), "move"),
        f"score {review.score:,}",
        f"largest tile {review.largest_tile}",
    ]
    if not review.is_finished:
        facts.append("unfinished")
    facts.append(NOT_JUDGED if review.summary.is_unjudged else review.source)
    return " · ".join(facts)


def breakdown(review: Review) -> list[tuple[str, str]]:
    """Labels and figures: the first three add up to the last."""
    goal, totals = review.goal, review.totals
    if goal is None:
        start_label = "Expected at the start"
        end_label = "Final score" if review.is_finished else "Expected from here"
    else:
        start_label = f"Chance of {goal_name(goal)} at the start"
        end_label = "Chance at the end" if review.is_finished else "Chance from here"
    if goal is None and review.is_finished:
        end_figure = f"{review.score:,}"
    else:
        end_figure = format_value(review.moments[-1].expectation, goal)
    luck, regret = format_luck(totals.luck, goal), format_loss(totals.regret, goal)
    if review.summary.is_unjudged:
        luck = regret = NO_VALUE
    return [
        (start_label, format_value(review.moments[0].expectation, goal)),
        ("Luck", luck),
        ("Regret", regret),
        (end_label, end_figure),
    ]


def remarks(review: Review) -> list[str]:
    """Sentences on what decided the game, and on how far the figures can be trusted."""
    goal = review.goal
    summary = review.summary
    sentences = []
    if summary.is_unjudged:
        sentences.append(why_unjudged(review))
    if by_luck := review.moves_by_luck():
        unluckiest, luckiest = by_luck[0], max(by_luck, key=lambda move: move.luck)
        sentences.append(
            f"Luckiest spawn: move {luckiest.number}, "
            f"{format_luck(luckiest.judgement.luck, goal)}. "
            f"Unluckiest: move {unluckiest.number}, "
            f"{format_luck(unluckiest.judgement.luck, goal)}."
        )
    number = summary.move_count - summary.moves_after_goal
    if goal is not None and review.moments[-1].position.has_made(goal) and number:
        later = "; later moves are not judged" if summary.moves_after_goal else ""
        sentences.append(f"{goal_name(goal)} was made by move {number}{later}.")
    if summary.is_unjudged:
        return sentences
    if ends := summary.totals.regret_range:
        sentences.append(
            f"The true regret is very likely {format_range(ends)}. "
            "Grades give each move the benefit of the doubt."
        )
    return sentences + _caveats([summary])


def why_unjudged(review: Review) -> str:
    reason = f"{goal_name(review.goal or 0)} was there from the start"
    if review.summary.unknown_moves:
        reason = "the record does not tell which were played"
    return f"No move was judged: {review.why_unvalued or reason}."


def _caveats(games: Sequence[Summary]) -> list[str]:
    caveats = []
    if unknown_moves := sum(game.unknown_moves for game in games):
        moves = format_count(unknown_moves, "unknown move")
        caveats.append(f"The totals leave out {moves}, where more than one fits the record.")
    if unvalued_moves := sum(game.unvalued_moves for game in games):
        moves = format_count(unvalued_moves, "move")
        caveats.append(f"The totals leave out {moves} that no table has values for.")
    has_least_regrets = [game.totals.regret.source is Source.BOUND for game in games]
    if any(has_least_regrets):
        caveats.append(_LEAST_REGRET_NOTE)
    others = (game for game, is_least in zip(games, has_least_regrets, strict=True) if not is_least)
    if (source := least_certain(game.totals.source for game in others)) is not Source.EXACT:
        caveats.append(_SOURCE_NOTES[source])
    return caveats


def grade_and_regret(move: ReviewedMove, goal: int | None) -> str:
    regret = move.judgement.regret
    verb = "loses" if regret.source is Source.BOUND else "regret"
    return f"{grade_name(move.grade, regret)}, {verb} {spell_regret(regret, goal)}"


def grade_table(review: Review) -> Rows:
    rows: Rows = [("Grade", "Moves", "Share", "Regret")]
    # Least regrets add up to a bound, which a zero that was only estimated would spoil.
    source = Source.EXACT if review.totals.regret.source is Source.BOUND else review.source
    for grade in Grade:
        judgements = [move.judgement for move in review.moves if move.grade is grade]
        totals = Totals.of(judgements, source)
        share = totals.judged_moves / max(1, len(review.moves))
        # The regret of a tie for best is below the table's precision, so it is not shown.
        regret = "" if grade is Grade.BEST else format_regret(totals.regret, review.goal)
        rows.append((grade, f"{totals.judged_moves:,}", format_share(share), regret))
    return rows


def phase_table(review: Review) -> Rows:
    rows: Rows = [("Phase", "Moves", "Best", "Regret", "Luck")]
    for phase, moves in itertools.groupby(review.moves, lambda move: phase_of(move.position)):
        totals = Totals.of(move.judgement for move in moves)
        rows.append(
            (
                phase_name(review.board, phase),
                f"{totals.judged_moves:,}",
                format_share(totals.best_share),
                format_regret(totals.regret, review.goal),
                format_luck(totals.luck, review.goal),
            )
        )
    return rows


def batch_table(games: Sequence[tuple[str, Summary]]) -> Rows:
    """One row per game, then the means of each board and goal that has several games."""
    rows: Rows = [("Game", "Board", "Moves", "Score", "Skill", "Luck", "Regret", "Best", "Source")]
    shows_goal = len({game.goal for _, game in games}) > 1
    for name, game in games:
        label = printable(name) + ("" if game.is_finished else " *")
        rows.append(_batch_row(label, [game], shows_goal))
    for group in comparable_groups([game for _, game in games]):
        if len(group) > 1:
            rows.append(_batch_row(f"mean of {len(group):,}", group, shows_goal))
    return rows


def batch_notes(games: Sequence[tuple[str, Summary]]) -> list[str]:
    summaries = [game for _, game in games]
    notes = [] if all(game.is_finished for game in summaries) else ["* unfinished"]
    goals = {game.goal for game in summaries}
    if len(goals) > 1:
        notes.append("Luck and regret in percent are in the chance of the goal beside the board.")
    elif goal := goals.pop():
        notes.append(f"Luck and regret are in the chance of {goal_name(goal)}.")
    if any(game.moves_after_goal for game in summaries):
        notes.append("Moves after the goal was made are not judged.")
    judged = [game for game in summaries if not game.is_unjudged]
    if unjudged := len(summaries) - len(judged):
        notes.append(
            f"No move was judged in {format_count(unjudged, 'game')}, "
            "which the means of luck and regret leave out."
        )
    return notes + _caveats(judged)


def _batch_row(name: str, games: Sequence[Summary], shows_goal: bool) -> tuple[str, ...]:
    board, goal = games[0].board, games[0].goal
    facts = (
        name,
        f"{board} {goal_name(goal)}" if goal and shows_goal else str(board),
        f"{fmean(game.move_count for game in games):,.0f}",
        f"{fmean(game.score for game in games):,.0f}",
        format_skill(Verdict.combined([game.verdict for game in games])),
    )
    totals = [game.totals for game in games if not game.is_unjudged]
    if not totals:
        return (*facts, NO_VALUE, NO_VALUE, NO_VALUE, NOT_JUDGED)
    judged_moves = sum(game.judged_moves for game in totals)
    best_moves = sum(game.best_moves for game in totals)
    regret = mean([game.regret for game in totals])
    margin = format_margin(regret, fmean(game.regret_margin for game in totals), goal)
    return (
        *facts,
        format_luck(mean([game.luck for game in totals]), goal),
        format_regret(regret, goal) + margin,
        format_share(best_moves / judged_moves if judged_moves else None),
        least_certain(game.source for game in totals),
    )


_RISK_MOVES = (0, 1, 3, 5, 10)
"""A table also has a column for each risk that a sentence quotes."""


def risk_table(explanation: Explanation) -> Rows:
    """The chance that the game ends within so many moves. The best move comes first."""
    quoted = (comparison.risk_moves or 0 for comparison in explanation.comparisons.values())
    columns = sorted({*_RISK_MOVES, *quoted})
    rows: Rows = [("Game over", *(f"in {moves}" if moves else "at once" for moves in columns))]
    for move in filter(None, (explanation.advice.best, *explanation.comparisons)):
        risk = explanation.moves[move].risk
        rows.append((format_move(move), *(format_chance(risk[moves]) for moves in columns)))
    return rows


def tile_chances(explanation: Explanation) -> str | None:
    if explanation.next_tile is None:
        return None
    chances = ", ".join(
        f"{format_value(outlook.tile_chance, explanation.next_tile)} after {move}"
        for move, outlook in explanation.moves.items()
    )
    return f"Chance of {goal_name(explanation.next_tile)}, playing for it: {chances}."


def slip_caption(slip: Slip, goal: int | None) -> tuple[str, str]:
    """Two short lines, to stand under its board."""
    return f"played {slip.played}, best {slip.best}", f"regret {format_regret(slip.regret, goal)}"


def name_step(step: NewTile) -> str:
    return f"{step.spawn.tile} {cell_name(step.position, step.spawn.cell)}"
