"""Values afterstates: the mean over one tile's spawns, in every lane of a strip."""

from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Words, popcount, prefetch, rest, unsigned
from tui2048.db.support.jit import inline, subroutine
from tui2048.db.support.vectors import (
    VECTOR,
    Ints,
    accumulate,
    add,
    advance,
    aligned_ints,
    load,
    round_scaled,
    store,
    stream,
    widen,
)
from tui2048.solver.rules.board import FOUR_CHANCE
from tui2048.solver.rules.moves import ROW, Rules, empty_cells
from tui2048.solver.sweep.lanes import LEAST_ALIGNED_WIDTH
from tui2048.solver.sweep.numbering import MASKS, Numbering, rank_of_rows, slot_of
from tui2048.solver.sweep.patterns import large_cells, mask_of

_BATCH = 256
_STORE, _STREAM, _ADD = range(3)  # The ways to write a mean.
_LOOKAHEAD = 1024  # Values are fetched so many lanes before they are written.


class Spawns(NamedTuple):
    """Working space for a batch of afterstates."""

    firsts: Words
    """The index of each afterstate's first spawn."""
    slots: Words
    """Each spawn's state, which is later replaced by that state's number in the task."""
    means: Ints


class TaskStates(NamedTuple):
    """Where the state patterns of one task are."""

    numbering: Numbering
    bitmap: Words
    weight: int
    first_slot: int


def new_spawns() -> Spawns:
    firsts, slots = np.zeros(_BATCH + 1, np.int64), np.zeros(12 * (_BATCH + 1), np.int64)
    return Spawns(firsts, slots, aligned_ints(_BATCH * LEAST_ALIGNED_WIDTH))


@subroutine
def list_spawns(
    rules: Rules, states: TaskStates, afterstates: Words, exponent: int, spawns: Spawns
) -> int:
    """List the spawns of a batch of the afterstates, all of one family. Return the batch's size."""
    numbering, bitmap, weight, first_slot = states
    large, size, count = large_cells(afterstates[0]), 0, 0
    while size < min(len(afterstates), _BATCH):
        afterstate = afterstates[unsigned(size)]
        if large_cells(afterstate) != large:
            break
        count += _add_states(afterstate, empty_cells(rules, afterstate), exponent, count, spawns)
        size += 1
        spawns.firsts[unsigned(size)] = count
    family = numbering.families[weight * MASKS + mask_of(afterstates[0])]
    _find_slots(numbering, family, bitmap, first_slot, spawns.slots[:count])
    return size


@inline
def _add_states(afterstate: int, empty: int, exponent: int, first: int, spawns: Spawns) -> int:
    """Write the states that one tile spawns on an afterstate, and return their count.

    It writes four at a time, needed or not, since a loop of varying length would be mispredicted.
    """
    count, states = popcount(empty), rest(spawns.slots, first)
    while empty:
        for spawn in range(4):
            states[spawn] = afterstate + (empty & -empty) * exponent
            empty &= empty - 1
        states = rest(states, 4)
    return count


@inline
def _find_slots(
    numbering: Numbering, family: np.void, bitmap: Words, first_slot: int, states: Words
) -> None:
    """Replace each state with its slot, counted from `first_slot`.

    A spawn needs no reflection, so this is `rank_in` with the family's fields kept at hand.
    """
    rank, top_ranks, middle_ranks = (
        family["first_rank"],
        family["top_ranks"],
        family["middle_ranks"],
    )
    spawn = 0
    while spawn < len(states):
        state = states[unsigned(spawn)]
        top, middle = numbering.rows[state & ROW], numbering.rows[state >> 16 & ROW]
        bottom = numbering.rows[unsigned(state >> 32)]
        offset = rank_of_rows(numbering, top_ranks, middle_ranks, top, middle, bottom)
        states[unsigned(spawn)] = slot_of(bitmap, rank + offset) - first_slot
        spawn = advance(spawn, 1)


@subroutine
def add_spawns(
    state_values: Ints, width: int, is_four: bool, cost: int, size: int, spawns: Spawns, out: Ints
) -> None:
    """Put one tile's share of the values of a batch of afterstates in `out`.

    The 4s come first, since their states are older, and the 2s are added to them.
    """
    chance = FOUR_CHANCE if is_four else 1 - FOUR_CHANCE
    if width < LEAST_ALIGNED_WIDTH:
        # Whole vectors would spill into values that another thread may be writing.
        _find_means(state_values, width, chance, cost, size, spawns, _STORE, spawns.means, out)
        _store_means(spawns.means, is_four, out[: size * width])
    elif is_four:
        _find_means(state_values, width, chance, cost, size, spawns, _STREAM, out, out)
    else:
        _find_means(state_values, width, chance, cost, size, spawns, _ADD, out, out)


@inline
def _find_means(
    state_values: Ints,
    width: int,
    chance: float,
    cost: int,
    size: int,
    spawns: Spawns,
    way: int,
    means: Ints,
    fetched: Ints,
) -> None:
    for number in range(size):
        spawn, end_spawn = spawns.firsts[unsigned(number)], spawns.firsts[unsigned(number + 1)]
        first = rest(state_values, spawns.slots[unsigned(spawn)] * width)
        share, out, lane = chance / (end_spawn - spawn), rest(means, number * width), 0
        ahead = rest(fetched, number * width + _LOOKAHEAD)
        while lane < width:
            sums, other = widen(load(first, lane)), spawn + 1
            while other < end_spawn:
                values = load(state_values, spawns.slots[unsigned(other)] * width + lane)
                sums, other = accumulate(sums, values), advance(other, 1)
            mean = round_scaled(sums, share, -chance * cost)
            if way == _STREAM:
                stream(out, lane, mean)
            else:
                prefetch(ahead, lane)
                store(out, lane, add(mean, load(out, lane)) if way == _ADD else mean)
            lane = advance(lane, VECTOR)


@inline
def _store_means(means: Ints, is_first: bool, out: Ints) -> None:
    if is_first:
        for index in range(len(out)):
            out[unsigned(index)] = means[unsigned(index)]
    else:
        for index in range(len(out)):
            out[unsigned(index)] += means[unsigned(index)]
