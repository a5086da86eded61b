"""A verdict as JSON and CSV. The fields are a stable interface: see docs/verdict.md."""

from tui2048.review.verdict.losses import Losses
from tui2048.review.verdict.verdict import Verdict

VERDICT_COLUMNS = (
    "accuracy",
    "longest_run",
    "level",
    "level_low",
    "level_high",
    "band",
    "weakest_phase",
)
PLAYER_COLUMNS = ("board", "goal", "source", "games", "judged_moves", *VERDICT_COLUMNS)


def verdict_fields(verdict: Verdict) -> dict[str, object]:
    level = verdict.level
    return {
        "accuracy": verdict.accuracy and verdict.accuracy.number,
        "longest_run": verdict.longest_run if verdict.games else None,
        "level": level and level.mean_score.number,
        "level_low": level and level.low.number,
        "level_high": level and level.high.number,
        "band": level and level.band,
        "weakest_phase": verdict.weakest_phase,
    }


def loss_fields(verdict: Verdict) -> dict[str, object]:
    """For JSON only."""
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
    return player_row(verdict) | loss_fields(verdict)


def _loss_objects(key_name: str, losses: Losses) -> list[dict[str, object]]:
    return [
        {key_name: key, "moves": loss.moves, "regret": loss.regret.number}
        for key, loss in losses.items()
    ]
