"""Seeded random numbers and spawns, for kernels."""

import numpy as np

from tui2048.db.support.bits import Words, popcount, shift_right, wrapping_product
from tui2048.db.support.jit import inline
from tui2048.solver.rules.board import FOUR_CHANCE
from tui2048.solver.rules.moves import Rules, empty_cells, with_spawn

_MULTIPLIER = 6364136223846793005
_MILLION = 1_000_000


def new_rng(*seed: int) -> Words:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64).view(np.int64) | 1


@inline
def sample(rng: Words, limit: int) -> int:
    """A number below `limit`, from the top of a 64-bit multiplicative generator."""
    rng[0] = wrapping_product(rng[0], _MULTIPLIER)
    return shift_right(int(rng[0]), 33) * limit >> 31


@inline
def happens(rng: Words, chance: float) -> bool:
    return sample(rng, _MILLION) < chance * _MILLION


@inline
def with_random_spawn(rules: Rules, rng: Words, afterstate: int) -> int:
    cell = sample(rng, popcount(empty_cells(rules, afterstate)))
    return with_spawn(rules, afterstate, 2 * cell + happens(rng, FOUR_CHANCE))
