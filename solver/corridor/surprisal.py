"""An afterstate's surprisal: minus the logarithm of its chance under a model of good play.

The model places the tiles from the largest down. For each size it decides how many there are, and
then where each goes. Every decision is one entry of the model, so a surprisal is a short sum.
The 2s and 4s are placed evenly, which keeps every filling of them or none.
A corridor is the afterstates whose surprisal is within a threshold.
"""

import math
from typing import NamedTuple

from tui2048.db.support.bits import Bytes, Words, bit_length, popcount, trailing_zeros, unsigned
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.solver.passes.bitmap import Shards, remove_from_shard
from tui2048.solver.passes.expand import shard_positions
from tui2048.solver.passes.filters import Filter
from tui2048.solver.passes.task import Task
from tui2048.solver.rules.moves import LOW_BITS, Rules, empty_cells
from tui2048.solver.rules.symmetry import Shape, symmetry_of

STEPS_PER_BIT = 8
"""Surprisals are whole numbers of steps, so that every machine keeps the same afterstates."""
MAX_DECISIONS = 32

# A model's entries are these parts, flattened, one after another. The last axis is what is decided.
AMOUNTS = (14, 8, 14, 13, 8)
"""How many tiles of a size there are. Its axes: the exponent, the tiles of it that the sum allows,
the bit length of the rest of the sum, the free cells, and the tiles short of those allowed."""
PLACES = (3, 4, 3, 12, 4096, 12)
"""Where a tile goes. Its axes: the room to spare, the tile's size, the step down from the last
tile, the last tile's cell, the cells taken, and the tile's cell."""
FILLINGS = (13, 13, 13)
"""Where the 2s and 4s go. Its axes: the free cells, the number of 4s, and the number of 2s."""
PLACES_START = math.prod(AMOUNTS)
FILLINGS_START = PLACES_START + math.prod(PLACES)
MODEL_SIZE = FILLINGS_START + math.prod(FILLINGS)


class Model(NamedTuple):
    surprisals: Bytes
    """Each entry's surprisal, in steps."""
    penalties: Words
    """By half the age: what is added to the surprisal of every afterstate."""


@inline
def _cells_of(rules: Rules, packed: int, exponent: int) -> int:
    return empty_cells(rules, packed ^ exponent * LOW_BITS)


@inline
def _canonical(rules: Rules, packed: int, top_exponent: int) -> int:
    """The symmetry that has its larger tiles in the earlier cells."""
    best, shape = packed, Shape(rules.width, rules.height)
    for number in range(1, rules.symmetries):
        candidate = symmetry_of(shape, packed, number)
        for exponent in range(top_exponent, 0, -1):
            ours, theirs = _cells_of(rules, best, exponent), _cells_of(rules, candidate, exponent)
            if ours != theirs:
                best = candidate if theirs < ours else best
                break
    return best


@inline
def _amount_entry(exponent: int, rest: int, free: int, tiles: int) -> int:
    allowed = rest >> exponent
    context = (exponent * AMOUNTS[1] + min(allowed, 7)) * AMOUNTS[2]
    context = (context + bit_length(rest & (1 << exponent) - 1)) * AMOUNTS[3] + free
    return context * AMOUNTS[4] + min(allowed - tiles, 7)


@inline
def _place_context(exponent: int, rest: int, free: int, last_exponent: int) -> int:
    room = min(max(free - popcount(rest >> 3) - 2, 0) >> 1, 2)
    size = min(exponent - 3, 2) + (exponent > 6)
    return (room * PLACES[1] + size) * PLACES[2] + min(last_exponent - exponent, 2)


@subroutine
def list_decisions(rules: Rules, age: int, afterstate: int, entries: Words) -> int:
    """Fill `entries` with the model's entry for each decision; return how many."""
    top_exponent = bit_length(age) - 1
    packed = _canonical(rules, afterstate, top_exponent)
    rest, free, last_exponent = age, popcount(rules.cells), 16
    count = taken = last_cell = 0
    for exponent in range(top_exponent, 2, -1):
        cells = _cells_of(rules, packed, exponent)
        entries[unsigned(count)] = _amount_entry(exponent, rest, free, popcount(cells))
        count += 1
        while cells:
            cell = trailing_zeros(cells) >> 2
            cells &= cells - 1
            context = _place_context(exponent, rest, free, last_exponent) * 12 + last_cell
            entries[unsigned(count)] = PLACES_START + (context << 12 | taken) * 12 + cell
            count += 1
            rest, free, last_exponent = rest - (1 << exponent), free - 1, exponent
            taken, last_cell = taken | 1 << cell, cell
    fours = popcount(_cells_of(rules, packed, 2))
    entries[count] = _amount_entry(2, rest, free, fours)
    entries[count + 1] = FILLINGS_START + (free * 13 + fours) * 13 + (rest >> 1) - 2 * fours
    return count + 2


@inline
def surprisal(rules: Rules, model: Model, age: int, afterstate: int, entries: Words) -> int:
    """The afterstate's surprisal in steps, with the age's penalty. `entries` is working memory."""
    total = model.penalties[age >> 1]
    for index in range(list_decisions(rules, age, afterstate, entries)):
        total += model.surprisals[unsigned(entries[index])]
    return int(total)


def corridor_filter(model: Model, threshold: int) -> Filter:
    """Makes the forward pass keep only the afterstates whose surprisal is at most `threshold`."""
    return lambda task, shards: _drop_surprising(task, shards, model, threshold)


@kernel
def _drop_surprising(task: Task, shards: Shards, model: Model, threshold: int) -> None:
    for shard in range(task.start, task.end):
        ranks, afterstates = shard_positions(task, shards, shard)
        for index in range(len(ranks)):
            steps = surprisal(task.rules, model, task.age, afterstates[index], task.scratch.numbers)
            remove_from_shard(shards.members, ranks[index], steps > threshold)
