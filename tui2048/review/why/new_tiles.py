"""The new tiles that can follow a move, and what each is worth."""

import numpy as np

from tui2048.db.support.bits import Floats
from tui2048.game.rules import place, slide, spawns_in
from tui2048.review.judgement import expectation
from tui2048.review.why.explanation import NewTile
from tui2048.solver.advice.advice import Advice, Advisor, NoAdviceError
from tui2048.solver.advice.hints import Flags
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Move, Position
from tui2048.solver.tables.source import Source


def advice_with_values(advisor: Advisor, position: Position) -> Advice:
    advice = advisor.advise(position)
    if not advice.has_values:
        raise NoAdviceError("a moves-only table has no values, so it cannot say why")
    return advice


def played(position: Position, move: Move, goal: int | None) -> tuple[Position, int]:
    """The afterstate of a legal move, and the points that count towards its value."""
    slid = slide(position, move)
    assert slid is not None
    return slid.afterstate, 0 if goal else slid.points


def new_tiles(
    advisor: Advisor,
    afterstate: Position,
    baseline: Value,
    true_value: float | None,
    may_leave_out: bool = False,
) -> tuple[NewTile, ...]:
    """`baseline` is the best move's value, less the points scored on the way to this afterstate.

    Estimates are lifted to the afterstate's `true_value`, if that is given. A tile after
    which nothing is known raises NoAdviceError, or with `may_leave_out` is left out.
    """
    chances = dict(spawns_in(afterstate))
    positions, advices = [], []
    for spawn in list(chances):
        position = place(afterstate, spawn)
        try:
            advices.append(_advice_after(advisor, position))
            positions.append(position)
        except NoAdviceError:
            if not may_leave_out:
                raise
            del chances[spawn]
    values = [
        expectation(position, 0, advice, advisor.goal)
        for position, advice in zip(positions, advices, strict=True)
    ]
    if true_value is not None:
        values = _lifted(values, list(chances.values()), true_value)
    return tuple(
        NewTile(spawn, chances[spawn], position, value, baseline - value, advice.best)
        for spawn, position, value, advice in zip(chances, positions, values, advices, strict=True)
    )


def _advice_after(advisor: Advisor, position: Position) -> Advice:
    try:
        return advice_with_values(advisor, position)
    except NoAdviceError:
        raise NoAdviceError(
            f"to say why takes the value of {position}, which can follow; no table in use has it"
        ) from None


def _lifted(values: list[Value], chances: list[float], true_value: float) -> list[Value]:
    numbers = np.array([value.number for value in values])
    is_estimate = np.array([value.source is Source.ESTIMATE for value in values])
    numbers = lifted(numbers, np.array(chances), is_estimate, true_value)
    return [Value(float(new), old.source) for new, old in zip(numbers, values, strict=True)]


def lifted(values: Floats, chances: Floats, is_estimate: Flags, mean: float) -> Floats:
    """The values, with the estimates scaled so that all, weighted by chance, add up to `mean`.

    After a sweep, a move's value can be exact while the positions that follow are only estimated.
    The error that those estimates share would make every tile look like a loss, or like a gain.
    """
    estimated = float(chances[is_estimate] @ values[is_estimate])
    if estimated <= 0:
        return values
    known = float(chances @ values) - estimated
    return np.where(is_estimate, values * max(mean - known, 0.0) / estimated, values)
