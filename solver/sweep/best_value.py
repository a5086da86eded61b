"""The highest value of an age, for the paper's figure."""

import numpy as np

from tui2048.db.support.bits import Words, unsigned
from tui2048.db.support.jit import kernel
from tui2048.solver.sweep.blocks import Block, blocks_of
from tui2048.solver.sweep.lanes import Lanes
from tui2048.solver.sweep.lookup import SolvedAge
from tui2048.solver.sweep.numbering import MASKS, chosen_masks, list_family, slot_of
from tui2048.solver.sweep.scale import pattern_floor
from tui2048.solver.sweep.sweep import Sweep


def best_value(sweep: Sweep) -> float:
    """The highest value among the afterstates that the sweep covers at its age.

    It may be above the best that a game reaches.
    """
    space, best = sweep.space, 0
    for block in blocks_of(space.board, space.goal, sweep.age):
        families = block.weight * MASKS + chosen_masks(space.board, block.tiles)
        most = space.numbering.sizes[space.board.cells - block.tiles, block.weight]
        patterns = np.empty(most, np.int64)
        best = max(
            best, _best_in_block(sweep.solved, block, space.lanes(block), families, patterns)
        )
    return best / space.scale.unit


@kernel
def _best_in_block(
    solved: SolvedAge, block: Block, lanes: Lanes, families: Words, patterns: Words
) -> int:
    """The highest value in a block, in fixed point and without the tile score."""
    _, numbering, afterstates, scale = solved.coverage
    place, best = solved.layout.places[block.tiles, block.weight], 0
    for family in families:
        first_slot = slot_of(afterstates, numbering.families[family]["first_rank"])
        for number in range(list_family(numbering, afterstates, family, patterns)):
            small_score = 0 if scale.goal else pattern_floor(scale, 0, patterns[number])
            for strip in range(len(lanes.floors)):
                start = (
                    place["start"] + strip * place["stride"] + (first_slot + number) * lanes.width
                )
                for lane in range(min(lanes.width, block.lane_count - strip * lanes.width)):
                    held = solved.values[unsigned(start + lane)]
                    best = max(best, held - lanes.floors[strip, lane] - small_score)
    return best
