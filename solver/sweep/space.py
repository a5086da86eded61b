"""Everything that the sweep values on one board, and where each value lies in its age."""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Words
from tui2048.solver.rules.board import Board
from tui2048.solver.sweep.blocks import Block, blocks_of, lane_digits, lane_goal
from tui2048.solver.sweep.closure import Patterns
from tui2048.solver.sweep.lanes import (
    LaneIndex,
    Lanes,
    make_lane_index,
    make_lanes,
    spread_out,
    strips_of,
)
from tui2048.solver.sweep.numbering import MASKS, WEIGHTS, WORD_RANKS, chosen_masks, numbering_for
from tui2048.solver.sweep.patterns import MOST_LARGE_TILES
from tui2048.solver.sweep.scale import scale_for

# A lane's value is at start + strip * stride + the pattern's slot * width + the lane in its strip.
_PLACE = np.dtype(
    [
        ("start", np.int64),
        ("stride", np.int64),
        ("width", np.int64),  # 0 if the block has no values.
        ("first_prefix", np.int64),  # In the age's lane index.
    ]
)
_CACHED_BLOCKS = 64  # More than an age has.


class AgeLayout(NamedTuple):
    """Where the values of one age's afterstates lie."""

    places: NDArray[np.void]
    """Where each block's values lie, by its number of large tiles and its weight."""
    lane_index: LaneIndex
    size: int


class Space:
    def __init__(self, board: Board, goal: int | None, patterns: Patterns) -> None:
        self.board, self.goal, self.patterns = board, goal, patterns
        self.numbering = numbering_for(board)
        self.scale = scale_for(board, goal)
        self._state_slots, self._afterstate_slots = (
            [self._first_slots(bitmap, tiles) for tiles in range(MOST_LARGE_TILES + 1)]
            for bitmap in patterns
        )
        self._lanes = functools.lru_cache(_CACHED_BLOCKS)(self._make_lanes)

    def _first_slots(self, bitmap: Words, tiles: int) -> Words:
        """For each weight, the first slot of each family, and the end of the last."""
        masks = chosen_masks(self.board, tiles)
        if len(masks) == 0:
            return np.zeros((WEIGHTS, 1), np.int64)
        firsts = self.numbering.families.reshape(WEIGHTS, MASKS)["first_rank"][:, masks]
        ends = firsts[:, -1] + self.numbering.sizes[self.board.cells - tiles] + WORD_RANKS - 1
        words: Words = bitmap[np.column_stack([firsts, ends]) // WORD_RANKS]
        return words >> WORD_RANKS

    @functools.cached_property
    def last_age(self) -> int:
        """The oldest age that has states.

        The afterstates of this age and the one before do not exist.
        """
        ages = range(self.board.max_age, 0, -2)
        return next(age for age in ages if self.state_blocks(age))

    def state_blocks(self, age: int) -> list[Block]:
        blocks = blocks_of(self.board, self.goal, age)
        return [block for block in blocks if self.state_count(block)]

    def state_count(self, block: Block) -> int:
        """How many state patterns a block has."""
        slots = self._state_slots[block.tiles][block.weight]
        return int(slots[-1] - slots[0])

    def families(self, block: Block) -> tuple[Words, Words]:
        """The numbers of a block's families that have states, and how many patterns each has."""
        return self._families(self._state_slots, block.tiles, block.weight)

    def afterstate_families(self, tiles: int, weight: int) -> tuple[Words, Words]:
        """The numbers of the families that have afterstates, and how many patterns each has.

        There are none beyond the most tiles and the greatest weight.
        """
        if tiles > MOST_LARGE_TILES or weight >= WEIGHTS:
            return np.zeros(0, np.int64), np.zeros(0, np.int64)
        return self._families(self._afterstate_slots, tiles, weight)

    def _families(self, slots: list[Words], tiles: int, weight: int) -> tuple[Words, Words]:
        sizes = np.diff(slots[tiles][weight])
        numbers = weight * MASKS + chosen_masks(self.board, tiles)
        return numbers[sizes > 0], sizes[sizes > 0]

    @property
    def afterstate_patterns(self) -> int:
        return sum(int(np.diff(slots).sum()) for slots in self._afterstate_slots)

    @property
    def largest_afterstate_family(self) -> int:
        """How many patterns the largest family of afterstates has."""
        return max(int(np.diff(slots).max(initial=0)) for slots in self._afterstate_slots)

    def lanes(self, block: Block) -> Lanes:
        return self._lanes(block.tiles, block.total)[0]

    def slots(self, block: Block) -> range:
        """The slots of a block's afterstate patterns."""
        slots = self._afterstate_slots[block.tiles][block.weight]
        return range(slots[0], slots[-1])

    def afterstate_count(self, age: int) -> int:
        blocks = blocks_of(self.board, self.goal, age)
        return sum(len(self.slots(block)) * block.lane_count for block in blocks)

    def size(self, age: int) -> int:
        """How many values an age has, with the padding of their strips."""
        return self._place_blocks(age)[1]

    def places(self, age: int) -> NDArray[np.void]:
        """Where each block of an age lies, without the lane index, which only reading needs."""
        places = np.zeros((MOST_LARGE_TILES + 1, WEIGHTS), _PLACE)
        for block, place in self._place_blocks(age)[0].items():
            places[block.tiles, block.weight] = (*place, 0)
        return places

    def layout(self, age: int) -> AgeLayout:
        places, (blocks, size) = self.places(age), self._place_blocks(age)
        prefixes, offsets = [np.zeros(0, np.int32)], [np.zeros(0, np.int32)]
        for block, (_, stride, width) in blocks.items():
            lane_index = self._lanes(block.tiles, block.total)[1]
            places[block.tiles, block.weight]["first_prefix"] = sum(map(len, prefixes))
            prefixes.append(lane_index.prefixes + sum(map(len, offsets)))
            offsets.append(spread_out(lane_index, width, stride))
        return AgeLayout(places, LaneIndex(np.concatenate(prefixes), np.concatenate(offsets)), size)

    def _place_blocks(self, age: int) -> tuple[dict[Block, tuple[int, int, int]], int]:
        """Each block's start, stride and width in an age's values, and the size of them all.

        The widest come first, so that their strips start on cache lines.
        """
        places, size = {}, 0
        blocks = blocks_of(self.board, self.goal, age)
        for block in sorted(blocks, key=lambda block: block.lane_count, reverse=True):
            strips, width = strips_of(block.lane_count)
            slots = self.slots(block)
            if stride := len(slots) * width:
                places[block] = (size - slots.start * width, stride, width)
                size += strips * stride
        return places, size

    def _make_lanes(self, tiles: int, total: int) -> tuple[Lanes, LaneIndex]:
        digits = lane_digits(self.board, self.goal, tiles, total)
        goal = lane_goal(self.board, self.goal, total)
        return make_lanes(digits, self.scale, goal), make_lane_index(digits, total)
