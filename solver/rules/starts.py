"""The positions that games start from. No numba here."""

import functools
import itertools
from collections import defaultdict
from collections.abc import Mapping

from tui2048.solver.rules.board import FOUR_CHANCE, Board, Position

SPAWN_CHANCES = {2: 1 - FOUR_CHANCE, 4: FOUR_CHANCE}
LAST_OPENING_AGE = 8


@functools.cache
def openings(board: Board) -> Mapping[Position, float]:
    """Each first position of a new game, up to symmetry, with its chance."""
    chances: dict[Position, float] = defaultdict(float)
    placements = list(itertools.combinations(range(board.cells), 2))
    for cells in placements:
        for first, second in itertools.product(SPAWN_CHANCES, repeat=2):
            tiles = [0] * board.cells
            tiles[cells[0]], tiles[cells[1]] = first, second
            chance = SPAWN_CHANCES[first] * SPAWN_CHANCES[second] / len(placements)
            chances[Position(tuple(tiles), board.width).canonical()] += chance
    return dict(chances)
