"""Makes the moves of a batch of state patterns, once for all their lanes.

An edge is a move with one set of large tiles merging. It leads to an afterstate pattern, and has a
recipe, which says where each large tile goes: four bits for each tile's new place in reading
order, and above them how many large tiles there are afterwards. Two tiles with one place merge,
and a place with no tile is a new 32.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import (
    Words,
    popcount,
    prefetch,
    shift_right,
    unlikely,
    unsigned,
    wrapping_product,
)
from tui2048.db.support.hashing import HASH_FACTOR
from tui2048.db.support.jit import inline, subroutine
from tui2048.solver.rules.moves import Rules, slide_all
from tui2048.solver.sweep.numbering import MASKS, Numbering, rank_of, reflected_cell, slot_of
from tui2048.solver.sweep.patterns import (
    DOUBLED,
    LARGE,
    LARGE_WEIGHT,
    MOST_LARGE_TILES,
    MOST_PAIRS,
    PROMOTED,
    Pairs,
    cell_in_line,
    find_pairs,
    large_cells,
    mask_of,
    new_pairs,
    next_merges,
    promotions,
    slide,
    touching_pairs,
    with_merges,
)

BATCH = 512
"""The most states in a batch."""
MOST_EDGES = 1 << 14
_MOST_STATE_EDGES = 4 << MOST_PAIRS
# Above an edge's afterstate: a 1, so that no key is 0; whether the move is vertical; the old mask.
_MARKER_SHIFT, _VERTICAL_SHIFT, _OLD_MASK_SHIFT = 48, 49, 50
_CELLS = (1 << _MARKER_SHIFT) - 1
MOST_RECIPES = 2 * MOST_EDGES
RECIPE_COUNT_SHIFT = 4 * MOST_LARGE_TILES
_TABLE_BITS = 16

EDGE = np.dtype(
    [
        ("afterstate", np.int64),  # With the fields above it.
        ("start", np.int32),  # Of the afterstate's values in the first strip.
        ("recipe", np.uint16),  # Its number.
        ("move", np.uint16),  # 4 * the state's number in the batch + the move.
    ]
)
# What all edges have in common that take a family's large tiles to the same cells.
_ROUTE = np.dtype(
    [("start", np.int64), ("family", np.int32), ("width", np.uint16), ("recipe", np.uint16)]
)


class Interner(NamedTuple):
    """Numbers keys from 0, in the order in which they come."""

    table: Words
    """Open addressing: a key, or 0, and its number."""
    entries: Words
    """By number: the key's place in the table."""
    size: Words


class EdgeList(NamedTuple):
    edges: NDArray[np.void]
    firsts: Words
    """By state: its first edge."""


class Edges(NamedTuple):
    slides: EdgeList
    """Legal moves as they are if no large tiles merge."""
    merges: EdgeList
    """In the lanes that it fits, each overrides its move's slide and earlier merges."""
    pairs: Pairs
    route_numbers: Interner
    routes: NDArray[np.void]
    recipe_numbers: Interner


def new_edges() -> Edges:
    def edge_list() -> EdgeList:
        return EdgeList(np.zeros(MOST_EDGES, EDGE), np.zeros(BATCH + 1, np.int64))

    def interner() -> Interner:
        table = np.zeros((1 << _TABLE_BITS, 2), np.int64)
        return Interner(table, np.zeros(MOST_RECIPES, np.int64), np.zeros(1, np.int64))

    routes = np.zeros(MOST_RECIPES, _ROUTE)
    return Edges(edge_list(), edge_list(), new_pairs(), interner(), routes, interner())


@inline
def _intern(interner: Interner, key: int) -> tuple[int, bool]:
    """The number of a key that is not 0, and whether it is new."""
    entry = shift_right(wrapping_product(key, HASH_FACTOR), 64 - _TABLE_BITS)
    while unlikely(interner.table[unsigned(entry), 0] != key):
        if interner.table[unsigned(entry), 0] == 0:
            number = interner.size[0]
            interner.table[unsigned(entry), 0] = key
            interner.table[unsigned(entry), 1] = number
            interner.entries[number] = entry
            interner.size[0] += 1
            return number, True
        entry = entry + 1 & (1 << _TABLE_BITS) - 1
    return interner.table[unsigned(entry), 1], False


@subroutine
def forget_routes(found: Edges) -> None:
    for interner in (found.route_numbers, found.recipe_numbers):
        for entry in interner.entries[: interner.size[0]]:
            interner.table[entry, 0] = 0
        interner.size[0] = 0


@inline
def has_room_for_batch(found: Edges) -> bool:
    return bool(found.route_numbers.size[0] + MOST_EDGES <= MOST_RECIPES)


@inline
def recipe_numbered(found: Edges, number: int) -> int:
    return int(found.recipe_numbers.table[found.recipe_numbers.entries[number], 0]) >> 1


@subroutine
def list_edges(rules: Rules, states: Words, most_merges: int, found: Edges) -> int:
    """Make the moves of as many of the states as there is room for, and return how many."""
    slides = merges = done = origin = 0
    large = -1
    while done < min(len(states), BATCH) and slides + merges + _MOST_STATE_EDGES <= MOST_EDGES:
        state = states[unsigned(done)]
        if unlikely(large_cells(state) != large):
            large, origin = large_cells(state), _origin(mask_of(state))
            find_pairs(mask_of(state), found.pairs)
        afterstates = slide_all(rules, state)[0]
        for move in range(4):
            _set_edge(found.slides, slides, 4 * done + move, origin, afterstates[move])
            slides += afterstates[move] != state  # A branch would often be mispredicted.
        if most_merges:
            merges = _add_merges(rules, found, merges, 4 * done, origin, state, most_merges)
        done += 1
        found.slides.firsts[unsigned(done)] = slides
        found.merges.firsts[unsigned(done)] = merges
    return done


@inline
def _origin(mask: int) -> int:
    return mask << _OLD_MASK_SHIFT | 1 << _MARKER_SHIFT


@inline
def _set_edge(edges: EdgeList, index: int, move: int, origin: int, afterstate: int) -> None:
    edge = edges.edges[unsigned(index)]
    edge["afterstate"] = afterstate | origin | (move >> 1 & 1) << _VERTICAL_SHIFT
    edge["move"] = move


@inline
def _add_merges(
    rules: Rules, found: Edges, count: int, first_move: int, origin: int, state: int, most: int
) -> int:
    for move in range(4):
        touching = touching_pairs(found.pairs, move, state)
        merges = next_merges(found.pairs, move, touching, 0, most)
        while merges:
            afterstate = slide(rules, with_merges(found.pairs, move, state, merges), move)
            _set_edge(found.merges, count, first_move + move, origin, afterstate)
            count += 1
            merges = next_merges(found.pairs, move, touching, merges, most)
    return count


@subroutine
def locate_edges(
    numbering: Numbering,
    afterstates: Words,
    places: NDArray[np.void],
    weight: int,
    edges: NDArray[np.void],
    found: Edges,
) -> None:
    """Give each edge its recipe, and the start of its afterstate's values."""
    for index in range(len(edges)):
        edge = edges[unsigned(index)]
        afterstate = edge["afterstate"]
        key = afterstate & (large_cells(afterstate) | ~_CELLS)
        number, is_new = _intern(found.route_numbers, key)
        if unlikely(is_new):
            _add_route(numbering, places, weight, key, number, found)
        rank = rank_of(numbering, found.routes[unsigned(number)]["family"], afterstate)
        prefetch(afterstates, rank >> 5)
        edge["start"], edge["recipe"] = rank, number  # Until the bitmap's word has arrived.
    for index in range(len(edges)):
        edge = edges[unsigned(index)]
        route = found.routes[edge["recipe"]]
        edge["start"] = route["start"] + slot_of(afterstates, edge["start"]) * route["width"]
        edge["recipe"] = route["recipe"]


@subroutine
def _add_route(
    numbering: Numbering, places: NDArray[np.void], weight: int, key: int, number: int, found: Edges
) -> None:
    large_tiles, old_mask = key & _CELLS, key >> _OLD_MASK_SHIFT
    is_vertical = key >> _VERTICAL_SHIFT & 1 == 1
    new_weight, mask = weight - LARGE_WEIGHT * promotions(large_tiles), mask_of(large_tiles)
    place, route = places[popcount(mask), new_weight], found.routes[number]
    route["start"] = place["start"]
    route["width"] = place["width"]
    route["family"] = new_weight * MASKS + mask
    recipe = _recipe(numbering, old_mask, route["family"], large_tiles, is_vertical)
    route["recipe"] = _intern(found.recipe_numbers, recipe << 1 | 1)[0]  # A recipe may be 0.


@inline
def _recipe(
    numbering: Numbering, old_mask: int, new_family: int, large_tiles: int, is_vertical: bool
) -> int:
    """A move keeps the order within each line, which tells the tiles apart."""
    new_mask = numbering.families[new_family]["mask"]
    recipe = popcount(new_mask) << RECIPE_COUNT_SHIFT
    for line in range(4 if is_vertical else 3):
        waiting = old_mask & (0x111 << line if is_vertical else 15 << 4 * line)
        for step in range(3 if is_vertical else 4):
            cell = cell_in_line(is_vertical, line, step)
            tile = large_tiles >> 4 * cell & 15
            if tile >= LARGE and tile != PROMOTED:
                place = popcount(new_mask & (1 << reflected_cell(numbering, new_family, cell)) - 1)
                for _ in range(2 if tile == DOUBLED else 1):
                    recipe |= place << 4 * popcount(old_mask & (waiting & -waiting) - 1)
                    waiting &= waiting - 1
    return recipe
