"""Widens or narrows a corridor during the forward pass, so that it fills its budget."""

import math

import numpy as np

from tui2048.db.support.bits import Floats
from tui2048.solver.corridor.threshold import EXACT_SEARCH_LIMIT
from tui2048.solver.corridor.units import GROWTH_PER_BIT, STEPS_PER_BIT
from tui2048.solver.tables.spec import TableSpec

_AIM = 0.985
"""Of the budget. The rest is for the last ages, when it is too late to steer."""
_TRUST_IN_GUESS = 0.05
"""The first threshold is taken to be right, with the weight of this share of a table."""
_LEAST_BITS, _MOST_BITS = -6, 2


def can_steer(spec: TableSpec) -> bool:
    """A small budget needs no guess, and only whole games have a known spread over the ages."""
    return (spec.budget or 0) > EXACT_SEARCH_LIMIT and not (spec.goal or spec.max_age)


class Steering:
    """Starts from a guess at the threshold, and stays there unless it `is_on`."""

    def __init__(self, spec: TableSpec, guess: int, spread: Floats, *, is_on: bool) -> None:
        """`spread` is the expected size of each age, in any unit."""
        self.is_on = is_on
        self._budget, self._spread = spec.budget or 0, spread
        self._guess = self._threshold = guess
        self._unsteered = 0.0  # What the ages so far would have taken at the guess.

    def threshold(self) -> int:
        return self._threshold

    @property
    def state(self) -> Floats:
        return np.array([self._threshold, self._unsteered])

    def restore(self, state: Floats) -> None:
        self._threshold, self._unsteered = int(state[0]), float(state[1])

    def adjust(self, age: int, size: float, used: float) -> None:
        """After an age that took `size` bytes, and brought the table to `used`."""
        if not self.is_on:
            return
        extra_bits = (self._threshold - self._guess) / STEPS_PER_BIT
        self._unsteered += size / GROWTH_PER_BIT**extra_bits
        total, ahead = self._spread.sum(), self._spread[age // 2 + 1 :].sum()
        scale = (self._unsteered + _TRUST_IN_GUESS * self._budget) / (
            total - ahead + _TRUST_IN_GUESS * total
        )
        room = max(_AIM * self._budget - used, 1.0)
        bits = math.log(room / max(scale * ahead, 1.0), GROWTH_PER_BIT)
        steps = round(STEPS_PER_BIT * min(max(bits, _LEAST_BITS), _MOST_BITS))
        self._threshold = max(self._guess + steps, 0)
