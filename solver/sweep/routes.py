"""What a task's edges share. Each thing is worked out once, when an edge first needs it.

A *route* is a case with the cells at which its large tiles end up. Its *recipe* is what that does
to a lane: which lanes it fits, and each tile's new place in reading order. Two tiles with one
place merge, and a place with no tile is a new 32.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import popcount, trailing_zeros
from tui2048.db.support.jit import inline, subroutine
from tui2048.db.support.vectors import Ints
from tui2048.solver.sweep.cases import CASE, line_of, tile_number
from tui2048.solver.sweep.interner import Interner, forget_keys, intern, key_numbered, new_interner
from tui2048.solver.sweep.lanes import CODE_WEIGHTS
from tui2048.solver.sweep.numbering import FAMILY, MASKS, Numbering, reflected_cell
from tui2048.solver.sweep.patterns import (
    DOUBLED,
    LARGE_WEIGHT,
    MOST_LARGE_TILES,
    PROMOTED,
    mask_of,
    promotions,
)

MOST_ROUTES = 1 << 15
CASE_SHIFT = 48
"""Where the case's number starts in a route's key, above a pattern of only the large tiles."""
CELLS = (1 << CASE_SHIFT) - 1
UNCHANGED = 0
"""The number of the recipe that leaves every lane as it is."""
_COUNT_SHIFT, _FIT_SHIFT = 4 * MOST_LARGE_TILES, 4 * MOST_LARGE_TILES + 4

# A route has the fields of the family that it leads to, which saves each edge a look-up.
_ROUTE = np.dtype(
    [
        ("start", np.int64),  # First, or else numba would take a route for a kind of family.
        *((name, FAMILY[name]) for name in FAMILY.names or ()),
        ("width", np.int32),
        ("recipe", np.int32),
    ],
    align=True,
)
_RECIPE = np.dtype([(name, np.int32) for name in ("fit", "tiles", "weight", "doublings")])


class Routes(NamedTuple):
    cases: NDArray[np.void]
    route_numbers: Interner
    routes: NDArray[np.void]
    recipe_numbers: Interner
    recipes: NDArray[np.void]
    """`tiles` and `weight` are those of the block that each leads to."""
    ahead: Ints
    """Working space for the start of a later edge's values, by recipe."""
    factors: Ints
    """The factor of each tile's digit, by recipe and tile.

    The new lane's code is `doublings` + each digit times its factor.
    """
    fit_numbers: Interner
    """An interner of the cases' `twins`, which decide the lanes that a recipe fits. 0 fits all."""


def new_routes() -> Routes:
    return Routes(
        np.zeros(MOST_ROUTES, CASE),
        new_interner(MOST_ROUTES + 1),
        np.zeros(MOST_ROUTES, _ROUTE),
        new_interner(MOST_ROUTES + 1),
        np.zeros(MOST_ROUTES + 1, _RECIPE),
        np.zeros(MOST_ROUTES + 1, np.int32),
        np.zeros((MOST_ROUTES + 1, MOST_LARGE_TILES), np.int32),
        new_interner(MOST_ROUTES + 1),
    )


@subroutine
def forget_routes(known: Routes, tiles: int, weight: int) -> None:
    """Start afresh, for states of this block."""
    for interner in (known.route_numbers, known.recipe_numbers, known.fit_numbers):
        forget_keys(interner)
    _recipe_number(0, 0x8_7654_3210 & (1 << 4 * tiles) - 1, tiles, tiles, weight, known)


@subroutine
def add_route(
    numbering: Numbering, places: NDArray[np.void], weight: int, number: int, known: Routes
) -> None:
    """Fill in a route that has just been given its number. `weight` is that of the states."""
    key = key_numbered(known.route_numbers, number)
    large_tiles, case = key & CELLS, known.cases[key >> CASE_SHIFT]
    new_weight, mask = weight - LARGE_WEIGHT * promotions(large_tiles), mask_of(large_tiles)
    family_number, tiles = new_weight * MASKS + mask, popcount(mask)
    family, place = numbering.families[family_number], places[tiles, new_weight]
    route = known.routes[number]
    route["first_rank"], route["mirror"] = family["first_rank"], family["mirror"]
    route["top_ranks"], route["middle_ranks"] = family["top_ranks"], family["middle_ranks"]
    route["top"], route["middle"], route["bottom"] = (
        family["top"],
        family["middle"],
        family["bottom"],
    )
    route["start"], route["width"] = place["start"], place["width"]
    new_places = _new_places(numbering, case, family_number, large_tiles)
    old_tiles = popcount(case["mask"])
    route["recipe"] = _recipe_number(case["twins"], new_places, old_tiles, tiles, new_weight, known)


@inline
def _new_places(numbering: Numbering, case: np.void, new_family: int, large_tiles: int) -> int:
    """Each large tile's place in reading order after a move, in four bits a tile.

    A move keeps the order within each line, which tells the tiles apart.
    """
    new_mask, waiting, new_places = numbering.families[new_family]["mask"], case["mask"], 0
    cells = new_family % MASKS
    while cells:
        cell = trailing_zeros(cells)
        tile = large_tiles >> 4 * cell & 15
        place = tile_number(new_mask, reflected_cell(numbering, new_family, cell))
        for _ in range((tile != PROMOTED) + (tile == DOUBLED)):
            origin = trailing_zeros(waiting & line_of(case["is_vertical"], cell))
            new_places |= place << 4 * tile_number(case["mask"], origin)
            waiting ^= 1 << origin
        cells &= cells - 1
    return new_places


@subroutine
def _recipe_number(
    twins: int, new_places: int, old_tiles: int, tiles: int, weight: int, known: Routes
) -> int:
    fit, _ = intern(known.fit_numbers, twins)
    key = fit << _FIT_SHIFT | tiles << _COUNT_SHIFT | new_places
    number, is_new = intern(known.recipe_numbers, key)
    if is_new:
        recipe, factors, taken = known.recipes[number], known.factors[number], 0
        recipe["fit"], recipe["tiles"], recipe["weight"], recipe["doublings"] = (
            fit,
            tiles,
            weight,
            0,
        )
        factors[:] = 0
        for tile in range(old_tiles):
            place = new_places >> 4 * tile & 15
            if taken >> place & 1:  # A pair's first tile brings its digit, and the second 1.
                recipe["doublings"] += CODE_WEIGHTS[tiles, place]
            else:
                factors[tile] = CODE_WEIGHTS[tiles, place]
            taken |= 1 << place
    return number
