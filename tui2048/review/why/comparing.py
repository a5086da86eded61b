"""Sets the best move beside another: settles on a cause, and has it put into words."""

from collections.abc import Sequence

from tui2048.review.why import sentences
from tui2048.review.why.causes import (
    MOST,
    Branch,
    depth_of_endings,
    depth_of_setbacks,
    least_setback,
)
from tui2048.review.why.explanation import Cause, Comparison, NewTile
from tui2048.review.why.lines import Harm, blows_of, worst_line
from tui2048.review.why.sentences import Case
from tui2048.solver.advice.advice import Advice, Advisor
from tui2048.solver.rules.board import Position

_LONGEST_LEAD = 1
"""More steps than this before the blow are too many for a sentence."""


def compare(
    advisor: Advisor, position: Position, advice: Advice, best: Branch, other: Branch
) -> Comparison:
    gap = advice.regret_of(other.outlook.move)
    case = Case(position, advisor.goal, best, other, gap, least_setback(advice.value, gap.number))
    if other.outlook.move in advice.best_moves:
        return _comparison(case, Cause.TIE, None, sentences.tie(case))
    setbacks = depth_of_setbacks(best, other, gap.number, case.least_loss)
    endings = depth_of_endings(best, other, gap.number)
    harm = None if setbacks is None else worst_line(advisor, other, setbacks, case.least_loss)
    if best.outlook.afterstate.has_made(case.goal):
        return _comparison(case, Cause.GOAL, harm, sentences.goal_made(case))
    ending = None if endings is None else worst_line(advisor, other, endings, 0.0, must_end=True)
    for candidate in filter(None, (harm, ending)):
        blows = blows_of(candidate, case.least_loss)
        if _is_one_cause(case, candidate, blows):
            return _comparison(case, Cause.LINE, candidate, sentences.line(case, candidate, blows))
    if endings is not None:
        return _comparison(case, Cause.RISK, ending, sentences.risk(case, endings))
    if setbacks is not None:
        return _comparison(case, Cause.SETBACKS, harm, sentences.setbacks(case, setbacks, harm))
    return _comparison(case, Cause.NONE, None, sentences.no_cause(case))


def _is_one_cause(case: Case, harm: Harm, blows: Sequence[NewTile]) -> bool:
    """Whether these tiles are a cause, net of all that hurts half as much after the best move."""
    if len(harm.lead) > _LONGEST_LEAD:
        return False
    loss = harm.reach * sum(tile.chance * tile.loss.number for tile in blows)
    half = min(tile.loss.number for tile in blows) / 2
    return loss - case.best.loss_to_setbacks(len(harm.lead), half) >= MOST * case.gap.number


def _comparison(case: Case, cause: Cause, harm: Harm | None, said: tuple[str, ...]) -> Comparison:
    line = harm.line if harm else None
    return Comparison(case.best.outlook, case.other.outlook, case.gap, cause, line, said)
