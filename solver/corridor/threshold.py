"""Finds the highest threshold of surprisal whose corridor fits a budget, by trying lower ones.

A forward pass bounds a table's size, and costs a fraction of the build. Small budgets get the
highest threshold that fits. Large ones extrapolate from trials a twentieth of their size.
"""

import itertools
import math
from collections.abc import Callable, Iterator

from tui2048.solver.corridor.surprisal import MAX_DECISIONS
from tui2048.solver.corridor.units import GROWTH_PER_BIT, STEPS_PER_BIT

KEEP_ALL = 255 * (MAX_DECISIONS + 1)
"""A threshold that no surprisal exceeds."""

_FIRST_TRIAL = 8 * STEPS_PER_BIT
_TRIAL_STEP = 2 * STEPS_PER_BIT
_LAST_TRIAL = 128 * STEPS_PER_BIT
EXACT_SEARCH_LIMIT = 100e6
_MOST_EXTRAPOLATION = 20

SizeAt = Callable[[int], float]
"""The bytes of the table at a threshold; infinite once they are known to pass the budget."""


def thresholds_to_try(budget: int, size_at: SizeAt, may_hold_all: bool = False) -> Iterator[int]:
    """The best guess, then ever lower ones. A larger budget never starts lower."""
    if may_hold_all:
        yield KEEP_ALL
    yield from range(_first_guess(budget, size_at), -1, -STEPS_PER_BIT)


def _first_guess(budget: int, size_at: SizeAt) -> int:
    guess = 0
    trials = [0, *range(_FIRST_TRIAL, _LAST_TRIAL, _TRIAL_STEP), KEEP_ALL]
    for below, threshold in itertools.pairwise(trials):
        size = size_at(threshold)
        if size > budget:
            return max(guess, _highest_between(below, threshold, budget, size_at))
        guess = max(guess, threshold)
        if size >= EXACT_SEARCH_LIMIT:
            extra_steps = STEPS_PER_BIT * math.log(
                min(budget / size, _MOST_EXTRAPOLATION), GROWTH_PER_BIT
            )
            guess = min(max(guess, threshold + int(extra_steps)), KEEP_ALL)
            if size * _MOST_EXTRAPOLATION >= budget:
                break
    return guess


def _highest_between(fits: int, too_high: int, budget: int, size_at: SizeAt) -> int:
    while too_high - fits > 1:
        middle = (fits + too_high) // 2
        fits, too_high = (middle, too_high) if size_at(middle) <= budget else (fits, middle)
    return fits
