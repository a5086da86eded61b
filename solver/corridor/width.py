"""Finds how wide a corridor can be within a budget, by trying narrower ones.

A forward pass settles a table's size, near enough, and costs a fraction of the build. Small budgets
get the widest corridor that fits. Large ones extrapolate from trials a twentieth of their size.
"""

import itertools
import math
from collections.abc import Callable, Iterator

from tui2048.solver.corridor.surprise import MAX_DECISIONS, STEPS_A_BIT

EVERYTHING = 255 * (MAX_DECISIONS + 1)
"""A width that no surprise exceeds."""

_FIRST_RUNG = 8 * STEPS_A_BIT
_RUNG = 2 * STEPS_A_BIT
_LAST_RUNG = 128 * STEPS_A_BIT
_EXACT_SEARCH_LIMIT = 100e6
_LEAP = 20
_GROWTH_A_BIT = 1.4
"""The most that 4x3 has shown. Narrow trials grow more slowly, so their own slope overshoots."""

SizeAt = Callable[[int], float]
"""The bytes of the table at a width; infinite once they are known to pass the budget."""


def widths_to_try(budget: int, size_at: SizeAt, may_hold_all: bool = False) -> Iterator[int]:
    """The best guess, then ever narrower ones. A larger budget never starts narrower."""
    if may_hold_all:
        yield EVERYTHING
    yield from range(_first_guess(budget, size_at), -1, -STEPS_A_BIT)


def _first_guess(budget: int, size_at: SizeAt) -> int:
    guess = 0
    rungs = [0, *range(_FIRST_RUNG, _LAST_RUNG, _RUNG), EVERYTHING]
    for below, width in itertools.pairwise(rungs):
        size = size_at(width)
        if size > budget:
            return max(guess, _widest_between(below, width, budget, size_at))
        guess = max(guess, width)
        if size >= _EXACT_SEARCH_LIMIT:
            leap = STEPS_A_BIT * math.log(min(budget / size, _LEAP), _GROWTH_A_BIT)
            guess = min(max(guess, width + int(leap)), EVERYTHING)
            if size * _LEAP >= budget:
                break
    return guess


def _widest_between(fits: int, too_wide: int, budget: int, size_at: SizeAt) -> int:
    while too_wide - fits > 1:
        middle = (fits + too_wide) // 2
        fits, too_wide = (middle, too_wide) if size_at(middle) <= budget else (fits, middle)
    return fits
