"""Scales an expert's margins, on states that it did not learn from."""

import numpy as np

from scripts.estimator.samples import Samples
from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import kernel
from tui2048.solver.estimator.model import EXPERTS, Estimator, Expert
from tui2048.solver.estimator.search import (
    FULL_SEARCH,
    Effort,
    SearchTree,
    estimate_moves,
    new_search_tree,
)
from tui2048.solver.rules.moves import Rules, rules_for

COVERAGE = 0.95
"""The share of regrets that are within their margin of the truth."""
_ROUNDING = 0.01
"""The error of true values stored as float32. It must not count against a margin of almost 0."""


def estimate_all(
    estimator: Estimator, states: Words, effort: Effort = FULL_SEARCH
) -> tuple[Floats, Floats]:
    """Four values and four margins for each state."""
    values, margins = np.empty((2, len(states), 4))
    rules = rules_for(estimator.board)
    _estimate_all(estimator, rules, states, effort, new_search_tree(), values, margins)
    return values, margins


@kernel
def _estimate_all(
    estimator: Estimator,
    rules: Rules,
    states: Words,
    effort: Effort,
    tree: SearchTree,
    values: Floats,
    margins: Floats,
) -> None:
    for row, state in enumerate(states):
        estimate_moves(estimator, rules, state, effort, tree, values[row], margins[row])


def calibrated(expert: Expert, samples: Samples) -> Expert:
    """The expert with margins that cover regrets. Two moves' margins add as independent errors."""
    alone = Estimator((expert._replace(margin_scale=1.0),) * EXPERTS)
    values, margins = estimate_all(alone, samples.states)
    best = values.argmax(axis=1, keepdims=True)
    errors = values - samples.values
    regret_errors = np.abs(errors - np.take_along_axis(errors, best, axis=1)) - _ROUNDING
    regret_margins = np.hypot(margins, np.take_along_axis(margins, best, axis=1))
    is_judged = (samples.values >= 0) & (np.arange(4) != best) & (regret_margins > 0)
    ratios = regret_errors[is_judged] / regret_margins[is_judged]
    scale = float(np.nanquantile(ratios, COVERAGE)) if len(ratios) else 1.0
    return expert._replace(margin_scale=max(scale, 1e-3))
