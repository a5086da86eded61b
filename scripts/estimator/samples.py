"""States with the true values of their moves, and how often each is drawn for learning."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from harness.state_files import rows_of_ages
from tui2048.db.support.bits import Bytes, Floats, Words
from tui2048.db.support.errors import InputError
from tui2048.db.support.jit import inline, kernel
from tui2048.db.support.layers import Singles
from tui2048.solver.estimator.model import logit_of, stake_of, value_and_slope
from tui2048.solver.rules.board import FOUR_CHANCE, Board
from tui2048.solver.rules.moves import age_of, ages_of, tile_score

_FOURS_PER_HALF_AGE = FOUR_CHANCE / (1 + FOUR_CHANCE)
_LEAST_PRIORITY, _PRIORITY_SCALE = 0.04, 5.0
_OPENING_AGES = 40
"""Ages below this get the top priority: every game meets them, and they have few states."""


class Samples(NamedTuple):
    states: Words
    values: Singles
    """Four for each state: ILLEGAL, or NaN where it is not known."""

    def take(self, rows: Words) -> "Samples":
        return Samples(self.states.take(rows), self.values.take(rows, axis=0))

    def of_ages(self, ages: range) -> "Samples":
        """The samples of these ages. The states must be sorted by age."""
        rows = rows_of_ages(self.states, ages)
        return Samples(self.states[rows], self.values[rows])


def joined(parts: Sequence[Samples]) -> Samples:
    """The parts one after another, and so no longer sorted by age."""
    return Samples(
        np.concatenate([part.states for part in parts]),
        np.concatenate([part.values for part in parts]),
    )


def load_samples(states_path: Path, values_path: Path) -> Samples:
    try:
        states, values = np.load(states_path, "r"), np.load(values_path, "r")
    except (ValueError, EOFError) as error:
        raise InputError(f"samples are two .npy files: {error}") from error
    if (states.dtype, values.dtype, values.shape) != (np.int64, np.float32, (*states.shape, 4)):
        raise InputError(f"{values_path} does not hold four values for each of {states_path}")
    return Samples(states, values)


@inline
def _best_value(values: Singles) -> float:
    """The best of a state's move values, which is negative if none is known."""
    best = -1.0
    for value in values:
        best = value if value > best else best
    return best


@kernel
def _raise_ceilings(samples: Samples, ceilings: Floats) -> None:
    for row, state in enumerate(samples.states):
        half_age = min(age_of(state) >> 1, len(ceilings) - 1)
        prospect = _best_value(samples.values[row]) + tile_score(state)
        ceilings[half_age] = max(ceilings[half_age], prospect)


def find_ceilings(board: Board, samples: Samples) -> Floats:
    """Each age's highest prospect. Prospects are means of later ones, so ceilings never fall."""
    half_ages = np.arange(board.max_age // 2 + 1)
    ceilings = np.zeros(len(half_ages))
    for exponent in range(2, 16):  # A position with everything merged has this much already.
        ceilings += (2 * half_ages & 1 << exponent) * (exponent - 1)
    _raise_ceilings(samples, ceilings)
    # A 4 that spawns adds to the tile score without being scored, so prospects drift up.
    drift = 4 * _FOURS_PER_HALF_AGE * half_ages
    levels = np.maximum.accumulate(ceilings - drift)
    # The first ages have so few states that none, or not the best, may be among the samples.
    settled = min(ages_of(samples.states[:1]).sum() + _OPENING_AGES, board.max_age) // 2
    return np.asarray(np.maximum(levels, levels[settled]) + drift)


@kernel
def _prioritise(samples: Samples, ceilings: Floats, priorities: Bytes) -> None:
    for row, state in enumerate(samples.states):
        stake, value = stake_of(ceilings, state), _best_value(samples.values[row])
        spread = math.sqrt(value_and_slope(stake, logit_of(stake, value))[1] / (stake + 1))
        priority = min(max(_PRIORITY_SCALE * spread, _LEAST_PRIORITY), 1.0)
        priority = 1.0 if age_of(state) < _OPENING_AGES else priority
        priorities[row] = int(255 * priority) if value >= 0 else 0


class SamplePool:
    """Draws risky states more often than safe ones, since an error there costs more."""

    def __init__(self, samples: Samples, ceilings: Floats, rng: np.random.Generator) -> None:
        self._samples, self._rng = samples, rng
        self._priorities = np.empty(len(samples.states), np.uint8)
        _prioritise(samples, ceilings, self._priorities)
        self.mean_priority = float(self._priorities.sum()) / (255 * max(len(samples.states), 1))
        if not self.mean_priority:
            raise InputError("no sample has a known value")

    def draw(self, count: int) -> Samples:
        """Draws about `count` samples, with replacement."""
        return self._samples.take(self._draw_rows(count))

    def set_aside(self, count: int) -> Samples:
        """Draws about `count` samples, which are never drawn again."""
        rows = np.unique(self._draw_rows(count))
        self._priorities[rows] = 0
        return self._samples.take(rows)

    def _draw_rows(self, count: int) -> Words:
        rows = self._rng.integers(len(self._priorities), size=round(count / self.mean_priority))
        is_drawn = self._rng.integers(255, size=len(rows), dtype=np.uint8) < self._priorities[rows]
        drawn: Words = rows[is_drawn]
        return drawn
