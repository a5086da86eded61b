"""Reviews and verdicts as JSON and CSV.

The fields are a stable interface: see docs/reviewing.md and docs/verdict.md.
"""

from collections.abc import Iterator

from tui2048.review.grades import Grade
from tui2048.review.review import Review
from tui2048.review.summary import Summary
from tui2048.review.verdict.habits import Habit
from tui2048.review.verdict.losses import Losses
from tui2048.review.verdict.verdict import Verdict
from tui2048.review.why.explanation import Explained
from tui2048.review.why.flat import why_fields
from tui2048.solver.tables.source import Source
from tui2048.text.terminal import printable

VERDICT_COLUMNS = (
    "accuracy",
    "longest_run",
    "level",
    "level_low",
    "level_high",
    "band",
    "weakest_phase",
)
PLAYER_COLUMNS = ("board", "goal", "source", "games", "judged_moves", *VERDICT_COLUMNS, "skill")
"""A new column goes last, here and in GAME_COLUMNS, so that the others keep their places."""


def verdict_fields(verdict: Verdict) -> dict[str, object]:
    skill, level = verdict.skill, verdict.level
    return {
        "skill": skill and skill.number,
        "accuracy": verdict.accuracy and verdict.accuracy.number,
        "longest_run": verdict.longest_run if verdict.games else None,
        "level": level and level.mean_score.number,
        "level_low": level and level.low.number,
        "level_high": level and level.high.number,
        "band": level and level.band,
        "weakest_phase": verdict.weakest_phase,
    }


def loss_fields(verdict: Verdict) -> dict[str, object]:
    """The regret by phase and by pace, which JSON has and CSV has not."""
    return {
        "by_phase": _loss_objects("tile", verdict.by_phase),
        "by_pace": _loss_objects("from_ms", verdict.by_pace),
    }


def player_row(verdict: Verdict) -> dict[str, object]:
    """The verdict on all the games of one board and goal."""
    return {
        "board": str(verdict.board),
        "goal": verdict.goal,
        "source": verdict.accuracy and verdict.accuracy.source,
        "games": verdict.games,
        "judged_moves": verdict.judged_moves,
        **verdict_fields(verdict),
    }


def player_document(verdict: Verdict) -> dict[str, object]:
    habits = list(map(_habit_object, verdict.habits))
    return player_row(verdict) | loss_fields(verdict) | {"habits": habits}


def _habit_object(habit: Habit) -> dict[str, object]:
    return {
        "name": habit.name,
        "sentence": habit.sentence,
        "moves": habit.moves,
        "regret": habit.regret.number,
        "trend": habit.trend,
        "examples": list(map(str, habit.examples)),
    }


def _loss_objects(key_name: str, losses: Losses) -> list[dict[str, object]]:
    return [
        {key_name: key, "moves": loss.moves, "regret": loss.regret.number}
        for key, loss in losses.items()
    ]


MOVE_COLUMNS = (
    "number",
    "position",
    "played",
    "best",
    "regret",
    "luck",
    "grade",
    "source",
    "score",
    "expected",
    "margin",
)
GAME_COLUMNS = (
    "file",
    "board",
    "goal",
    "source",
    "finished",
    "score",
    "largest_tile",
    "start_value",
    "end_value",
    "total_regret",
    "total_luck",
    "best_share",
    "moves",
    *Grade,
    "judged_moves",
    *VERDICT_COLUMNS,
    "total_regret_low",
    "total_regret_high",
    "skill",
)


def game_document(name: str, review: Review, why: Explained | None = None) -> dict[str, object]:
    summary = review.summary
    document = {
        **_game_fields(name, summary),
        **loss_fields(summary.verdict),
        "grades": review.grade_counts,
        "moves": list(move_rows(review)),
    }
    if why is not None:
        document["costliest"] = [
            {"number": number, "why": why_fields(explanation)}
            for number, explanation in why.items()
        ]
    return document


def game_row(name: str, summary: Summary) -> dict[str, object]:
    counts = {str(grade): count for grade, count in summary.grade_counts.items()}
    return {**_game_fields(_formula_safe(name), summary), "moves": summary.move_count, **counts}


def move_rows(review: Review) -> Iterator[dict[str, object]]:
    """One row per move played. A move that could not be judged has None for its judgement."""
    moments = review.moments
    for number, step in enumerate(review.steps, 1):
        moment, move = moments[number - 1], moments[number].move
        row: dict[str, object] = {
            "number": number,
            "position": str(moment.position),
            "played": step.played,
            "best": move and move.best,
            "regret": move and move.regret,
            "luck": move and move.luck,
            "grade": move and move.grade,
            "source": move and move.source,
            "score": moment.score,
            "expected": moment.expected,
            "margin": move and move.judgement.margin,
        }
        if moment.position.has_made(review.goal):  # No move or tile can unmake it.
            row |= {
                "best": step.played,
                "regret": 0.0,
                "luck": 0.0,
                "source": Source.EXACT,
                "margin": 0.0,
            }
        yield row


def _game_fields(name: str, summary: Summary) -> dict[str, object]:
    totals = None if summary.is_unjudged else summary.totals
    low, high = (totals and totals.regret_range) or (None, None)
    return {
        "file": name,
        "board": str(summary.board),
        "goal": summary.goal,
        "source": totals and totals.source,
        "finished": summary.is_finished,
        "score": summary.score,
        "largest_tile": summary.largest_tile,
        "start_value": summary.start_value,
        "end_value": summary.end_value,
        "total_regret": totals and totals.regret.number,
        "total_luck": totals and totals.luck.number,
        "best_share": summary.totals.best_share,
        "judged_moves": summary.totals.judged_moves,
        **verdict_fields(summary.verdict),
        "total_regret_low": low and low.number,
        "total_regret_high": high and high.number,
    }


def _formula_safe(text: str) -> str:
    """Keep a spreadsheet from running a file's name as a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
