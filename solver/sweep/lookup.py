"""Finds an afterstate among the values of its age."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Floats, Words, popcount
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.db.support.vectors import Ints
from tui2048.solver.rules.moves import Rules, has_made
from tui2048.solver.rules.patterns import LARGE, has_room, pattern_of
from tui2048.solver.rules.symmetry import Shape, symmetry_of
from tui2048.solver.sweep.lanes import CODE_WEIGHTS, find_lane
from tui2048.solver.sweep.numbering import (
    MASKS,
    Numbering,
    contains,
    family_of,
    rank_of,
    reflected_cell,
    slot_of,
)
from tui2048.solver.sweep.scale import Scale, to_value
from tui2048.solver.sweep.space import AgeLayout

_OUTSIDE = 0


class Coverage(NamedTuple):
    """Which afterstates a sweep values. They include all that games reach."""

    rules: Rules
    numbering: Numbering
    afterstates: Words
    scale: Scale


class SolvedAge(NamedTuple):
    coverage: Coverage
    layout: AgeLayout
    values: Ints


@kernel
def mark_covered(coverage: Coverage, afterstates: Words, is_covered: NDArray[np.bool_]) -> None:
    for index in range(len(afterstates)):
        afterstate = afterstates[index]
        is_won = has_made(afterstate, coverage.scale.goal)
        is_covered[index] = is_won or _held(coverage, afterstate) != _OUTSIDE


@kernel
def read_values(solved: SolvedAge, afterstates: Words, values: Floats) -> None:
    """Fill `values` with each afterstate's points still to come, or its chance of the goal.

    An afterstate that is not covered gets NaN.
    """
    for index in range(len(afterstates)):
        values[index] = _value_of(solved, afterstates[index])


@subroutine
def _held(coverage: Coverage, afterstate: int) -> int:
    """The symmetry of an afterstate that the sweep holds, or `_OUTSIDE` if there is none.

    Where the mask is symmetric, the patterns may have just one.
    """
    rules, numbering = coverage.rules, coverage.numbering
    if not has_room(numbering.cells, afterstate):
        return _OUTSIDE
    for number in range(rules.symmetries):
        symmetry = symmetry_of(Shape(rules.width, rules.height), afterstate, number)
        pattern = pattern_of(symmetry)
        if contains(coverage.afterstates, rank_of(numbering, family_of(pattern), pattern)):
            return symmetry
    return _OUTSIDE


@inline
def _value_of(solved: SolvedAge, afterstate: int) -> float:
    coverage, numbering = solved.coverage, solved.coverage.numbering
    if has_made(afterstate, coverage.scale.goal):
        return 1.0
    held = _held(coverage, afterstate)
    if held == _OUTSIDE:
        return np.nan
    pattern = pattern_of(held)
    family = family_of(pattern)
    tiles = popcount(family % MASKS)
    place = solved.layout.places[tiles, family // MASKS]
    code = _code_of(numbering, family, held)
    lane = find_lane(solved.layout.lane_index, place["first_prefix"], tiles, code)
    slot = slot_of(coverage.afterstates, rank_of(numbering, family, pattern))
    index = place["start"] + slot * place["width"] + lane
    return to_value(coverage.scale, solved.values[index], held)


@inline
def _code_of(numbering: Numbering, family: int, afterstate: int) -> int:
    mask, code = numbering.families[family]["mask"], 0
    for cell in range(12):
        if family >> cell & 1:
            place = popcount(mask & (1 << reflected_cell(numbering, family, cell)) - 1)
            code += ((afterstate >> 4 * cell & 15) - LARGE) * CODE_WEIGHTS[popcount(mask), place]
    return code
