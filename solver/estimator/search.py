"""A selective expectimax over the network.

Afterstates are expanded an age at a time, each once however many lines lead to it. One is
expanded only if it is both likely to be reached and uncertain, so a safe position costs almost
nothing, while a crowded and risky one is followed many moves deep.
"""

import math
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Counts, Floats, Words, popcount, unsigned
from tui2048.db.support.jit import inline, subroutine
from tui2048.solver.estimator.model import Estimator, points_to_come
from tui2048.solver.estimator.network import (
    BATCH,
    FEATURES,
    WEIGHT_UNIT,
    add_weights,
    find_slots,
    hash_slot,
    logistic,
    weight_sum,
)
from tui2048.solver.rules.moves import ILLEGAL, Rules, empty_cells, slide_all, spawn_chance
from tui2048.solver.rules.symmetry import least_symmetry

_MAX_NODES = 20_000
_MAX_DEPTH = 32
_MOST_EDGES = 12 * 2 * 4
_MAX_EDGES = 8 * _MAX_NODES
_HASHES = 1 << 16
_NO_MOVE = 0
"""The node that every illegal move leads to."""

_MARGIN = 1.0
"""A move whose logit is this far below the best one's is not followed."""
_LEAST_ROOT_REACH = 0.3
"""Every move's value is shown, so even a poor one is searched."""
_LEAST_PRIORITY = 0.001
"""The least product of reach and uncertainty that is worth expanding."""


class SearchTree(NamedTuple):
    """One thread's working memory. A node is a canonical afterstate."""

    afterstates: Words
    depths: Words
    """Half the age that a node is past the root."""
    logits: Floats
    safeties: Floats
    """The network's, until the search backs up a better one."""
    reaches: Floats
    """Roughly the chance that good play comes through a node."""
    first_edges: Words
    edges: Counts
    """For an expanded node, by empty cell, spawned tile and move: the node that follows."""
    expanded: Words
    latest: Counts
    """By hash: a node. Never cleared, since an entry is checked before it is used."""
    slots: Counts


def new_search_tree() -> SearchTree:
    return SearchTree(
        afterstates=np.zeros(_MAX_NODES, np.int64),
        depths=np.zeros(_MAX_NODES, np.int64),
        logits=np.full(_MAX_NODES, -1e9),
        safeties=np.full(_MAX_NODES, -1.0),
        reaches=np.zeros(_MAX_NODES),
        first_edges=np.zeros(_MAX_NODES, np.int64),
        edges=np.zeros(_MAX_EDGES, np.uint32),
        expanded=np.zeros(_MAX_NODES, np.int64),
        latest=np.zeros(_HASHES, np.uint32),
        slots=np.zeros(FEATURES * BATCH, np.uint32),
    )


@subroutine
def afterstate_value(estimator: Estimator, afterstate: int) -> float:
    """Points still to come, by the network alone."""
    total = weight_sum(
        estimator.shape, estimator.weights, least_symmetry(estimator.shape, afterstate)
    )
    return points_to_come(estimator, afterstate, logistic(total * WEIGHT_UNIT))


@subroutine
def estimate_moves(
    estimator: Estimator, rules: Rules, state: int, tree: SearchTree, values: Floats
) -> None:
    """Set `values[0:4]` to each move's points plus the points still to come, or to ILLEGAL."""
    _search(estimator, rules, least_symmetry(estimator.shape, state), tree)
    afterstates, points = slide_all(rules, state)
    for move in range(4):
        values[move] = ILLEGAL
        if afterstates[move] != state:
            safety = tree.safeties[root_node(estimator, tree, afterstates[move])]
            values[move] = points[move] + points_to_come(estimator, afterstates[move], safety)


@inline
def root_node(estimator: Estimator, tree: SearchTree, afterstate: int) -> int:
    """The node of a legal move from the position last searched."""
    node, canonical = 1, least_symmetry(estimator.shape, afterstate)
    while tree.afterstates[node] != canonical:
        node += 1
    return node


@inline
def safety_after_spawn(estimator: Estimator, tree: SearchTree, node: int, spawn: int) -> float:
    """What one spawn makes of an expanded node's safety. Spawns go by empty cell, 2 before 4."""
    edge = tree.first_edges[node] + 4 * spawn
    best = _best_of_moves(tree, tree.safeties, edge)
    return 0.0 if best < 0 else best + (1 - best) / estimator.horizon


@subroutine
def _search(estimator: Estimator, rules: Rules, state: int, tree: SearchTree) -> None:
    nodes = _add_moves(estimator, rules, tree, state, 0, 0, 1)
    edges, expansions = 4, 0
    _evaluate(estimator, tree, 1, nodes)
    _spread_reach(tree, 0, 1.0)
    # A spawn adds one depth or two, so a depth's nodes were all added at the two before it.
    older = newer = 1
    for depth in range(_MAX_DEPTH):
        known, first_expansion = nodes, expansions
        for node in range(older, known):
            if tree.depths[node] != depth:
                continue
            if depth == 0:
                tree.reaches[node] = max(tree.reaches[node], _LEAST_ROOT_REACH)
            elif not _is_worth_expanding(tree, node):
                continue
            if nodes + _MOST_EDGES > _MAX_NODES or edges + _MOST_EDGES > _MAX_EDGES:
                break
            tree.expanded[expansions], tree.first_edges[node] = node, edges
            expansions += 1
            nodes, edges = _expand(estimator, rules, tree, node, nodes, edges)
        _evaluate(estimator, tree, known, nodes)
        for node in tree.expanded[first_expansion:expansions]:
            cells = popcount(empty_cells(rules, tree.afterstates[node]))
            for spawn in range(2 * cells):
                reach = tree.reaches[node] * spawn_chance(spawn) / cells
                _spread_reach(tree, tree.first_edges[node] + 4 * spawn, reach)
        older, newer = newer, known
    _back_up(estimator, rules, tree, expansions)


@inline
def _back_up(estimator: Estimator, rules: Rules, tree: SearchTree, expansions: int) -> None:
    for expansion in range(expansions - 1, -1, -1):
        node = tree.expanded[expansion]
        cells = popcount(empty_cells(rules, tree.afterstates[node]))
        total = 0.0
        for spawn in range(2 * cells):
            total += spawn_chance(spawn) * safety_after_spawn(estimator, tree, node, spawn)
        tree.safeties[node] = total / cells


@inline
def _is_worth_expanding(tree: SearchTree, node: int) -> bool:
    safety = tree.safeties[node]
    uncertainty = math.sqrt(safety * (1 - safety))
    return bool(tree.reaches[node] * uncertainty > _LEAST_PRIORITY)


@inline
def _expand(
    estimator: Estimator, rules: Rules, tree: SearchTree, node: int, nodes: int, edges: int
) -> tuple[int, int]:
    afterstate, depth = tree.afterstates[node], tree.depths[node]
    empty = empty_cells(rules, afterstate)
    while empty:
        for exponent in range(1, 3):
            state = afterstate + exponent * (empty & -empty)
            nodes = _add_moves(estimator, rules, tree, state, depth + exponent, edges, nodes)
            edges += 4
        empty &= empty - 1
    return nodes, edges


@subroutine
def _add_moves(
    estimator: Estimator,
    rules: Rules,
    tree: SearchTree,
    state: int,
    depth: int,
    edge: int,
    nodes: int,
) -> int:
    """Point four edges at the state's afterstates, and return the new number of nodes."""
    for slid in slide_all(rules, state)[0]:
        node = _NO_MOVE
        if slid != state:
            afterstate = least_symmetry(estimator.shape, slid)
            place = unsigned(hash_slot(afterstate, _HASHES))
            node = int(tree.latest[place])
            if node >= nodes or tree.afterstates[unsigned(node)] != afterstate:
                node, nodes = nodes, nodes + 1
                tree.latest[place] = node
                tree.afterstates[unsigned(node)] = afterstate
                tree.depths[unsigned(node)] = depth
                tree.reaches[unsigned(node)] = 0.0
        tree.edges[unsigned(edge)] = node
        edge += 1
    return nodes


@subroutine
def _evaluate(estimator: Estimator, tree: SearchTree, start: int, end: int) -> None:
    for first in range(start, end, BATCH):
        count, size = min(BATCH, end - first), len(estimator.weights)
        find_slots(estimator.shape, size, tree.afterstates[first:], count, tree.slots)
        add_weights(estimator.weights, tree.slots, count, tree.logits[first:])
    for node in range(start, end):
        tree.logits[node] *= WEIGHT_UNIT
        tree.safeties[node] = logistic(tree.logits[node])


@inline
def _best_of_moves(tree: SearchTree, by_node: Floats, edge: int) -> float:
    best = -math.inf
    for move in range(4):
        best = max(best, by_node[tree.edges[unsigned(edge + move)]])
    return best


@inline
def _closeness(tree: SearchTree, best_logit: float, edge: int) -> float:
    behind = best_logit - tree.logits[tree.edges[unsigned(edge)]]
    return float(max(0.0, 1 - behind / _MARGIN) ** 2)


@inline
def _spread_reach(tree: SearchTree, edge: int, reach: float) -> None:
    """Share a position's reach among its best move and that move's close rivals."""
    best = _best_of_moves(tree, tree.logits, edge)
    total = 0.0
    for move in range(4):
        total += _closeness(tree, best, edge + move)
    for move in range(4):
        share = _closeness(tree, best, edge + move) / total
        tree.reaches[tree.edges[unsigned(edge + move)]] += reach * share
