"""Compares the best move with another, names the facts on the board, and finds the gap's cause."""

import math
from collections.abc import Sequence
from typing import NamedTuple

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
from tui2048.review.why.future import WHOLE_LAYERS
from tui2048.review.why.lines import CriticalLine, critical_tiles, worst_line
from tui2048.review.why.naming import facts_to_name
from tui2048.review.why.sentences import CERTAIN, Case, Sentences
from tui2048.solver.advice.advice import Advice, Advisor
from tui2048.solver.rules.board import Position
from tui2048.solver.tables.source import Source

_LONGEST_PREFIX = 1
"""More steps than this before the critical one are too many for a sentence."""
_NEAR_CERTAIN = 0.9


class _Odds(NamedTuple):
    """What the values say of a gap."""

    cause: Cause
    sentences: Sentences
    worst: CriticalLine | None = None
    risk_moves: int | None = None
    ending: float = 0.0
    """The chance that the sentences give of the game's end."""


def compare(
    advisor: Advisor, position: Position, advice: Advice, best: Branch, other: Branch
) -> Comparison:
    move = other.outlook.move
    gap = known_regret(advice, move)
    needs_no_facts = (
        move in advice.best_moves
        or is_unknown(advice, move)
        or best.outlook.afterstate.has_made(advisor.goal)
    )
    facts = () if needs_no_facts else facts_to_name(position, best.outlook, other.outlook)
    least_loss = least_setback(advice.value, gap.number)
    case = Case(position, advisor.goal, best, other, gap, least_loss, facts)
    if move in advice.best_moves:
        odds = _Odds(Cause.TIE, sentences.tie(case))
    elif is_unknown(advice, move):
        odds = _Odds(Cause.NONE, sentences.unknown(case))
    elif not sure_regret(advice, move):
        odds = _Odds(Cause.NONE, sentences.too_close(case))
    else:
        odds = _odds_of_loss(advisor, case)
    odds = _with_death(case, odds)
    return Comparison(
        best=best.outlook,
        other=other.outlook,
        gap=gap,
        cause=odds.cause,
        line=odds.worst.line if odds.worst else None,
        sentences=(*sentences.facts(case), *odds.sentences),
        facts=facts,
        risk_moves=odds.risk_moves,
    )


def _with_death(case: Case, odds: _Odds) -> _Odds:
    """Add the first risk that is near certain, unless the sentences give one already."""
    risks = case.other.outlook.risk
    depths = [depth for depth, risk in enumerate(risks) if risk.number >= _NEAR_CERTAIN]
    is_said = odds.risk_moves in depths or odds.ending >= _NEAR_CERTAIN
    if not depths or is_said or case.other.outlook.afterstate.has_made(case.goal):
        return odds
    sure = (depth for depth in depths if depth < WHOLE_LAYERS and risks[depth].number > CERTAIN)
    depth = next(sure, depths[0])
    said = sentences.risk(case, depth)
    if odds.sentences == sentences.no_cause(case):  # The end is a punishment, cause or not.
        return odds._replace(sentences=(sentences.gap(case), *said), risk_moves=depth)
    return odds._replace(sentences=(*odds.sentences, *said), risk_moves=depth)


def _odds_of_loss(advisor: Advisor, case: Case) -> _Odds:
    best, other, gap = case.best, case.other, case.gap
    endings = depth_of_endings(best, other, gap.number)
    if gap.source is Source.BOUND or not (best.outlook.is_whole and other.outlook.is_whole):
        return _beyond_table(case, endings)
    setbacks = depth_of_setbacks(best, other, gap.number, case.least_loss)
    worst = None if setbacks is None else worst_line(advisor, other, setbacks, case.least_loss)
    if best.outlook.afterstate.has_made(case.goal):
        return _Odds(Cause.GOAL, sentences.goal_made(case), worst)
    ending = None if endings is None else worst_line(advisor, other, endings, 0.0, must_end=True)
    for candidate in filter(None, (worst, ending)):
        tiles = critical_tiles(candidate, case.least_loss)
        if _is_one_cause(case, candidate, tiles):
            if said := sentences.fatal_line(case, candidate, tiles):
                return _Odds(Cause.LINE, said, candidate, ending=candidate.chance_of(tiles))
            return _Odds(Cause.LINE, sentences.costly_line(case, candidate, tiles), candidate)
    if endings is not None:
        return _Odds(Cause.RISK, sentences.risk(case, endings), ending, endings)
    if setbacks is not None:
        return _Odds(Cause.SETBACKS, sentences.setbacks(case, setbacks), worst)
    return _Odds(Cause.NONE, sentences.no_cause(case))


def _beyond_table(case: Case, endings: int | None) -> _Odds:
    """The tiles that a table lacks are the worst ones, so only the game's end can be a cause."""
    if case.best.outlook.afterstate.has_made(case.goal):
        return _Odds(Cause.GOAL, sentences.goal_made(case))
    if endings is not None and case.best.outlook.risk[endings].source is not Source.BOUND:
        said = (sentences.gap(case), *sentences.risk(case, endings))
        return _Odds(Cause.RISK, said, None, endings)
    return _Odds(Cause.NONE, sentences.beyond_table(case))


def _is_one_cause(case: Case, worst: CriticalLine, tiles: Sequence[NewTile]) -> bool:
    """Whether these tiles are a cause, less the losses of half their size after the best move."""
    if len(worst.prefix) > _LONGEST_PREFIX:
        return False
    loss = worst.reach * math.fsum(tile.chance * tile.loss.number for tile in tiles)
    half = min(tile.loss.number for tile in tiles) / 2
    return (
        loss - case.best.loss_to_setbacks(len(worst.prefix), half) >= CAUSE_SHARE * case.gap.number
    )
