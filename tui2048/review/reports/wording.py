"""A review's figures and phrases, shared by the text report and the web page."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from tui2048.review.grades import Grade
from tui2048.review.judgement import Totals
from tui2048.review.review import Review, ReviewedMove
from tui2048.review.summary import Summary, by_board, phases
from tui2048.solver.advice.value import least_certain, mean
from tui2048.solver.rules.board import Move
from tui2048.solver.tables.source import Source
from tui2048.text.phrases import format_count, format_share
from tui2048.text.terminal import printable
from tui2048.text.values import format_luck, format_regret, format_value

_SOURCE_NOTES = {
    Source.BOUND: "≥ marks a partial table's bound. Regret and luck compare bounds, so are ≈.",
    Source.ESTIMATE: "≈ marks an estimate, and ≥ a lower bound. The grades rest on estimates.",
}

Rows = list[tuple[str, ...]]
"""The cells of a table, the headings first."""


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
    turns = review.record.turns
    played = turns[moment].move if moment < len(turns) else None
    rows = []
    for move in sorted(advice.values, key=lambda move: -advice.values[move]):
        notes = []
        if move == played:
            notes.append("played")
        if move in advice.best_moves:
            notes.append("best")
        value = format_value(advice.value_of(move), review.goal)
        rows.append(MoveRow(move, value, " ".join(notes)))
    return rows


def chart_title(goal: int | None) -> str:
    return "Expected final score" if goal is None else f"Chance of {goal}"


def headline(review: Review) -> str:
    facts = [
        str(review.board),
        format_count(len(review.record.turns), "move"),
        f"score {review.score:,}",
        f"largest tile {review.largest_tile}",
    ]
    if not review.is_finished:
        facts.append("unfinished")
    facts.append(review.source)
    return " · ".join(facts)


def breakdown(review: Review) -> list[tuple[str, str]]:
    """Labels and figures: the first three add up to the last."""
    goal, totals = review.goal, review.totals
    if goal is None:
        start_label = "Expected at the start"
        end_label = "Final score" if review.is_finished else "Expected from here"
    else:
        start_label = f"Chance of {goal} at the start"
        end_label = "Chance at the end" if review.is_finished else "Chance from here"
    if goal is None and review.is_finished:
        end_figure = f"{review.score:,}"
    else:
        end_figure = format_value(review.moments[-1].expectation, goal)
    return [
        (start_label, format_value(review.moments[0].expectation, goal)),
        ("Luck", format_luck(totals.luck, goal)),
        ("Regret", format_luck(-totals.regret, goal)),
        (end_label, end_figure),
    ]


def remarks(review: Review) -> list[str]:
    """Sentences on what decided the game, and on how far the figures can be trusted."""
    goal = review.goal
    sentences = []
    if review.moves:
        luckiest = max(review.moves, key=lambda move: move.luck)
        unluckiest = min(review.moves, key=lambda move: move.luck)
        sentences.append(
            f"Luckiest spawn: move {luckiest.number}, "
            f"{format_luck(luckiest.judgement.luck, goal)}. "
            f"Unluckiest: move {unluckiest.number}, "
            f"{format_luck(unluckiest.judgement.luck, goal)}."
        )
    if goal is not None and review.largest_tile >= goal:
        largest_tiles = (max(moment.position.tiles) for moment in review.moments)
        number = next(number for number, tile in enumerate(largest_tiles) if tile >= goal)
        sentences.append(f"{goal} was made by move {number}; every later move counts as best.")
    return sentences + _caveats(len(review.record.turns) - len(review.moves), review.source)


def _caveats(unjudged_moves: int, source: Source) -> list[str]:
    caveats = []
    if unjudged_moves:
        moves = format_count(unjudged_moves, "move")
        caveats.append(f"The totals leave out {moves} that no table has values for.")
    if source is not Source.EXACT:
        caveats.append(_SOURCE_NOTES[source])
    return caveats


def grade_and_regret(move: ReviewedMove, goal: int | None) -> str:
    return f"{move.grade}, regret {format_regret(move.judgement.regret, goal)}"


def grade_table(review: Review) -> Rows:
    rows: Rows = [("Grade", "Moves", "Share", "Regret")]
    source = review.source
    for grade in Grade:
        totals = Totals.of([move.judgement for move in review.moves if move.grade is grade], source)
        share = totals.judged_moves / max(1, len(review.moves))
        # The regret of a tie for best is below the table's precision, so it is not shown.
        regret = "" if grade is Grade.BEST else format_regret(totals.regret, review.goal)
        rows.append((grade, f"{totals.judged_moves:,}", format_share(share), regret))
    return rows


def phase_table(review: Review) -> Rows:
    rows: Rows = [("Largest tile", "Moves", "Best", "Regret", "Luck")]
    for index, (largest_tile, totals) in enumerate(phases(review)):
        rows.append(
            (
                f"up to {largest_tile}" if index == 0 else str(largest_tile),
                f"{totals.judged_moves:,}",
                format_share(totals.best_share),
                format_regret(totals.regret, review.goal),
                format_luck(totals.luck, review.goal),
            )
        )
    return rows


def batch_table(games: Sequence[tuple[str, Summary]]) -> Rows:
    """One row per game, then the means of each board that has several games."""
    rows: Rows = [("Game", "Board", "Moves", "Score", "Luck", "Regret", "Best", "Source")]
    for name, game in games:
        rows.append(_batch_row(printable(name) + ("" if game.is_finished else " *"), [game]))
    for group in by_board([game for _, game in games]).values():
        if len(group) > 1:
            rows.append(_batch_row(f"mean of {len(group):,}", group))
    return rows


def batch_notes(games: Sequence[tuple[str, Summary]]) -> list[str]:
    summaries = [game for _, game in games]
    notes = [] if all(game.is_finished for game in summaries) else ["* unfinished"]
    if goal := summaries[0].goal:
        notes.append(f"Luck and regret are in the chance of {goal}.")
    unjudged_moves = sum(game.move_count - game.totals.judged_moves for game in summaries)
    source = least_certain(game.totals.source for game in summaries)
    return notes + _caveats(unjudged_moves, source)


def _batch_row(name: str, games: Sequence[Summary]) -> tuple[str, ...]:
    goal = games[0].goal
    judged_moves = sum(game.totals.judged_moves for game in games)
    best_moves = sum(game.totals.best_moves for game in games)
    return (
        name,
        str(games[0].board),
        f"{fmean(game.move_count for game in games):,.0f}",
        f"{fmean(game.score for game in games):,.0f}",
        format_luck(mean([game.totals.luck for game in games]), goal),
        format_regret(mean([game.totals.regret for game in games]), goal),
        format_share(best_moves / judged_moves if judged_moves else None),
        least_certain(game.totals.source for game in games),
    )
