"""Seeded spawns, and the positions that practice games start from."""

import numpy as np

from tui2048.db.support.bits import Words, popcount, shift_right, trailing_zeros, wrapping_product
from tui2048.db.support.jit import inline, subroutine
from tui2048.solver.estimator.network import Shape
from tui2048.solver.rules.board import FOUR_CHANCE
from tui2048.solver.rules.moves import Rules, empty_cells, slide_all

_MULTIPLIER = 6364136223846793005
_FOURS_IN_A_MILLION = round(FOUR_CHANCE * 1_000_000)


def new_dice(*seed: int) -> Words:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64).view(np.int64) | 1


@inline
def roll(dice: Words, sides: int) -> int:
    """A number below `sides`, from the top of a 64-bit multiplicative generator."""
    dice[0] = wrapping_product(dice[0], _MULTIPLIER)
    return shift_right(int(dice[0]), 33) * sides >> 31


@inline
def _random_empty_cell(rules: Rules, dice: Words, board: int) -> int:
    empty = empty_cells(rules, board)
    for _ in range(roll(dice, popcount(empty))):
        empty &= empty - 1
    return empty & -empty


@inline
def spawn(rules: Rules, dice: Words, afterstate: int) -> int:
    cell = _random_empty_cell(rules, dice, afterstate)
    return afterstate + (cell << (roll(dice, 1_000_000) < _FOURS_IN_A_MILLION))


@subroutine
def tidy_afterstate(shape: Shape, dice: Words, age: int) -> int:
    """About this age in distinct tiles of 8 or more, winding from a corner by rows or columns."""
    by_rows = roll(dice, 2) == 0
    length = shape.width if by_rows else shape.height
    board = placed = 0
    for exponent in range(15, 2, -1):
        if age >> exponent & 1 and placed < shape.width * shape.height - 1:
            line, step = divmod(placed, length)
            step = length - 1 - step if line & 1 else step
            board |= exponent << (16 * line + 4 * step if by_rows else 16 * step + 4 * line)
            placed += 1
    return board or 1


@subroutine
def scattered_afterstate(rules: Rules, dice: Words, largest: int) -> int:
    """A tile of this exponent and lesser ones, some repeated, in random cells."""
    board = 0
    cells = popcount(rules.cells)
    for _ in range(cells // 2 + roll(dice, cells // 2)):
        cell = _random_empty_cell(rules, dice, board)
        board |= largest << trailing_zeros(cell)
        largest = largest - roll(dice, 4) if largest > 3 else 1 + roll(dice, 3)
    return board


@subroutine
def after_slips(rules: Rules, dice: Words, afterstate: int, slips: int) -> int:
    """The afterstate some random moves later, stopping short of the end of the game."""
    for _ in range(slips):
        board = spawn(rules, dice, afterstate)
        slid = slide_all(rules, board)[0][roll(dice, 4)]
        if slid != board:
            afterstate = slid
    return afterstate


@subroutine
def practice_afterstate(shape: Shape, rules: Rules, dice: Words) -> int:
    """An opening, or a tidy, disturbed or scattered afterstate of any stage."""
    kind = roll(dice, 8)
    cells = shape.width * shape.height
    if kind == 0:
        return spawn(rules, dice, 0)
    # Few games pass a tile of 2 ** cells, so most practice goes into reaching it.
    stage = roll(dice, 16)
    top = cells + (stage >= 12) + (stage == 15)
    if kind <= 2:
        return scattered_afterstate(rules, dice, max(1, top - 1 - roll(dice, cells // 2)))
    tidy = tidy_afterstate(shape, dice, roll(dice, 1 << top))
    return after_slips(rules, dice, tidy, roll(dice, 24) if kind <= 4 else 0)
