"""Where a verdict's regret arose, as the cells of tables. The headings come first."""

from collections.abc import Callable

from tui2048.review.verdict.losses import Losses
from tui2048.review.verdict.verdict import Verdict
from tui2048.review.verdict.wording import pace_name, phase_name, share_of_regret
from tui2048.solver.advice.value import Value
from tui2048.text.phrases import Rows
from tui2048.text.values import format_regret_per_move


def phase_rows(verdict: Verdict) -> Rows:
    return _rows("Phase", verdict.by_phase, lambda tile: phase_name(verdict.board, tile), verdict)


def pace_rows(verdict: Verdict) -> Rows:
    """Empty if no judged move has a time."""
    return _rows("Thinking time", verdict.by_pace, pace_name, verdict)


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
