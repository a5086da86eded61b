"""Values states: the best of four moves, in every lane of a strip."""

from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Words, prefetch, unlikely, unsigned
from tui2048.db.support.jit import inline, subroutine
from tui2048.db.support.vectors import (
    VECTOR,
    Ints,
    add,
    advance,
    aligned_ints,
    broadcast,
    load,
    maximum,
    store,
)
from tui2048.solver.sweep.edges import EdgeList, Edges
from tui2048.solver.sweep.lane_maps import STEP, LaneMaps, Strip
from tui2048.solver.sweep.lanes import MOST_WIDTH
from tui2048.solver.sweep.scale import Scale, pattern_floor

_ILLEGAL = -(1 << 31)
_GROUP_LANES = 512  # States go through in groups of about this many lanes.
# Values are fetched so many lanes before they are read, but at most so many edges.
_SLIDE_LOOKAHEAD, _MOST_SLIDES_AHEAD = 1024, 24
_MERGE_LOOKAHEAD, _MOST_MERGES_AHEAD = 2048, 8
_FETCH_STRIDE = 2  # A merge scatters its lanes, so few of them share a cache line.


def new_move_values() -> Ints:
    """For a group of states, by state, move and lane. All `_ILLEGAL` between groups."""
    move_values = aligned_ints(4 * MOST_WIDTH)
    move_values[:] = _ILLEGAL
    return move_values


class Group(NamedTuple):
    first: int
    """The states' numbers in the batch."""
    end: int
    size: int
    """Of the batch."""
    width: int
    pitch: int
    """The width in whole vectors."""
    move_values: Ints


@subroutine
def value_states(
    scale: Scale,
    strip: Strip,
    afterstate_values: Ints,
    states: Words,
    found: Edges,
    made: LaneMaps,
    move_values: Ints,
    state_values: Ints,
) -> None:
    """`states` are a batch whose edges are `found`, and whose lane maps are `made`."""
    pitch = strip.lanes.floors.shape[1]
    size = max(_GROUP_LANES // pitch, 1)
    for first in range(0, len(states), size):
        end = min(first + size, len(states))
        group = Group(first, end, len(states), strip.lanes.width, pitch, move_values)
        _read_slides(afterstate_values, found.slides, made, group)
        _read_merges(afterstate_values, found.merges, made, scale.unit, group)
        _keep_best(scale, strip, states, group, state_values)


@subroutine
def _read_slides(values: Ints, slides: EdgeList, made: LaneMaps, group: Group) -> None:
    last = slides.firsts[group.size] - 1
    lookahead = min(_SLIDE_LOOKAHEAD // group.pitch + 1, _MOST_SLIDES_AHEAD)
    for index in range(slides.firsts[group.first], slides.firsts[group.end]):
        edge = slides.edges[unsigned(index)]
        later = slides.edges[unsigned(min(index + lookahead, last))]
        lane_map, later_map = made.maps[edge["recipe"]], made.maps[later["recipe"]]
        start, entry = edge["start"], lane_map["start"]
        later_start, later_entry = later["start"], later_map["start"]
        out, lane = (edge["move"] - 4 * group.first) * group.pitch, 0
        if lane_map["is_copy"]:
            start += made.offsets[unsigned(entry)]
            while lane < group.width:
                prefetch(values, later_start + made.offsets[unsigned(later_entry + lane)])
                store(group.move_values, out + lane, load(values, start + lane))
                lane = advance(lane, VECTOR)
        else:
            while lane < group.width:
                prefetch(values, later_start + made.offsets[unsigned(later_entry + lane)])
                for step in range(STEP):
                    value = values[unsigned(start + made.offsets[unsigned(entry + lane + step)])]
                    group.move_values[unsigned(out + lane + step)] = value
                lane = advance(lane, STEP)


@subroutine
def _read_merges(values: Ints, merges: EdgeList, made: LaneMaps, win: int, group: Group) -> None:
    last = merges.firsts[group.size] - 1
    lookahead = min(_MERGE_LOOKAHEAD // group.pitch + 2, _MOST_MERGES_AHEAD)
    for index in range(merges.firsts[group.first], merges.firsts[group.end]):
        _fetch(values, merges.edges[unsigned(min(index + lookahead, last))], made)
        edge = merges.edges[unsigned(index)]
        start, lane_map = edge["start"], made.maps[edge["recipe"]]
        out = (edge["move"] - 4 * group.first) * group.pitch
        entry, wins, end = lane_map["start"], lane_map["wins"], lane_map["end"]
        while entry < wins:
            for step in range(STEP):
                value = values[unsigned(start + made.offsets[unsigned(entry + step)])]
                group.move_values[unsigned(out + made.lanes[unsigned(entry + step)])] = value
            entry = advance(entry, STEP)
        while unlikely(entry < end):
            group.move_values[unsigned(out + made.lanes[unsigned(entry)])] = win
            entry = advance(entry, 1)


@inline
def _fetch(values: Ints, edge: np.void, made: LaneMaps) -> None:
    lane_map = made.maps[edge["recipe"]]
    start, entry, end = edge["start"], lane_map["start"], lane_map["wins"]
    while True:
        prefetch(values, start + made.offsets[unsigned(entry)])
        entry = advance(entry, _FETCH_STRIDE)
        if entry >= end:
            return


@subroutine
def _keep_best(scale: Scale, strip: Strip, states: Words, group: Group, out: Ints) -> None:
    """A state with no legal move keeps its floor."""
    floors, goal = strip.lanes.floors[strip.number], strip.lanes.pattern_goal
    for number in range(group.first, group.end):
        floor = broadcast(pattern_floor(scale, goal, states[unsigned(number)]))
        moves, lane = 4 * (number - group.first) * group.pitch, 0
        while lane < group.width:
            best = add(load(floors, lane), floor)
            for move in range(4):
                place = moves + move * group.pitch + lane
                best = maximum(best, load(group.move_values, place))
                store(group.move_values, place, broadcast(_ILLEGAL))
            store(out, number * group.width + lane, best)
            lane = advance(lane, VECTOR)
