"""Values afterstates: the mean over one tile's spawns, in every lane of a strip."""

from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Words, prefetch, unsigned
from tui2048.db.support.jit import inline, subroutine
from tui2048.db.support.vectors import (
    VECTOR,
    Ints,
    accumulate,
    advance,
    aligned_ints,
    load,
    round_scaled,
    store,
    widen,
)
from tui2048.solver.rules.board import FOUR_CHANCE
from tui2048.solver.rules.moves import Rules, empty_cells
from tui2048.solver.sweep.lanes import MOST_WIDTH
from tui2048.solver.sweep.numbering import MASKS, Numbering, rank_of, slot_of
from tui2048.solver.sweep.patterns import mask_of

_BATCH = 256


class Spawns(NamedTuple):
    """Working space for a batch of afterstates."""

    firsts: Words
    """By afterstate: its first spawn."""
    slots: Words
    """By spawn: its state, and then that state's number in the task."""
    families: Words
    means: Ints


class TaskStates(NamedTuple):
    """Where the state patterns of one task are."""

    numbering: Numbering
    bitmap: Words
    weight: int
    first_slot: int


def new_spawns() -> Spawns:
    firsts, slots = np.zeros(_BATCH + 1, np.int64), np.zeros(12 * _BATCH, np.int64)
    return Spawns(firsts, slots, slots.copy(), aligned_ints(MOST_WIDTH))


@subroutine
def list_spawns(
    rules: Rules, states: TaskStates, afterstates: Words, exponent: int, spawns: Spawns
) -> int:
    """For a batch of the afterstates. Returns its size."""
    numbering, bitmap, weight, first_slot = states
    size, count = min(len(afterstates), _BATCH), 0
    for number in range(size):
        afterstate = afterstates[unsigned(number)]
        family = weight * MASKS + mask_of(afterstate)
        empty = empty_cells(rules, afterstate)
        while empty:
            spawns.slots[unsigned(count)] = afterstate + (empty & -empty) * exponent
            spawns.families[unsigned(count)] = family
            count += 1
            empty &= empty - 1
        spawns.firsts[unsigned(number + 1)] = count
    for spawn in range(count):
        rank = rank_of(numbering, spawns.families[unsigned(spawn)], spawns.slots[unsigned(spawn)])
        spawns.slots[unsigned(spawn)] = slot_of(bitmap, rank) - first_slot
    return size


@subroutine
def add_spawns(
    state_values: Ints, width: int, is_four: bool, cost: int, size: int, spawns: Spawns, out: Ints
) -> None:
    """The 4s come first, since their states are older, and the 2s are added to them."""
    chance = FOUR_CHANCE if is_four else 1 - FOUR_CHANCE
    group = MOST_WIDTH // width
    for first in range(0, size, group):
        end = min(first + group, size)
        for number in range(first, end):
            spawn, end_spawn = spawns.firsts[unsigned(number)], spawns.firsts[unsigned(number + 1)]
            share = chance / (end_spawn - spawn)
            lane = 0
            while lane < width:
                prefetch(out, (number + group) * width + lane)
                sums = widen(load(state_values, spawns.slots[unsigned(spawn)] * width + lane))
                other = spawn + 1
                while other < end_spawn:
                    values = load(state_values, spawns.slots[unsigned(other)] * width + lane)
                    sums, other = accumulate(sums, values), advance(other, 1)
                mean = round_scaled(sums, share, -chance * cost)
                store(spawns.means, (number - first) * width + lane, mean)
                lane = advance(lane, VECTOR)
        _store_means(spawns.means, is_four, out[first * width : end * width])


@inline
def _store_means(means: Ints, is_first: bool, out: Ints) -> None:
    """Whole vectors would spill into values that another thread may be writing."""
    if is_first:
        for index in range(len(out)):
            out[unsigned(index)] = means[unsigned(index)]
    else:
        for index in range(len(out)):
            out[unsigned(index)] += means[unsigned(index)]
