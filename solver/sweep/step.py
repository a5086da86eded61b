"""One step of the sweep: values an age's states, and hands them to the two ages below."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Words, popcount
from tui2048.db.support.jit import inline, kernel
from tui2048.db.support.vectors import Ints, aligned_ints, fence
from tui2048.solver.rules.moves import Rules
from tui2048.solver.sweep.best_moves import new_axis_values, value_states
from tui2048.solver.sweep.edges import (
    Edges,
    forget_cases,
    has_room_for_batch,
    list_edges,
    locate_edges,
    look_ahead,
    new_edges,
)
from tui2048.solver.sweep.lane_maps import (
    LaneMaps,
    Strip,
    add_lane_maps,
    forget_lane_maps,
    new_lane_maps,
)
from tui2048.solver.sweep.lanes import LaneIndex, Lanes
from tui2048.solver.sweep.numbering import MASKS, Numbering, list_family, slot_of
from tui2048.solver.sweep.routes import Routes, forget_routes, new_routes
from tui2048.solver.sweep.scale import Scale
from tui2048.solver.sweep.spawns import Spawns, TaskStates, add_spawns, list_spawns, new_spawns


class AgeValues(NamedTuple):
    """The values of an age's afterstates."""

    places: NDArray[np.void]
    values: Ints


class StepInputs(NamedTuple):
    rules: Rules
    numbering: Numbering
    states: Words
    afterstates: Words
    scale: Scale
    lane_index: LaneIndex
    ages: tuple[AgeValues, AgeValues, AgeValues]
    """The states' own age, which is complete, and the ages that a 2 and a 4 spawn them from."""


class SweepScratch(NamedTuple):
    """One thread's working space."""

    patterns: Words
    """A family's states; the afterstates that spawn them with a 2; and those that do with a 4."""
    counts: Words
    state_values: Ints
    edges: Edges
    routes: Routes
    lane_maps: LaneMaps
    axis_values: Ints
    spawns: Spawns


def new_scratch(most_state_values: int, most_afterstates: int) -> SweepScratch:
    """Make one thread's working space, for tasks of at most these sizes.

    Each state has a value, so `most_state_values` also bounds a task's states.
    """
    return SweepScratch(
        np.empty((3, max(most_state_values, most_afterstates)), np.int64),
        np.zeros(3, np.int64),
        aligned_ints(most_state_values),
        new_edges(),
        new_routes(),
        new_lane_maps(),
        new_axis_values(),
        new_spawns(),
    )


@kernel
def step_tasks(
    step: StepInputs, lanes: Lanes, families: Words, bounds: Words, scratch: SweepScratch
) -> None:
    """Run several tasks in one call. Each has the block's families between two `bounds`."""
    for task in range(len(bounds) - 1):
        _step_families(step, lanes, families[bounds[task] : bounds[task + 1]], scratch)
    fence()


@inline
def _step_families(step: StepInputs, lanes: Lanes, families: Words, scratch: SweepScratch) -> None:
    """Value the states of consecutive families of a block, and hand them to the two ages below.

    No other task writes to the same place.
    """
    tiles, weight = popcount(families[0] % MASKS), families[0] // MASKS
    _forget(tiles, weight, scratch)
    _list_patterns(step, families, scratch)
    has_edges = False
    for number in range(len(lanes.sequences)):
        strip = Strip(lanes, number, tiles, weight)
        forget_lane_maps(scratch.lane_maps)
        has_edges = _value_states(step, strip, has_edges, scratch)
        for exponent in range(1, 3):
            _back_up_spawns(step, strip, families[0], exponent, scratch)


@inline
def _forget(tiles: int, weight: int, scratch: SweepScratch) -> None:
    forget_cases(scratch.edges)
    forget_routes(scratch.routes, tiles, weight)
    forget_lane_maps(scratch.lane_maps)


@inline
def _list_patterns(step: StepInputs, families: Words, scratch: SweepScratch) -> None:
    for exponent in range(3):
        bitmap, count = step.afterstates if exponent else step.states, 0
        for family in families:
            if family // MASKS >= exponent:
                patterns = scratch.patterns[exponent, count:]
                count += list_family(step.numbering, bitmap, family - exponent * MASKS, patterns)
        scratch.counts[exponent] = count


@inline
def _value_states(step: StepInputs, strip: Strip, has_edges: bool, scratch: SweepScratch) -> bool:
    """Value the task's states in one strip.

    Return whether the states were one batch, whose edges then serve the next strip too.
    """
    states, found, maps = scratch.patterns[0, : scratch.counts[0]], scratch.edges, scratch.lane_maps
    places, values = step.ages[0]
    done, size = 0, len(states)
    while done < len(states):
        if not has_edges:
            size = _find_edges(step, strip, states[done:], scratch)
        add_lane_maps(strip, places, step.lane_index, scratch.routes, maps)
        batch, out = states[done : done + size], scratch.state_values[done * strip.lanes.width :]
        value_states(step.scale, strip, values, batch, found, maps, scratch.axis_values, out)
        done += size
    return size == len(states)


@inline
def _find_edges(step: StepInputs, strip: Strip, states: Words, scratch: SweepScratch) -> int:
    found, known, places = scratch.edges, scratch.routes, step.ages[0].places
    if not has_room_for_batch(found, known):
        _forget(strip.tiles, strip.weight, scratch)
    size = list_edges(step.rules, states, strip.lanes, known.cases, found)
    for edges in (found.slides, found.merges):
        count = edges.firsts[size]
        locate_edges(step.numbering, step.afterstates, places, strip.weight, edges, count, known)
        look_ahead(edges, count, strip.lanes, known.ahead)
    return size


@inline
def _back_up_spawns(
    step: StepInputs, strip: Strip, first_family: int, exponent: int, scratch: SweepScratch
) -> None:
    afterstates = scratch.patterns[exponent, : scratch.counts[exponent]]
    if len(afterstates) == 0:
        return
    places, values = step.ages[exponent]
    place, width = places[strip.tiles, strip.weight - exponent], strip.lanes.width
    first_rank = step.numbering.families[first_family - exponent * MASKS]["first_rank"]
    start = place["start"] + strip.number * place["stride"]
    start += slot_of(step.afterstates, first_rank) * width
    first_slot = slot_of(step.states, step.numbering.families[first_family]["first_rank"])
    states = TaskStates(step.numbering, step.states, strip.weight, first_slot)
    is_four, spawns = exponent == 2, scratch.spawns
    cost = step.scale.four_cost if is_four else 0
    while len(afterstates):
        size = list_spawns(step.rules, states, afterstates, exponent, spawns)
        add_spawns(scratch.state_values, width, is_four, cost, size, spawns, values[start:])
        afterstates, start = afterstates[size:], start + size * width
