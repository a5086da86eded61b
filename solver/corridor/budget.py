"""Finds the highest threshold of surprisal whose corridor fits a budget, by trying lower ones.

A forward pass bounds a table's size, and costs a fraction of the build. Small budgets get the
highest threshold that fits. Large ones extrapolate from trials a twentieth of their size.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator

from tui2048.db.tables.sections import empty_section
from tui2048.solver.corridor.surprisal import MAX_DECISIONS, STEPS_PER_BIT
from tui2048.solver.passes.engine import Engine
from tui2048.solver.passes.filters import Filter
from tui2048.solver.passes.forward import FoundAge, forward
from tui2048.solver.tables.spec import SpawnRule, TableSpec

KEEP_ALL = 255 * (MAX_DECISIONS + 1)
"""A threshold that no surprisal exceeds."""

_FIRST_TRIAL = 8 * STEPS_PER_BIT
_TRIAL_STEP = 2 * STEPS_PER_BIT
_LAST_TRIAL = 128 * STEPS_PER_BIT
_EXTRAPOLATE_FROM_BYTES = 100e6
_MOST_EXTRAPOLATION = 20
_GROWTH_PER_BIT = 1.4
"""The most that a bit was seen to add on 4x3. Small trials' own slope would overshoot."""

_MANIFEST_BYTES = 1200
_BYTES_PER_AGE = 400  # Three index rows, statistics, and the headers of a first shard.
_MOVE_BITS = 2.4  # A state needs two bits at most, and the ribbon's slack.

SizeAt = Callable[[int], float]
"""The bytes of the table at a threshold; infinite once they are known to pass the budget."""


def thresholds_to_try(budget: int, size_at: SizeAt, may_hold_all: bool = False) -> Iterator[int]:
    """Yields the best guess, then ever lower ones. A larger budget never starts lower."""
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
        if size >= _EXTRAPOLATE_FROM_BYTES:
            extra_steps = STEPS_PER_BIT * math.log(
                min(budget / size, _MOST_EXTRAPOLATION), _GROWTH_PER_BIT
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


def _age_bytes(spec: TableSpec, found: FoundAge) -> float:
    """An upper bound on what the age takes in the finished table."""
    score_bits = spec.board.cells + 4 + (spec.spawn is SpawnRule.BEST)
    value_bits = (1 if spec.goal else score_bits) + spec.fraction_bits + 0.1
    bits = found.keys.bits + value_bits * found.afterstates + _MOVE_BITS * found.states
    manifest = _MANIFEST_BYTES if found.age == spec.first_age else 0
    return bits / 8 + _BYTES_PER_AGE + manifest


def within_budget(
    spec: TableSpec, ages: Iterable[FoundAge], used: float
) -> Iterator[tuple[FoundAge, float]]:
    """Yields each age with the bytes used so far, which are infinite once over the budget."""
    for found in ages:
        used += _age_bytes(spec, found)
        if spec.budget and used > spec.budget:
            yield found, math.inf
            return
        yield found, used


def trial_size(engine: Engine, prune: Filter, on_age: Callable[[FoundAge], None]) -> float:
    ages = forward(engine, engine.spec.first_age, lambda _: empty_section(), prune)
    size = 0.0
    for found, used in within_budget(engine.spec, ages, 0.0):
        on_age(found)
        size = used
    return size
