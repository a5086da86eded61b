"""Picks out the afterstates of a solved age whose values are above a threshold.

Values here are as the sweep holds them: in fixed point, with the tile score added.
"""

import itertools
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Words, rest, trailing_zeros, unlikely, unsigned
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.db.support.vectors import VECTOR, Ints, advance, broadcast, exceeding, load, maximum
from tui2048.solver.jobs.workers import Workers
from tui2048.solver.rules.origins import Origins, is_afterstate, origins_for
from tui2048.solver.rules.ranking import Ranking, rank_all, ranking_for
from tui2048.solver.sweep.blocks import Block, blocks_of
from tui2048.solver.sweep.lanes import Lanes
from tui2048.solver.sweep.lookup import SolvedAge
from tui2048.solver.sweep.numbering import MASKS, list_family, slot_of
from tui2048.solver.sweep.space import Space
from tui2048.solver.sweep.sweep import Sweep, cut_into_runs

LOWEST = -(1 << 31)
"""A threshold below every value."""
_SAMPLE_SIZE = 1 << 17
_CALL_VALUES = 1 << 21
_SPAN = 4 * VECTOR  # Values are passed over so many at a time.


class Selection(NamedTuple):
    threshold: int
    entries: list[Words]
    """Words of `rank << 32 | value - LOWEST`. They are in no order, and some may come twice."""
    picked: int
    """How many of the sweep's values were above the threshold."""


class _Picked(NamedTuple):
    """One thread's working space, with room for every value of a call."""

    patterns: Words
    afterstates: Words
    values: Ints


def threshold_for(sweep: Sweep, count: int) -> int:
    """A value that about `count` afterstates exceed, or fewer where many are equal to it."""
    total = sweep.space.afterstate_count(sweep.age)
    if count >= total:
        return LOWEST
    stride = max(total // _SAMPLE_SIZE, 1)
    sample = sample_values(sweep, stride)
    place = len(sample) - 1 - min(count // stride, len(sample) - 1)
    return int(np.partition(sample, place)[place])


def sample_values(sweep: Sweep, stride: int) -> Ints:
    """Sample one in every `stride` of the age's values.

    The padding of strips is left out, since it can hold any value.
    """
    space, solved, parts = sweep.space, sweep.solved, [np.zeros(0, np.int32)]
    for block in blocks_of(space.board, space.goal, sweep.age):
        place, slots = solved.layout.places[block.tiles, block.weight], space.slots(block)
        numbers = np.arange(len(slots) * block.lane_count // stride)
        # Plain strides could keep meeting the same lanes.
        chosen = numbers * stride + numbers * 0x9E3779B1 % 0xFFFF_FFFB % stride
        pattern, lane = np.divmod(chosen, block.lane_count)
        strip, lane = np.divmod(lane, max(place["width"], 1))
        row = place["start"] + strip * place["stride"] + (slots.start + pattern) * place["width"]
        parts.append(solved.values[row + lane])
    return np.concatenate(parts)


class Selector:
    def __init__(self, space: Space, threads: int) -> None:
        self._space, self._ranking = space, ranking_for(space.board)
        self._origins = origins_for(space.board)
        self._workers: Workers[list[_Picked]] = Workers(threads, list)

    def close(self) -> None:
        self._workers.close()

    def above(self, sweep: Sweep, threshold: int) -> Selection:
        """The afterstates above a threshold."""
        space, solved = self._space, sweep.solved
        calls = [
            (block, space.lanes(block), *part)
            for block in blocks_of(space.board, space.goal, sweep.age)
            for part in self._parts(block)
        ]

        def run(memory: list[_Picked], number: int, _end: int) -> tuple[Words, int]:
            block, lanes, families, size = calls[number]
            if not memory or len(memory[0].values) < size:
                patterns, afterstates = np.empty((2, size), np.int64)
                memory[:] = [_Picked(patterns, afterstates, np.empty(size, np.int32))]
            picked = memory[0]
            count = _pick(solved, block, lanes, families, threshold, picked)
            entries = np.empty(_keep_afterstates(self._origins, picked, count), np.int64)
            _make_entries(self._ranking, sweep.age, picked.afterstates, picked.values, entries)
            return entries, count

        parts = self._workers.map(run, len(calls), least=1, most=1)
        picked = sum(count for _, count in parts)
        return Selection(threshold, [entries for entries, _ in parts], picked)

    def _parts(self, block: Block) -> list[tuple[Words, int]]:
        """Cut a block into runs of families, each with the number of its values."""
        families, patterns = self._space.afterstate_families(block.tiles, block.weight)
        sizes = patterns * block.lane_count
        return [
            (families[first:end], int(sizes[first:end].sum()))
            for first, end in itertools.pairwise(cut_into_runs(sizes, _CALL_VALUES).tolist())
        ]


@kernel
def _pick(
    solved: SolvedAge, block: Block, lanes: Lanes, families: Words, threshold: int, picked: _Picked
) -> int:
    """Put the families' afterstates above the threshold in `picked`, and return their count."""
    _, numbering, bitmap, _ = solved.coverage
    place, count = solved.layout.places[block.tiles, block.weight], 0
    for family in families:
        size = list_family(numbering, bitmap, family, picked.patterns) * lanes.width
        first_slot = slot_of(bitmap, numbering.families[family]["first_rank"])
        for strip, sequences in enumerate(lanes.sequences):
            start = place["start"] + strip * place["stride"] + first_slot * lanes.width
            values, used = (
                solved.values[start : start + size],
                block.lane_count - strip * lanes.width,
            )
            count = _pick_in_strip(
                values, family % MASKS, sequences, used, threshold, count, picked
            )
    return count


@subroutine
def _pick_in_strip(
    values: Ints,
    mask: int,
    sequences: Words,
    used_lanes: int,
    threshold: int,
    count: int,
    picked: _Picked,
) -> int:
    """Append a family's picks in one strip to the `count` in `picked`; return the new count."""
    first = 0
    while first < len(values):
        flags = _flags_above(rest(values, first), threshold)
        while unlikely(flags != 0):
            index = first + trailing_zeros(flags)
            number, lane = divmod(unsigned(index), unsigned(len(sequences)))
            if index < len(values) and lane < used_lanes:
                afterstate = _with_lane(picked.patterns[number], mask, sequences[lane])
                picked.afterstates[count], picked.values[count] = afterstate, values[index]
                count += 1
            flags &= flags - 1
        first = advance(first, _SPAN)
    return count


@inline
def _flags_above(values: Ints, threshold: int) -> int:
    """A bit for each of the first `_SPAN` values that is above the threshold.

    Few are above, so their highest is tried first.
    """
    limit, highest, flags = broadcast(threshold), load(values, 0), 0
    for lane in range(VECTOR, _SPAN, VECTOR):
        highest = maximum(highest, load(values, lane))
    if unlikely(exceeding(highest, limit) != 0):
        for lane in range(0, _SPAN, VECTOR):
            flags |= exceeding(load(values, lane), limit) << lane
    return flags


@inline
def _with_lane(pattern: int, mask: int, sequence: int) -> int:
    """The position that a pattern makes with a lane's sequence.

    A pattern's large tiles are 32s, whose digit is 0.
    """
    while mask:
        pattern += (sequence & 15) << 4 * trailing_zeros(mask)
        sequence, mask = sequence >> 4, mask & mask - 1
    return pattern


@kernel
def _keep_afterstates(origins: Origins, picked: _Picked, count: int) -> int:
    """Drop the picks that no move leads to, and return how many are left.

    A pattern takes every lane, also those with equal tiles that its move would have merged. Such
    positions look good, so on 4x3 they are a third of the picks, yet no move's value needs one.
    """
    kept = 0
    for index in range(count):
        afterstate = picked.afterstates[index]
        picked.afterstates[kept], picked.values[kept] = afterstate, picked.values[index]
        kept += is_afterstate(origins, afterstate)
    return kept


@kernel
def _make_entries(
    ranking: Ranking, age: int, afterstates: Words, values: Ints, entries: Words
) -> None:
    rank_all(ranking, age, afterstates[: len(entries)], entries)
    for index in range(len(entries)):
        entries[index] = entries[index] << 32 | values[index] - LOWEST
