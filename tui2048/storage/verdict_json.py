"""The verdict on one game, as part of its cached review."""

from typing import Any

from tui2048.review.verdict.level import Evidence
from tui2048.review.verdict.losses import Loss, Losses
from tui2048.review.verdict.verdict import Verdict
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source


def verdict_to_json(verdict: Verdict) -> dict[str, object]:
    return {
        "accuracy": verdict.accuracy and verdict.accuracy.number,
        "longest_run": verdict.longest_run,
        "by_phase": _losses_to_json(verdict.by_phase),
        "by_pace": _losses_to_json(verdict.by_pace),
        "evidence": verdict.evidence._asdict(),
    }


def verdict_from_json(fields: Any, board: Board, goal: int | None, source: Source) -> Verdict:
    fit = fields["accuracy"]
    moves, *sums = Evidence(**fields["evidence"])
    return Verdict(
        board=board,
        goal=goal,
        games=0 if fit is None else 1,
        accuracy=None if fit is None else Value.difference(float(fit), source),
        longest_run=int(fields["longest_run"]),
        by_phase=_losses_from_json(fields["by_phase"]),
        by_pace=_losses_from_json(fields["by_pace"]),
        evidence=Evidence(int(moves), *map(float, sums)),
    )


def _losses_to_json(losses: Losses) -> list[list[object]]:
    return [
        [key, loss.moves, loss.regret.number, loss.regret.source] for key, loss in losses.items()
    ]


def _losses_from_json(rows: Any) -> Losses:
    return {
        int(key): Loss(int(moves), Value(float(regret), Source(source)))
        for key, moves, regret, source in rows
    }
