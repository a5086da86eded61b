"""Compares the best move with another, and picks the cause of the gap."""

import math
from collections.abc import Sequence
from dataclasses import replace

from tui2048.review.certainty import is_unknown, known_regret, sure_regret
from tui2048.review.why import sentences
from tui2048.review.why.causes import (
    CAUSE_SHARE,
    Branch,
    depth_of_endings,
    depth_of_setbacks,
    least_setback,
)
from tui2048.review.why.explanation import Cause, Comparison, NewTile
from tui2048.review.why.lines import CriticalLine, critical_tiles, worst_line
from tui2048.review.why.sentences import Case
from tui2048.solver.advice.advice import Advice, Advisor
from tui2048.solver.rules.board import Position
from tui2048.solver.tables.source import Source

_LONGEST_PREFIX = 1
"""More steps than this before the critical one are too many for a sentence."""


def compare(
    advisor: Advisor, position: Position, advice: Advice, best: Branch, other: Branch
) -> Comparison:
    gap = known_regret(advice, other.outlook.move)
    case = Case(position, advisor.goal, best, other, gap, least_setback(advice.value, gap.number))
    if other.outlook.move in advice.best_moves:
        return _comparison(case, Cause.TIE, None, sentences.tie(case))
    if is_unknown(advice, other.outlook.move):
        return _comparison(case, Cause.NONE, None, sentences.unknown(case))
    if not sure_regret(advice, other.outlook.move):
        return _comparison(case, Cause.NONE, None, sentences.too_close(case))
    endings = depth_of_endings(best, other, gap.number)
    if gap.source is Source.BOUND or not (best.outlook.is_whole and other.outlook.is_whole):
        return _beyond_table(case, endings)
    setbacks = depth_of_setbacks(best, other, gap.number, case.least_loss)
    worst = None if setbacks is None else worst_line(advisor, other, setbacks, case.least_loss)
    if best.outlook.afterstate.has_made(case.goal):
        return _comparison(case, Cause.GOAL, worst, sentences.goal_made(case))
    ending = None if endings is None else worst_line(advisor, other, endings, 0.0, must_end=True)
    for candidate in filter(None, (worst, ending)):
        tiles = critical_tiles(candidate, case.least_loss)
        if _is_one_cause(case, candidate, tiles):
            return _comparison(case, Cause.LINE, candidate, sentences.line(case, candidate, tiles))
    if endings is not None:
        comparison = _comparison(case, Cause.RISK, ending, sentences.risk(case, endings))
        return replace(comparison, risk_moves=endings)
    if setbacks is not None:
        return _comparison(case, Cause.SETBACKS, worst, sentences.setbacks(case, setbacks, worst))
    return _comparison(case, Cause.NONE, None, sentences.no_cause(case))


def _beyond_table(case: Case, endings: int | None) -> Comparison:
    """The tiles that a table lacks are the worst ones, so only the game's end can be a cause."""
    if case.best.outlook.afterstate.has_made(case.goal):
        return _comparison(case, Cause.GOAL, None, sentences.goal_made(case))
    if endings is not None and case.best.outlook.risk[endings].source is not Source.BOUND:
        said = (sentences.gap(case), sentences.risk(case, endings)[0])
        return replace(_comparison(case, Cause.RISK, None, said), risk_moves=endings)
    return _comparison(case, Cause.NONE, None, sentences.beyond_table(case))


def _is_one_cause(case: Case, worst: CriticalLine, tiles: Sequence[NewTile]) -> bool:
    """Whether these tiles are a cause, less the losses of half their size after the best move."""
    if len(worst.prefix) > _LONGEST_PREFIX:
        return False
    loss = worst.reach * math.fsum(tile.chance * tile.loss.number for tile in tiles)
    half = min(tile.loss.number for tile in tiles) / 2
    return (
        loss - case.best.loss_to_setbacks(len(worst.prefix), half) >= CAUSE_SHARE * case.gap.number
    )


def _comparison(
    case: Case, cause: Cause, worst: CriticalLine | None, said: tuple[str, ...]
) -> Comparison:
    line = worst.line if worst else None
    return Comparison(case.best.outlook, case.other.outlook, case.gap, cause, line, said)
