"""Makes the moves of a batch of state patterns, once for all their lanes.

An edge is a move in one case. It leads to an afterstate pattern, by a route.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Words, prefetch, unlikely, unsigned
from tui2048.db.support.jit import inline, subroutine
from tui2048.db.support.vectors import Ints, advance
from tui2048.solver.rules.moves import Rules, slide_all
from tui2048.solver.sweep.cases import MOST_CASES, list_cases, moves_in_case
from tui2048.solver.sweep.interner import intern, key_count
from tui2048.solver.sweep.lanes import Lanes
from tui2048.solver.sweep.numbering import Numbering, rank_in, slot_of
from tui2048.solver.sweep.patterns import large_cells, mask_of
from tui2048.solver.sweep.routes import CASE_SHIFT, CELLS, MOST_ROUTES, Routes, add_route

BATCH = 512
"""The most states in a batch."""
MOST_EDGES = MOST_ROUTES // 2
_LOOKAHEAD, _MOST_AHEAD = 2048, 32  # Values are fetched so many lanes early, or so many edges.
_LARGE_CELLS, _ACROSS, _ALONG, _END = range(4)


class EdgeList(NamedTuple):
    afterstates: Words
    """Each edge's afterstate pattern, with the case's number above the cells."""
    axes: Ints
    """Each edge's axis: 2 * the state's number in the batch, + 1 for a vertical move."""
    starts: Ints
    """Where the values of each edge's afterstate start in the first strip."""
    recipes: Ints
    ahead: Ints
    """The start of a later edge, whose values are fetched beside these."""
    firsts: Words
    """The index of each state's first edge."""


class Edges(NamedTuple):
    slides: EdgeList
    """Legal moves as they are if no large tiles merge."""
    merges: EdgeList
    """The moves in which large tiles merge, in pairs: the two along one axis.

    In the lanes that they fit, they override all before.
    """
    family: Words
    """The last state's large cells, and where its cases across and along start, and end."""


def new_edges() -> Edges:
    def edge_list() -> EdgeList:
        axes, starts, recipes, ahead = np.zeros((4, MOST_EDGES + _MOST_AHEAD), np.int32)
        firsts = np.zeros(BATCH + 1, np.int64)
        return EdgeList(np.zeros(MOST_EDGES, np.int64), axes, starts, recipes, ahead, firsts)

    return Edges(edge_list(), edge_list(), np.zeros(4, np.int64))


@inline
def forget_cases(found: Edges) -> None:
    found.family[_LARGE_CELLS], found.family[_END] = -1, 0


@inline
def has_room_for_batch(found: Edges, known: Routes) -> bool:
    return bool(max(key_count(known.route_numbers), found.family[_END]) + MOST_EDGES <= MOST_ROUTES)


@subroutine
def list_edges(
    rules: Rules, states: Words, lanes: Lanes, cases: NDArray[np.void], found: Edges
) -> int:
    """Make the moves of as many of the states as there is room for, and return how many."""
    slides = merges = done = 0
    while done < min(len(states), BATCH) and slides + merges + 2 * MOST_CASES <= MOST_EDGES:
        state, family = states[unsigned(done)], found.family
        if unlikely(large_cells(state) != family[_LARGE_CELLS]):
            if family[_END] + MOST_CASES > MOST_ROUTES:
                break
            _begin_family(state, lanes.most_repeats, lanes.most_merges, cases, family)
        across, along, end = family[_ACROSS], family[_ALONG], family[_END]
        afterstates = slide_all(rules, state)[0]
        for move in range(4):
            case = along if move >= 2 else across
            _set_edge(found.slides, slides, 2 * done + (move >> 1), case, afterstates[move])
            slides += afterstates[move] != state  # A branch would often be mispredicted.
        for case in range(across + 1, along):
            merges += _add_merges(rules, state, done, False, cases, case, merges, found.merges)
        for case in range(along + 1, end):
            merges += _add_merges(rules, state, done, True, cases, case, merges, found.merges)
        done += 1
        found.slides.firsts[unsigned(done)] = slides
        found.merges.firsts[unsigned(done)] = merges
    return done


@subroutine
def _begin_family(
    state: int, most_repeats: int, most_merges: int, cases: NDArray[np.void], family: Words
) -> None:
    mask, across = mask_of(state), family[_END]
    along = across + list_cases(mask, False, most_repeats, most_merges, cases[across:])
    end = along + list_cases(mask, True, most_repeats, most_merges, cases[along:])
    family[_LARGE_CELLS] = large_cells(state)
    family[_ACROSS], family[_ALONG], family[_END] = across, along, end


@inline
def _set_edge(edges: EdgeList, index: int, axis: int, case: int, afterstate: int) -> None:
    edges.afterstates[unsigned(index)] = afterstate | case << CASE_SHIFT
    edges.axes[unsigned(index)] = axis


@inline
def _add_merges(
    rules: Rules,
    state: int,
    number: int,
    is_vertical: bool,
    cases: NDArray[np.void],
    case: int,
    index: int,
    merges: EdgeList,
) -> int:
    """Add a case's two moves as edges, and return how many edges that adds.

    It adds none if small tiles keep the equal ones apart.
    """
    one, other = moves_in_case(rules, state, cases[unsigned(case)], is_vertical)
    _set_edge(merges, index, 2 * number + is_vertical, case, one)
    merges.afterstates[unsigned(index + 1)] = other | case << CASE_SHIFT
    return 2 * int(state & cases[unsigned(case)]["between"] == 0)


@subroutine
def locate_edges(
    numbering: Numbering,
    afterstates: Words,
    places: NDArray[np.void],
    weight: int,
    edges: EdgeList,
    count: int,
    known: Routes,
) -> None:
    """Give each edge its recipe, and the start of its afterstate's values.

    Short loops let the processor work on several edges at once. Between them, `recipes` holds
    routes, and `starts` holds ranks.
    """
    for index in range(count):
        afterstate = edges.afterstates[unsigned(index)]
        number, is_new = intern(
            known.route_numbers, afterstate & (large_cells(afterstate) | ~CELLS)
        )
        edges.recipes[unsigned(index)] = number
        if unlikely(is_new):
            add_route(numbering, places, weight, number, known)
    _find_ranks(numbering, known.routes, edges, count)
    _find_starts(afterstates, known.routes, edges, count)


@inline
def _find_ranks(
    numbering: Numbering, routes: NDArray[np.void], edges: EdgeList, count: int
) -> None:
    index = 0
    while index < count:
        route = routes[unsigned(edges.recipes[unsigned(index)])]
        edges.starts[unsigned(index)] = rank_in(
            numbering, route, edges.afterstates[unsigned(index)]
        )
        index = advance(index, 1)


@inline
def _find_starts(afterstates: Words, routes: NDArray[np.void], edges: EdgeList, count: int) -> None:
    index = 0
    while index < count:
        prefetch(afterstates, edges.starts[unsigned(index + _MOST_AHEAD)] >> 5)
        route = routes[unsigned(edges.recipes[unsigned(index)])]
        slot = slot_of(afterstates, edges.starts[unsigned(index)])
        edges.starts[unsigned(index)] = route["start"] + slot * route["width"]
        edges.recipes[unsigned(index)] = route["recipe"]
        index = advance(index, 1)


@inline
def look_ahead(edges: EdgeList, count: int, lanes: Lanes, by_recipe: Ints) -> None:
    """Choose what to fetch beside each edge.

    With several strips, only an edge with the same recipe reads the same part of its values.
    """
    distance = min(_LOOKAHEAD // lanes.width + 2, _MOST_AHEAD)
    if len(lanes.sequences) == 1:
        for index in range(count):
            edges.ahead[unsigned(index)] = edges.starts[unsigned(index + distance)]
        return
    for index in range(count - 1, -1, -1):
        later = unsigned(min(index + distance, count - 1))
        by_recipe[unsigned(edges.recipes[later])] = edges.starts[later]
        edges.ahead[unsigned(index)] = by_recipe[unsigned(edges.recipes[unsigned(index)])]
