"""A review's figures and phrases, so that the text, the page and the screens say the same."""

from collections.abc import Sequence
from statistics import fmean

from tui2048.game.verdict import Grade, least_certain
from tui2048.review.review import Moment, Review, ReviewedMove
from tui2048.review.summary import Summary, by_board, stages
from tui2048.solver.rules.board import Move
from tui2048.solver.tables.source import Source
from tui2048.text import format_gap, format_value, printable

NO_VALUE = "–"
_SOURCE_NOTES = {
    Source.EXACT: "",
    Source.BOUND: "≥ marks a partial table's bound. Regret and luck compare bounds, so are ≈.",
    Source.ESTIMATE: "≈ marks an estimate, and ≥ a lower bound. The grades rest on estimates.",
}

Table = list[tuple[str, ...]]
"""Rows of cells, the headings first."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def format_share(share: float | None) -> str:
    return NO_VALUE if share is None else f"{share:.1%}"


def format_regret(regret: float, goal: int | None, source: Source) -> str:
    return format_gap(regret, goal, source, decimals=_decimals(regret))


def format_regret_per_move(rate: float, goal: int | None, source: Source) -> str:
    return format_gap(rate, goal, source, decimals=2)


def format_luck(luck: float, goal: int | None, source: Source) -> str:
    return format_gap(luck, goal, source, signed=True, decimals=_decimals(luck))


def _decimals(gap: float) -> int:
    # Most of a good player's regrets are under a point.
    return 2 if 0 < abs(gap) < 1 else 1


def format_expected(moment: Moment, goal: int | None) -> str:
    if moment.advice is None or moment.expected is None:
        return NO_VALUE
    return format_value(moment.expected, goal, moment.advice.source)


def options(review: Review, index: int) -> list[tuple[Move, str, str]]:
    """Each legal move of a moment, the best first: its value, and "played", "best" or both."""
    advice = review.moments[index].advice
    if advice is None:
        return []
    played = [turn.move for turn in review.record.turns[index : index + 1]]
    roles = (("played", played), ("best", advice.best_moves))
    return [
        (
            move,
            format_value(value, review.goal, advice.sources[move]),
            " ".join(role for role, moves in roles if move in moves),
        )
        for move, value in sorted(advice.values.items(), key=lambda item: -item[1])
    ]


def chart_title(goal: int | None) -> str:
    return "Expected final score" if goal is None else f"Chance of {goal}"


def headline(review: Review) -> str:
    facts = [str(review.board), counted(len(review.record.turns), "move")]
    facts += [f"score {review.score:,}", f"largest tile {review.largest_tile}"]
    return " · ".join([*facts, *([] if review.is_finished else ["unfinished"]), review.source])


def ledger(review: Review) -> list[tuple[str, str]]:
    """Labels and figures: the first three add up to the last."""
    goal, source = review.goal, review.source
    if goal is None:
        first = "Expected at the start"
        last = "Final score" if review.is_finished else "Expected from here"
    else:
        first = f"Chance of {goal} at the start"
        last = "Chance at the end" if review.is_finished else "Chance from here"
    is_final_score = goal is None and review.is_finished
    return [
        (first, format_expected(review.moments[0], goal)),
        ("Luck", format_luck(review.total_luck, goal, source)),
        ("Regret", format_luck(-review.total_regret, goal, source)),
        (
            last,
            f"{review.score:,}" if is_final_score else format_expected(review.moments[-1], goal),
        ),
    ]


def remarks(review: Review) -> list[str]:
    """Sentences on what decided the game, and on how far the figures can be trusted."""
    goal, said = review.goal, []
    if review.moves:
        luckiest = max(review.moves, key=lambda move: move.luck)
        unluckiest = min(review.moves, key=lambda move: move.luck)
        said.append(
            f"Luckiest spawn: move {luckiest.number}, "
            f"{format_luck(luckiest.luck, goal, luckiest.source)}. "
            f"Unluckiest: move {unluckiest.number}, "
            f"{format_luck(unluckiest.luck, goal, unluckiest.source)}."
        )
    if goal is not None and review.largest_tile >= goal:
        made = next(
            n for n, moment in enumerate(review.moments) if max(moment.position.tiles) >= goal
        )
        said.append(f"{goal} was made by move {made}; every later move counts as best.")
    return said + _caveats(len(review.record.turns) - len(review.moves), review.source)


def _caveats(unjudged: int, source: Source) -> list[str]:
    left_out = f"The totals leave out {counted(unjudged, 'move')} that no table has values for."
    return [note for note in (left_out if unjudged else "", _SOURCE_NOTES[source]) if note]


def verdict_line(move: ReviewedMove, goal: int | None) -> str:
    return f"{move.grade}, regret {format_regret(move.regret, goal, move.source)}"


def grade_table(review: Review) -> Table:
    rows: Table = [("Grade", "Moves", "Share", "Regret")]
    for grade, count in review.grade_counts.items():
        # What a tie for best costs is below the table's precision, so it is not shown.
        regret = sum(move.regret for move in review.moves if move.grade is grade)
        cost = "" if grade is Grade.BEST else format_regret(regret, review.goal, review.source)
        rows.append((grade, f"{count:,}", format_share(count / max(1, len(review.moves))), cost))
    return rows


def stage_table(review: Review) -> Table:
    rows: Table = [("Largest tile", "Moves", "Best", "Regret", "Luck")]
    for index, stage in enumerate(stages(review)):
        rows.append(
            (
                f"up to {stage.largest_tile}" if index == 0 else str(stage.largest_tile),
                f"{stage.moves:,}",
                format_share(stage.best_share),
                format_regret(stage.regret, review.goal, stage.source),
                format_luck(stage.luck, review.goal, stage.source),
            )
        )
    return rows


def batch_table(games: Sequence[tuple[str, Summary]]) -> Table:
    """A row a game, then the means of each board that has several."""
    rows: Table = [("Game", "Board", "Moves", "Score", "Luck", "Regret", "Best", "Source")]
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
    unjudged = sum(game.moves - game.judged_moves for game in summaries)
    return notes + _caveats(unjudged, least_certain(game.source for game in summaries))


def _batch_row(name: str, games: Sequence[Summary]) -> tuple[str, ...]:
    goal, source = games[0].goal, least_certain(game.source for game in games)
    judged = sum(game.judged_moves for game in games)
    best = sum(game.grade_counts[Grade.BEST] for game in games)
    return (
        name,
        str(games[0].board),
        f"{fmean(game.moves for game in games):,.0f}",
        f"{fmean(game.score for game in games):,.0f}",
        format_luck(fmean(game.total_luck for game in games), goal, source),
        format_regret(fmean(game.total_regret for game in games), goal, source),
        format_share(best / judged if judged else None),
        source,
    )
