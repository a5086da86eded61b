"""A block's lanes as kernels take them: cut into strips, and found from their tiles."""

import functools
import itertools
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Bytes, Words, unsigned
from tui2048.db.support.jit import inline
from tui2048.db.support.vectors import CACHE_LINE, VECTOR, Ints
from tui2048.solver.rules.patterns import LARGE
from tui2048.solver.sweep.scale import Scale, lane_floors, pattern_goal

MOST_WIDTH = 1024
"""At most this many lanes per strip, so that one state's values fit the L1 cache."""
LEAST_ALIGNED_WIDTH = 64
"""A strip that is at least this wide is padded to whole cache lines."""

_DIGITS = 9
_SUFFIX_TILES, _SUFFIX_BITS = 4, 13  # A code is the last four digits, and the others above them.


class Lanes(NamedTuple):
    """The lanes of one block, by strip. Each strip is padded to the same width."""

    width: int
    most_merges: int
    """The most pairs of equal tiles in any lane, where a tile is in one pair at most."""
    most_repeats: int
    """The most tiles in any lane that equal an earlier one."""
    goal: int
    """The goal that a merge makes if it leads out of the lanes, as `lane_goal` gives it."""
    sequences: Words
    """Each lane's digits, by strip and lane: four bits per digit, the first lowest."""
    floors: Ints
    """What the large tiles add to the value of a game that is over, by strip and lane."""
    pattern_goal: int
    equal: Words
    """A bitmap of the lanes in which two tiles are equal, by strip and those two tiles."""


class LaneIndex(NamedTuple):
    """Finds a sequence's lane from its code."""

    prefixes: Ints
    """Where the sequences with each prefix of a code start in `lanes`."""
    lanes: Ints
    """Each lane's offset: from the value of a pattern's first lane to that of this one."""


def strips_of(count: int) -> tuple[int, int]:
    """How many strips `count` lanes take, and their width."""
    if count < LEAST_ALIGNED_WIDTH:
        return 1, count
    fewest_strips = math.ceil(count / MOST_WIDTH)
    width = _round_up(math.ceil(count / fewest_strips), CACHE_LINE)
    return math.ceil(count / width), width


def make_lanes(digits: Bytes, scale: Scale, goal: int) -> Lanes:
    count, tiles = digits.shape
    strips, width = strips_of(count)

    def by_strip(column: NDArray[Any], multiple: int) -> NDArray[Any]:
        padded = np.zeros((strips, _round_up(width, multiple)), column.dtype)
        padded[:, :width] = np.pad(column, (0, strips * width - count)).reshape(strips, width)
        return padded

    # With no tiles there is still the entry [0, 0], which marks the lanes that are not padding.
    columns = np.ascontiguousarray(digits.T) if tiles else np.zeros((1, count), np.uint8)
    equal = np.zeros((strips, len(columns), len(columns), _round_up(width, 64) // 64), np.int64)
    for one, other in itertools.combinations_with_replacement(range(len(columns)), 2):
        flags = by_strip(columns[one] == columns[other], 64)
        equal[:, one, other] = np.packbits(flags, axis=1, bitorder="little").view("<i8")
    counts = np.array([(columns == digit).sum(axis=0, dtype=np.int8) for digit in range(_DIGITS)])
    return Lanes(
        width,
        int((counts // 2).sum(axis=0, dtype=np.int8).max()),
        int((counts - 1).clip(0).sum(axis=0, dtype=np.int8).max()),
        goal,
        by_strip(digits @ (1 << 4 * np.arange(tiles)), 1),
        by_strip(lane_floors(scale, digits + LARGE), VECTOR),
        pattern_goal(scale, digits + LARGE),
        equal,
    )


def make_lane_index(digits: Bytes, total: int) -> LaneIndex:
    count, tiles = digits.shape
    suffix_tiles = min(tiles, _SUFFIX_TILES)
    suffix_counts = np.bincount(_sums(suffix_tiles), minlength=total + 1)
    suffix_sums = total - _sums(tiles - suffix_tiles)
    sizes = np.where(suffix_sums >= 0, suffix_counts[suffix_sums.clip(0)], 0)
    prefixes = (sizes.cumsum() - sizes).astype(np.int32)
    codes = digits @ CODE_WEIGHTS[tiles, :tiles]
    places = (
        prefixes[codes >> _SUFFIX_BITS] + SUFFIX_RANKS[suffix_tiles, codes % (1 << _SUFFIX_BITS)]
    )
    lanes = np.zeros(sizes.sum(), np.int32)
    lanes[places] = np.arange(count)
    return LaneIndex(prefixes, lanes)


def spread_out(lane_index: LaneIndex, width: int, stride: int) -> Ints:
    """The offsets where strips start `stride` apart. In `lane_index` they follow each other."""
    offsets: Ints = lane_index.lanes + lane_index.lanes // width * (stride - width)
    return offsets


@inline
def find_lane(lane_index: LaneIndex, first_prefix: int, tiles: int, code: int) -> int:
    """The offset of a sequence, which must be a lane."""
    suffix = SUFFIX_RANKS[unsigned(min(tiles, _SUFFIX_TILES)), code & (1 << _SUFFIX_BITS) - 1]
    prefix = lane_index.prefixes[unsigned(first_prefix + (code >> _SUFFIX_BITS))]
    return int(lane_index.lanes[unsigned(prefix + suffix)])


def _round_up(count: int, multiple: int) -> int:
    return -(-count // multiple) * multiple


@functools.cache
def _sums(tiles: int) -> Words:
    """The tile sum of every sequence of this length, by its number in base `_DIGITS`."""
    digits = np.arange(_DIGITS**tiles)[:, None] // _DIGITS ** np.arange(tiles) % _DIGITS
    sums: Words = (1 << digits).sum(axis=1)
    return sums


def _suffix_ranks() -> Ints:
    ranks = np.zeros((_SUFFIX_TILES + 1, _DIGITS**_SUFFIX_TILES), np.int32)
    for tiles in range(_SUFFIX_TILES + 1):
        order = np.argsort(_sums(tiles), kind="stable")
        sums = _sums(tiles)[order]
        ranks[tiles, order] = np.arange(len(sums)) - np.searchsorted(sums, sums)
    return ranks


def _code_weights() -> Words:
    weights = np.zeros((_DIGITS + 1, _DIGITS), np.int64)
    for tiles in range(_DIGITS + 1):
        for place, from_end in enumerate(reversed(range(tiles))):
            in_prefix = from_end - _SUFFIX_TILES
            weights[tiles, place] = (
                _DIGITS**from_end if in_prefix < 0 else _DIGITS**in_prefix << _SUFFIX_BITS
            )
    return weights


SUFFIX_RANKS = _suffix_ranks()
"""Each suffix's rank among those with the same sum, by length and suffix."""
CODE_WEIGHTS = _code_weights()
"""What a digit counts for in a code, by the sequence's length and the digit's place."""
