"""A recipe applied to one strip: for each lane that it fits, where that lane's afterstate is."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Words, rest, trailing_zeros, unsigned
from tui2048.db.support.jit import inline, subroutine
from tui2048.db.support.vectors import (
    VECTOR,
    Ints,
    add,
    advance,
    broadcast,
    load,
    multiply,
    nibbles,
    store,
)
from tui2048.solver.rules.moves import has_made
from tui2048.solver.rules.patterns import LARGE
from tui2048.solver.sweep.interner import key_count, key_numbered
from tui2048.solver.sweep.lanes import MOST_WIDTH, LaneIndex, Lanes, find_lane
from tui2048.solver.sweep.routes import MOST_ROUTES, UNCHANGED, Routes

# The lanes that fit are a run of `LaneMaps.lanes`: `count` that play on, copies of the last of
# those to fill a vector, and then from `wins` to `end` those whose merges make the goal.
_FIT = np.dtype([(name, np.int32) for name in ("start", "count", "wins", "end")])
# A map is a run of `LaneMaps.offsets`, for the lanes that play on. It takes at least one vector.
_MAP = np.dtype([(name, np.int32) for name in ("start", "end", "fit")])


class LaneMaps(NamedTuple):
    maps: NDArray[np.void]
    """Each recipe's map, by recipe number."""
    offsets: Ints
    """Each mapped lane's offset from the start of the afterstate's values in the first strip."""
    fits: NDArray[np.void]
    lanes: NDArray[np.uint16]
    digits: Ints
    """The first eight digits of each entry of `lanes`, four bits apiece."""
    ninth_digits: Ints
    made: Words
    """How many fits there are, and how many maps."""
    flags: Words
    """Working space, like `codes`."""
    codes: Ints


class Strip(NamedTuple):
    """One strip of the block whose states are being valued."""

    lanes: Lanes
    number: int
    tiles: int
    weight: int


def new_lane_maps() -> LaneMaps:
    room = MOST_ROUTES * (MOST_WIDTH + VECTOR)  # Only the pages that are used take memory.
    return LaneMaps(
        np.zeros(MOST_ROUTES + 1, _MAP),
        np.empty(room, np.int32),
        np.zeros(MOST_ROUTES + 1, _FIT),
        np.empty(room, np.uint16),
        np.empty(room, np.int32),
        np.empty(room, np.int32),
        np.zeros(2, np.int64),
        np.zeros(MOST_WIDTH // 64, np.int64),
        np.zeros(MOST_WIDTH, np.int32),
    )


@inline
def forget_lane_maps(maps: LaneMaps) -> None:
    maps.made[0] = maps.made[1] = 0


@subroutine
def add_lane_maps(
    strip: Strip, places: NDArray[np.void], lane_index: LaneIndex, known: Routes, maps: LaneMaps
) -> None:
    """Make the lane maps that the known recipes still lack."""
    for number in range(maps.made[0], key_count(known.fit_numbers)):
        fit = maps.fits[number]
        fit["start"] = maps.fits[number - 1]["end"] if number else 0
        _list_fitting(strip, key_numbered(known.fit_numbers, number), fit, maps)
    for number in range(maps.made[1], key_count(known.recipe_numbers)):
        recipe, lane_map = known.recipes[unsigned(number)], maps.maps[unsigned(number)]
        fit, place = maps.fits[unsigned(recipe["fit"])], places[recipe["tiles"], recipe["weight"]]
        start, size = maps.maps[number - 1]["end"] if number else 0, fit["wins"] - fit["start"]
        lane_map["start"], lane_map["end"] = start, start + max(size, VECTOR)
        lane_map["fit"] = recipe["fit"]
        offsets = rest(maps.offsets, start)
        if number == UNCHANGED:
            for lane in range(size):
                offsets[lane] = strip.number * place["stride"] + lane
        else:
            _find_codes(recipe["doublings"], known.factors[unsigned(number)], fit, maps)
            _find_offsets(
                lane_index, place["first_prefix"], recipe["tiles"], maps.codes, size, offsets
            )
    maps.made[0], maps.made[1] = key_count(known.fit_numbers), key_count(known.recipe_numbers)


@subroutine
def _list_fitting(strip: Strip, twins: int, fit: np.void, maps: LaneMaps) -> None:
    sequences, start = strip.lanes.sequences[strip.number], fit["start"]
    _flag_fitting(strip, twins, maps.flags)
    goal = strip.lanes.goal if twins else 0
    raised, kept = _merged_exponents(strip.tiles, twins)
    end, wins = start, 0
    for word in range(strip.lanes.equal.shape[3]):
        bits = maps.flags[word]
        while bits:
            lane = 64 * word + trailing_zeros(bits)
            if has_made(sequences[unsigned(lane)] + raised & kept, goal):
                maps.codes[unsigned(wins)] = lane
                wins += 1
            else:
                _set_lane(maps, end, lane, sequences)
                end += 1
            bits &= bits - 1
    fit["count"] = end - start
    # A slide covers the strip's padding too.
    fit["wins"] = start + ((end - start if twins else strip.lanes.width) + VECTOR - 1 & -VECTOR)
    for index in range(end, fit["wins"]):
        _set_lane(maps, index, maps.lanes[end - 1], sequences)
    for index in range(wins):
        maps.lanes[fit["wins"] + index] = maps.codes[index]
    fit["end"] = fit["wins"] + wins


@inline
def _flag_fitting(strip: Strip, twins: int, flags: Words) -> None:
    equal, words = strip.lanes.equal[strip.number], strip.lanes.equal.shape[3]
    for word in range(words):
        flags[word] = equal[0, 0, word]
    for tile in range(strip.tiles):
        twin = twins >> 4 * tile & 15
        if twin:
            for word in range(words):
                flags[word] &= equal[twin - 1, tile, word]


@inline
def _merged_exponents(tiles: int, twins: int) -> tuple[int, int]:
    """What to add to a lane's sequence, and then keep of it, for its exponents once they merge."""
    raised = kept = 0
    for tile in range(tiles):
        twin = (twins >> 4 * tile & 15) - 1
        if twin >= 0 and kept >> 4 * twin & 15:
            raised += 1 << 4 * twin
        else:
            raised += LARGE << 4 * tile
            kept |= 15 << 4 * tile
    return raised, kept


@inline
def _set_lane(maps: LaneMaps, index: int, lane: int, sequences: Words) -> None:
    sequence = sequences[unsigned(lane)]
    maps.lanes[unsigned(index)] = lane
    maps.digits[unsigned(index)], maps.ninth_digits[unsigned(index)] = sequence, sequence >> 32


@inline
def _find_codes(doublings: int, factors: Ints, fit: np.void, maps: LaneMaps) -> None:
    """Fill `maps.codes` with the codes of the lanes' sequences after the move."""
    start, size, index = fit["start"], fit["wins"] - fit["start"], 0
    while index < size:
        codes = multiply(load(maps.ninth_digits, start + index), broadcast(factors[8]))
        codes, digits = add(codes, broadcast(doublings)), load(maps.digits, start + index)
        for tile in range(8):
            codes = add(codes, multiply(nibbles(digits, tile), broadcast(factors[tile])))
        store(maps.codes, index, codes)
        index = advance(index, VECTOR)


@inline
def _find_offsets(
    lane_index: LaneIndex, first_prefix: int, tiles: int, codes: Ints, size: int, offsets: Ints
) -> None:
    index = 0
    while index < size:
        for step in range(VECTOR):
            code = codes[unsigned(index + step)]
            offsets[unsigned(index + step)] = find_lane(lane_index, first_prefix, tiles, code)
        index = advance(index, VECTOR)
