"""Sets the best move beside another: settles on a cause, and has it put into words."""

from tui2048.review.why import sentences
from tui2048.review.why.causes import (
    MOST,
    Branch,
    depth_of_endings,
    depth_of_setbacks,
    least_setback,
)
from tui2048.review.why.explanation import Cause, Comparison
from tui2048.review.why.lines import Harm, worst_line
from tui2048.review.why.sentences import Case
from tui2048.solver.advice.advice import Advice, Advisor
from tui2048.solver.rules.board import Position

_LONGEST_LEAD = 2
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
    if harm and len(harm.lead) <= _LONGEST_LEAD:
        blows = sentences.blows_of(case, harm)
        if harm.reach * sum(tile.chance * tile.loss.number for tile in blows) >= MOST * gap.number:
            return _comparison(case, Cause.LINE, harm, sentences.line(case, harm, blows))
    if endings is not None:
        harm = worst_line(advisor, other, endings, 0.0, must_end=True)
        return _comparison(case, Cause.RISK, harm, sentences.risk(case, endings))
    if setbacks is not None:
        return _comparison(case, Cause.SETBACKS, harm, sentences.setbacks(case, setbacks))
    return _comparison(case, Cause.NONE, None, sentences.no_cause(case))


def _comparison(case: Case, cause: Cause, harm: Harm | None, said: tuple[str, ...]) -> Comparison:
    line = harm.line if harm else None
    return Comparison(case.best.outlook, case.other.outlook, case.gap, cause, line, said)
