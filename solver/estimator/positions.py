"""Seeded spawns, and the positions that practice games start from."""

import numpy as np

from tui2048.db.support.bits import Words, popcount, shift_right, wrapping_product
from tui2048.db.support.jit import inline, subroutine
from tui2048.solver.rules.board import FOUR_CHANCE
from tui2048.solver.rules.moves import Rules, empty_cells, slide_all, with_spawn
from tui2048.solver.rules.symmetry import Shape

_MULTIPLIER = 6364136223846793005
_FOURS_PER_MILLION = round(FOUR_CHANCE * 1_000_000)


def new_rng(*seed: int) -> Words:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64).view(np.int64) | 1


@inline
def sample(rng: Words, limit: int) -> int:
    """A number below `limit`, from the top of a 64-bit multiplicative generator."""
    rng[0] = wrapping_product(rng[0], _MULTIPLIER)
    return shift_right(int(rng[0]), 33) * limit >> 31


@inline
def _sample_cell(rules: Rules, rng: Words, packed: int) -> int:
    """An empty cell, by its place among the empty cells."""
    return sample(rng, popcount(empty_cells(rules, packed)))


@inline
def sample_spawn(rules: Rules, rng: Words, afterstate: int) -> int:
    """A spawn, numbered as `with_spawn` takes it."""
    cell = _sample_cell(rules, rng, afterstate)
    return 2 * cell + (sample(rng, 1_000_000) < _FOURS_PER_MILLION)


@inline
def with_random_spawn(rules: Rules, rng: Words, afterstate: int) -> int:
    return with_spawn(rules, afterstate, sample_spawn(rules, rng, afterstate))


@subroutine
def tidy_afterstate(shape: Shape, rng: Words, age: int) -> int:
    """About this age in distinct tiles of 8 or more, winding from a corner by rows or columns."""
    by_rows = sample(rng, 2) == 0
    length = shape.width if by_rows else shape.height
    afterstate = placed = 0
    for exponent in range(15, 2, -1):
        if age >> exponent & 1 and placed < shape.width * shape.height - 1:
            line, step = divmod(placed, length)
            step = length - 1 - step if line & 1 else step
            afterstate |= exponent << (16 * line + 4 * step if by_rows else 16 * step + 4 * line)
            placed += 1
    return afterstate or 1


@subroutine
def scattered_afterstate(rules: Rules, rng: Words, largest: int) -> int:
    """A tile of this exponent and lesser ones, some repeated, in random cells."""
    afterstate = 0
    cells = popcount(rules.cells)
    for _ in range(cells // 2 + sample(rng, cells // 2)):
        with_two = with_spawn(rules, afterstate, 2 * _sample_cell(rules, rng, afterstate))
        afterstate |= largest * (with_two - afterstate)
        largest = largest - sample(rng, 4) if largest > 3 else 1 + sample(rng, 3)
    return afterstate


@subroutine
def after_random_moves(rules: Rules, rng: Words, afterstate: int, moves: int) -> int:
    """The afterstate some random moves later, stopping short of the end of the game."""
    for _ in range(moves):
        state = with_random_spawn(rules, rng, afterstate)
        slid = slide_all(rules, state)[0][sample(rng, 4)]
        if slid != state:
            afterstate = slid
    return afterstate


@subroutine
def practice_afterstate(shape: Shape, rules: Rules, rng: Words) -> int:
    """An opening, or a tidy, disturbed or scattered afterstate of any phase of a game."""
    kind = sample(rng, 8)
    cells = shape.width * shape.height
    if kind == 0:
        return with_random_spawn(rules, rng, 0)
    # Few games pass a tile of 2 ** cells, so most practice goes into reaching it.
    phase = sample(rng, 16)
    top = cells + (phase >= 12) + (phase == 15)
    if kind <= 2:
        return scattered_afterstate(rules, rng, max(1, top - 1 - sample(rng, cells // 2)))
    tidy = tidy_afterstate(shape, rng, sample(rng, 1 << top))
    return after_random_moves(rules, rng, tidy, sample(rng, 24) if kind <= 4 else 0)
