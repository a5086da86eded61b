"""Values states: the best of four moves, in every lane of a strip."""

from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Words, prefetch, rest, shift_right, unlikely, unsigned, word_at
from tui2048.db.support.jit import inline, subroutine
from tui2048.db.support.vectors import (
    VECTOR,
    Ints,
    add,
    advance,
    aligned_ints,
    broadcast,
    gather,
    load,
    maximum,
    store,
)
from tui2048.solver.sweep.edges import EdgeList, Edges
from tui2048.solver.sweep.lane_maps import LaneMaps, Strip
from tui2048.solver.sweep.lanes import MOST_WIDTH
from tui2048.solver.sweep.routes import UNCHANGED
from tui2048.solver.sweep.scale import Scale, pattern_floor

_ILLEGAL = -(1 << 31)
_GROUP_LANES = 1024  # States go through in groups of about this many lanes.
_LOW = 0xFFFF_FFFF


def new_axis_values() -> Ints:
    """Make room for the better of the two moves along an axis, by a group's state, axis and lane.

    It holds only `_ILLEGAL` between groups.
    """
    axis_values = aligned_ints(2 * MOST_WIDTH)
    axis_values[:] = _ILLEGAL
    return axis_values


class Group(NamedTuple):
    first: int
    """The number in the batch of the group's first state. Its states stop before `end`."""
    end: int
    strips: int
    width: int
    pitch: int
    """The width, rounded up to whole vectors."""
    axis_values: Ints


@subroutine
def value_states(
    scale: Scale,
    strip: Strip,
    afterstate_values: Ints,
    states: Words,
    found: Edges,
    maps: LaneMaps,
    axis_values: Ints,
    state_values: Ints,
) -> None:
    """Fill `state_values` for a batch of `states`, whose edges are `found`."""
    strips, pitch = strip.lanes.floors.shape
    size = max(_GROUP_LANES // pitch, 1)
    for first in range(0, len(states), size):
        end = min(first + size, len(states))
        group = Group(first, end, strips, strip.lanes.width, pitch, axis_values)
        _read_all_slides(afterstate_values, found.slides, maps, group)
        _read_merges(afterstate_values, found.merges, maps, scale.unit, group)
        _keep_best(scale, strip, states, group, state_values)


@inline
def _axis_start(edges: EdgeList, index: int, group: Group) -> int:
    return int(edges.axes[unsigned(index)] - 2 * group.first) * group.pitch


@inline
def _map_of(edges: EdgeList, index: int, maps: LaneMaps) -> np.void:
    lane_map: np.void = maps.maps[unsigned(edges.recipes[unsigned(index)])]
    return lane_map


@inline
def _read_all_slides(values: Ints, slides: EdgeList, maps: LaneMaps, group: Group) -> None:
    if group.pitch == VECTOR:
        _read_narrow_slides(values, slides, maps, group)
    else:
        _read_slides(values, slides, maps, group)


@inline
def _read_narrow_slides(values: Ints, slides: EdgeList, maps: LaneMaps, group: Group) -> None:
    """Read the slides of a strip that is one vector wide.

    Each map is one vector too, and telling copies apart would not pay.
    """
    index, end = slides.firsts[group.first], slides.firsts[group.end]
    while index < end:
        prefetch(values, slides.ahead[unsigned(index)])
        row = rest(values, slides.starts[unsigned(index)])
        start = VECTOR * slides.recipes[unsigned(index)]
        if group.width <= 2:
            found = gather(row, maps.offsets, start, 2)
        else:
            found = gather(row, maps.offsets, start, VECTOR)
        out = _axis_start(slides, index, group)
        store(group.axis_values, out, maximum(load(group.axis_values, out), found))
        index = advance(index, 1)


@inline
def _read_slides(values: Ints, slides: EdgeList, maps: LaneMaps, group: Group) -> None:
    for index in range(slides.firsts[group.first], slides.firsts[group.end]):
        row = rest(values, slides.starts[unsigned(index)])
        ahead = rest(values, slides.ahead[unsigned(index)])
        out, lane = rest(group.axis_values, _axis_start(slides, index, group)), 0
        offsets = rest(maps.offsets, _map_of(slides, index, maps)["start"])
        if slides.recipes[unsigned(index)] == UNCHANGED:
            row, ahead = rest(row, offsets[0]), rest(ahead, offsets[0])
            while lane < group.width:
                prefetch(ahead, lane)
                store(out, lane, maximum(load(out, lane), load(row, lane)))
                lane = advance(lane, VECTOR)
        else:
            # The first map is the unchanged one, whose offsets reach every line of a lone strip.
            fetched = maps.offsets if group.strips == 1 else offsets
            while lane < group.width:
                prefetch(ahead, fetched[unsigned(lane)])
                store(out, lane, maximum(load(out, lane), gather(row, offsets, lane, VECTOR)))
                lane = advance(lane, VECTOR)


@inline
def _read_merges(values: Ints, merges: EdgeList, maps: LaneMaps, win: int, group: Group) -> None:
    for index in range(merges.firsts[group.first], merges.firsts[group.end], 2):
        fit = maps.fits[unsigned(_map_of(merges, index, maps)["fit"])]
        out = rest(group.axis_values, _axis_start(merges, index, group))
        if group.strips > 1:  # As a constant, the flag costs nothing in the loop.
            _read_both_ways(values, merges, index, maps, fit, True, out)
        else:
            _read_both_ways(values, merges, index, maps, fit, False, out)
        entry = fit["wins"]
        while unlikely(entry < fit["end"]):
            out[maps.lanes[unsigned(entry)]] = win
            entry = advance(entry, 1)


@inline
def _read_both_ways(
    values: Ints,
    merges: EdgeList,
    index: int,
    maps: LaneMaps,
    fit: np.void,
    is_sparse: bool,
    out: Ints,
) -> None:
    """The better of a case's two moves, in the lanes that it fits.

    Loads set the pace, so each gets four lanes or two offsets. Where a block has several strips,
    one strip's offsets are sparse, and twice as many are fetched ahead.
    """
    one, other = unsigned(index), unsigned(index + 1)
    row, other_row = rest(values, merges.starts[one]), rest(values, merges.starts[other])
    ahead, other_ahead = rest(values, merges.ahead[one]), rest(values, merges.ahead[other])
    offsets = rest(maps.offsets, _map_of(merges, index, maps)["start"])
    other_offsets = rest(maps.offsets, _map_of(merges, index + 1, maps)["start"])
    lanes, entry, count = rest(maps.lanes, fit["start"]), 0, fit["count"]
    while entry < count:
        four = word_at(lanes, entry)
        for step in range(0, 4, 2):
            two, other_two = word_at(offsets, entry + step), word_at(other_offsets, entry + step)
            first = max(row[unsigned(two & _LOW)], other_row[unsigned(other_two & _LOW)])
            two, other_two = shift_right(two, 32), shift_right(other_two, 32)
            second = max(row[unsigned(two)], other_row[unsigned(other_two)])
            out[unsigned(four >> 16 * step & 0xFFFF)] = first
            out[unsigned(four >> 16 * step + 16 & 0xFFFF)] = second
            if step == 0 or is_sparse:
                prefetch(ahead, two)
                prefetch(other_ahead, other_two)
        entry = advance(entry, 4)


@inline
def _keep_best(scale: Scale, strip: Strip, states: Words, group: Group, out: Ints) -> None:
    """Write each state's best value to `out`. A state with no legal move keeps its floor."""
    floors, goal = strip.lanes.floors[strip.number], strip.lanes.pattern_goal
    for number in range(group.first, group.end):
        floor = broadcast(pattern_floor(scale, goal, states[unsigned(number)]))
        across = rest(group.axis_values, 2 * (number - group.first) * group.pitch)
        along, row, lane = rest(across, group.pitch), rest(out, number * group.width), 0
        while lane < group.width:
            best = maximum(load(across, lane), load(along, lane))
            store(row, lane, maximum(best, add(load(floors, lane), floor)))
            store(across, lane, broadcast(_ILLEGAL))
            store(along, lane, broadcast(_ILLEGAL))
            lane = advance(lane, VECTOR)
