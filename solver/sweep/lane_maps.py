"""A recipe applied to one strip: for each lane that it fits, where that lane's afterstate is."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Words, popcount, trailing_zeros, unlikely, unsigned
from tui2048.db.support.jit import inline, subroutine
from tui2048.db.support.vectors import VECTOR, Ints
from tui2048.solver.rules.moves import LOW_BITS
from tui2048.solver.sweep.edges import MOST_RECIPES, RECIPE_COUNT_SHIFT, Edges, recipe_numbered
from tui2048.solver.sweep.lanes import (
    CODE_WEIGHTS,
    MOST_WIDTH,
    NO_LANE,
    LaneIndex,
    Lanes,
    find_lane,
    lane_offset,
)
from tui2048.solver.sweep.patterns import LARGE_WEIGHT, MOST_LARGE_TILES

STEP = 4
"""A map's length is a multiple of this. It repeats its last entry to get there."""
# In narrower strips, telling a copy from other slides costs more than it saves.
_LEAST_COPIED_WIDTH = 12

# Each map is a run of `LaneMaps.lanes` and `.offsets`. The lanes that make the goal come last.
LANE_MAP = np.dtype(
    [("start", np.int32), ("wins", np.int32), ("end", np.int32), ("is_copy", np.int32)]
)


class LaneMaps(NamedTuple):
    maps: NDArray[np.void]
    """By recipe number."""
    lanes: NDArray[np.uint16]
    offsets: Ints
    """From the start of the afterstate's values in the first strip."""
    flags: Words
    """Working space, like those below."""
    sequences: Words
    codes: Ints


class Strip(NamedTuple):
    """Of the block whose states are being valued."""

    lanes: Lanes
    number: int
    tiles: int
    weight: int


def new_lane_maps() -> LaneMaps:
    room = MOST_RECIPES * (MOST_WIDTH + VECTOR)  # Only the pages that are used take memory.
    return LaneMaps(
        np.zeros(MOST_RECIPES, LANE_MAP),
        np.empty(room, np.uint16),
        np.empty(room, np.int32),
        np.zeros(MOST_WIDTH // 64, np.int64),
        np.zeros(MOST_WIDTH + VECTOR, np.int64),
        np.zeros(MOST_WIDTH + VECTOR, np.int32),
    )


@subroutine
def add_lane_maps(
    strip: Strip,
    places: NDArray[np.void],
    lane_index: LaneIndex,
    found: Edges,
    first: int,
    made: LaneMaps,
) -> None:
    """For the recipes from number `first` on. Those before it have theirs."""
    end = made.maps[first - 1]["end"] if first else 0
    for number in range(first, found.recipe_numbers.size[0]):
        recipe, lane_map = recipe_numbered(found, number), made.maps[number]
        new_tiles, seconds = recipe >> RECIPE_COUNT_SHIFT, _second_tiles(strip.tiles, recipe)
        promoted = new_tiles - strip.tiles + popcount(seconds)
        place = places[new_tiles, strip.weight - LARGE_WEIGHT * promoted]
        lane_map["start"] = end
        lane_map["is_copy"] = False
        if recipe == _unchanged(strip.tiles) and strip.lanes.width >= _LEAST_COPIED_WIDTH:
            _add_copy(strip.number * place["stride"], strip.lanes.width, lane_map, made)
        else:
            count = _list_fitting(strip, recipe, seconds, end, made)
            _find_codes(strip.tiles, recipe, seconds, count, made)
            _find_offsets(lane_index, place, new_tiles, count, lane_map, made)
            _pad(0 if seconds else strip.lanes.width, lane_map, made)
        end = lane_map["end"]


@inline
def _unchanged(tiles: int) -> int:
    return tiles << RECIPE_COUNT_SHIFT | 0x8_7654_3210 & (1 << 4 * tiles) - 1


@inline
def _add_copy(first: int, width: int, lane_map: np.void, made: LaneMaps) -> None:
    """Its offsets serve for fetching ahead, and the first for the copy."""
    for lane in range(width + STEP):
        made.offsets[unsigned(lane_map["start"] + lane)] = first + lane
    lane_map["wins"] = lane_map["end"] = lane_map["start"] + width + STEP
    lane_map["is_copy"] = True


@inline
def _second_tiles(tiles: int, recipe: int) -> int:
    """A bit for each tile that goes to the same place as an earlier one."""
    seconds = taken = 0
    for tile in range(tiles):
        place = recipe >> 4 * tile & 15
        seconds |= (taken >> place & 1) << tile
        taken |= 1 << place
    return seconds


@inline
def _partner(recipe: int, tile: int) -> int:
    """The first tile that goes to the same place."""
    differences = recipe ^ (recipe >> 4 * tile & 15) * LOW_BITS
    differences |= differences >> 1
    return trailing_zeros(~(differences | differences >> 2) & LOW_BITS) >> 2


@inline
def _list_fitting(strip: Strip, recipe: int, seconds: int, start: int, made: LaneMaps) -> int:
    """The lanes in which the tiles that merge are equal, with their sequences. Returns how many."""
    equal, words = strip.lanes.equal[strip.number], strip.lanes.equal.shape[3]
    for word in range(words):
        made.flags[word] = equal[0, 0, word]
    while seconds:
        second = trailing_zeros(seconds)
        pair = equal[unsigned(_partner(recipe, second)), unsigned(second)]
        for word in range(words):
            made.flags[word] &= pair[word]
        seconds &= seconds - 1
    sequences, count = strip.lanes.sequences[strip.number], 0
    for word in range(words):
        bits = made.flags[word]
        while bits:
            lane = 64 * word + trailing_zeros(bits)
            made.lanes[unsigned(start + count)] = lane
            made.sequences[unsigned(count)] = sequences[unsigned(lane)]
            count += 1
            bits &= bits - 1
    return count


@inline
def _find_codes(tiles: int, recipe: int, seconds: int, count: int, made: LaneMaps) -> None:
    """Of the sequences after the move. A pair's first tile brings its digit, and the second 1."""
    weights, doublings = CODE_WEIGHTS[unsigned(recipe >> RECIPE_COUNT_SHIFT)], 0
    for tile in range(tiles):
        doublings += (seconds >> tile & 1) * weights[recipe >> 4 * tile & 15]
    factors = _factors(weights, recipe, seconds)
    for index in range(count):
        sequence, code = made.sequences[unsigned(index)], doublings
        for tile in range(MOST_LARGE_TILES):
            code += (sequence >> 4 * tile & 15) * factors[tile]
        made.codes[unsigned(index)] = code


@inline
def _factors(weights: Words, recipe: int, seconds: int) -> tuple[int, ...]:
    """A tuple, so that they stay in registers."""

    def factor(tile: int) -> int:
        return 0 if seconds >> tile & 1 else int(weights[recipe >> 4 * tile & 15])

    first, second = (factor(0), factor(1), factor(2), factor(3)), (factor(4), factor(5), factor(6))
    return first + second + (factor(7), factor(8))


@inline
def _find_offsets(
    lane_index: LaneIndex, place: np.void, tiles: int, count: int, lane_map: np.void, made: LaneMaps
) -> None:
    """Only making the goal leads to a sequence that is not a lane. Those lanes move to the end."""
    start, first_prefix, stride = lane_map["start"], place["first_prefix"], place["stride"]
    end = start
    if place["width"]:
        for index in range(count):
            found = find_lane(lane_index, first_prefix, tiles, made.codes[unsigned(index)])
            made.offsets[unsigned(end)] = lane_offset(found, stride)
            if unlikely(end != start + index):
                lanes = made.lanes
                lanes[end], lanes[start + index] = lanes[start + index], lanes[end]
            end += found != NO_LANE
    lane_map["wins"], lane_map["end"] = end, start + count


@inline
def _pad(least: int, lane_map: np.void, made: LaneMaps) -> None:
    """A slide's map covers the strip's padding too."""
    start, wins, end = lane_map["start"], lane_map["wins"], lane_map["end"]
    extra = (max(wins - start, least) + STEP - 1 & -STEP) - (wins - start)
    for index in range(end - 1, wins - 1, -1):
        made.lanes[index + extra] = made.lanes[index]
    for index in range(wins, wins + extra):
        made.lanes[index], made.offsets[index] = made.lanes[wins - 1], made.offsets[wins - 1]
    lane_map["wins"], lane_map["end"] = wins + extra, end + extra
