"""A review's summary, as the cache of reviews stores it (see docs/reviewing.md)."""

from typing import Any

from tui2048.review.grades import Grade
from tui2048.review.judgement import Totals
from tui2048.review.summary import Summary
from tui2048.review.verdict.level import Evidence
from tui2048.review.verdict.losses import Loss, Losses
from tui2048.review.verdict.slips import GameSlips, Group, Likeness, Slip
from tui2048.review.verdict.verdict import Verdict
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board, Move, Position
from tui2048.solver.tables.source import Source


def summary_to_json(summary: Summary) -> dict[str, object]:
    totals = summary.totals
    return {
        "board": str(summary.board),
        "finished": summary.is_finished,
        "moves": summary.move_count,
        "moves_after_goal": summary.moves_after_goal,
        "unknown_moves": summary.unknown_moves,
        "score": summary.score,
        "largest_tile": summary.largest_tile,
        "start_value": summary.start_value,
        "end_value": summary.end_value,
        "judged_moves": totals.judged_moves,
        "source": totals.source,
        "total_regret": totals.regret.number,
        "regret_source": totals.regret.source,
        "total_luck": totals.luck.number,
        "luck_source": totals.luck.source,
        "margins": totals.margins,
        "squared_margins": totals.squared_margins,
        "grades": summary.grade_counts,
        "verdict": _verdict_to_json(summary.verdict),
    }


def summary_from_json(fields: Any, goal: int | None) -> Summary:
    """Raises one of `documents.MALFORMED`.

    Earlier releases stored only what the list of games shows, so the rest has defaults. Their
    stamp is stale, so the game is judged again.
    """
    board, source = Board.parse(fields["board"]), Source(fields["source"])
    grade_counts = {grade: int(fields.get("grades", {}).get(grade, 0)) for grade in Grade}

    def total(name: str) -> Value:
        unstated = Value.difference(float(fields[f"total_{name}"]), source)
        return Value(unstated.number, Source(fields.get(f"{name}_source", unstated.source)))

    def value(name: str) -> float | None:
        return None if fields.get(name) is None else float(fields[name])

    return Summary(
        board=board,
        goal=goal,
        is_finished=bool(fields["finished"]),
        move_count=int(fields["moves"]),
        moves_after_goal=int(fields.get("moves_after_goal", 0)),
        unknown_moves=int(fields.get("unknown_moves", 0)),
        score=int(fields["score"]),
        largest_tile=int(fields.get("largest_tile", 0)),
        start_value=value("start_value"),
        end_value=value("end_value"),
        totals=Totals(
            judged_moves=int(fields.get("judged_moves", fields["moves"])),
            best_moves=grade_counts[Grade.BEST],
            regret=total("regret"),
            luck=total("luck"),
            source=source,
            margins=float(fields.get("margins", 0)),
            squared_margins=float(fields.get("squared_margins", 0)),
        ),
        grade_counts=grade_counts,
        verdict=_verdict_from_json(fields.get("verdict"), board, goal, source),
    )


def _verdict_to_json(verdict: Verdict) -> dict[str, object]:
    return {
        "accuracy": verdict.accuracy and verdict.accuracy.number,
        "longest_run": verdict.longest_run,
        "by_phase": _losses_to_json(verdict.by_phase),
        "by_pace": _losses_to_json(verdict.by_pace),
        "evidence": verdict.evidence._asdict(),
        "slips": [
            [game.judged_moves, list(map(_group_to_json, game.groups))] for game in verdict.slips
        ],
    }


def _verdict_from_json(fields: Any, board: Board, goal: int | None, source: Source) -> Verdict:
    if not fields:  # The first release had no verdicts, so this is the verdict on no game.
        return Verdict(board, goal, 0, None, 0, {}, {}, Evidence(0, 0.0, 0.0, 0.0, 0.0, 0.0))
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
        slips=tuple(
            GameSlips(int(judged), tuple(map(_group_from_json, groups)))
            for judged, groups in fields.get("slips", ())
        ),
    )


def _group_to_json(group: Group) -> list[object]:
    slips = [
        [position.tiles, position.width, played, best, regret.number, regret.source, traits]
        for position, played, best, regret, traits in group.slips
    ]
    return [group.likeness, slips, group.avoided]


def _group_from_json(row: Any) -> Group:
    likeness, slips, avoided = row
    return Group(
        Likeness(*map(int, likeness)),
        tuple(map(_slip_from_json, slips)),
        tuple(map(int, avoided)),
    )


def _slip_from_json(row: Any) -> Slip:
    tiles, width, played, best, regret, source, traits = row
    position = Position(tuple(map(int, tiles)), int(width))
    cost = Value(float(regret), Source(source))
    return Slip(position, Move(played), Move(best), cost, int(traits))


def _losses_to_json(losses: Losses) -> list[list[object]]:
    return [
        [key, loss.moves, loss.regret.number, loss.regret.source] for key, loss in losses.items()
    ]


def _losses_from_json(rows: Any) -> Losses:
    return {
        int(key): Loss(int(moves), Value(float(regret), Source(source)))
        for key, moves, regret, source in rows
    }
