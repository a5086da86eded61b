"""A selective expectimax over the network.

Afterstates are expanded an age at a time, each once however many lines lead to it. One is
expanded only if it is both likely to be reached and in doubt, so a safe position costs almost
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
    canonical,
    find_slots,
    logistic,
    scatter,
    weight_sum,
)
from tui2048.solver.rules.board import FOUR_CHANCE
from tui2048.solver.rules.moves import ILLEGAL, Rules, empty_cells, slide_all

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
_THRESHOLD = 0.001
"""The least product of reach and doubt that is worth expanding."""


class Scratch(NamedTuple):
    """One thread's working memory. A node is a canonical afterstate."""

    boards: Words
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
    """By hash: a node. Never cleared, since an earlier search's entry cannot pass for a match."""
    slots: Counts


def new_scratch() -> Scratch:
    return Scratch(
        boards=np.zeros(_MAX_NODES, np.int64),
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
    total = weight_sum(estimator.shape, estimator.weights, canonical(estimator.shape, afterstate))
    return points_to_come(estimator, afterstate, logistic(total * WEIGHT_UNIT))


@subroutine
def estimate_moves(
    estimator: Estimator, rules: Rules, board: int, scratch: Scratch, values: Floats
) -> None:
    """Set `values[0:4]` to each move's points plus the points still to come, or to ILLEGAL."""
    _search(estimator, rules, canonical(estimator.shape, board), scratch)
    afterstates, points = slide_all(rules, board)
    for move in range(4):
        values[move] = ILLEGAL
        if afterstates[move] != board:
            safety = scratch.safeties[root_node(estimator, scratch, afterstates[move])]
            values[move] = points[move] + points_to_come(estimator, afterstates[move], safety)


@inline
def root_node(estimator: Estimator, scratch: Scratch, afterstate: int) -> int:
    """The node of a legal move from the position last searched."""
    node, board = 1, canonical(estimator.shape, afterstate)
    while scratch.boards[node] != board:
        node += 1
    return node


@inline
def safety_after_spawn(estimator: Estimator, scratch: Scratch, node: int, spawn: int) -> float:
    """What one spawn makes of an expanded node's safety. Spawns go by empty cell, 2 before 4."""
    edge = scratch.first_edges[node] + 4 * spawn
    best = _best_of_moves(scratch, scratch.safeties, edge)
    return 0.0 if best < 0 else best + (1 - best) / estimator.horizon


@subroutine
def _search(estimator: Estimator, rules: Rules, board: int, scratch: Scratch) -> None:
    nodes = _add_moves(estimator, rules, scratch, board, 0, 0, 1)
    edges, expansions = 4, 0
    _evaluate(estimator, scratch, 1, nodes)
    _spread_reach(scratch, 0, 1.0)
    # A spawn adds one depth or two, so a depth's nodes were all added at the two before it.
    older = newer = 1
    for depth in range(_MAX_DEPTH):
        known, first_expansion = nodes, expansions
        for node in range(older, known):
            if scratch.depths[node] != depth:
                continue
            if depth == 0:
                scratch.reaches[node] = max(scratch.reaches[node], _LEAST_ROOT_REACH)
            elif not _is_worth_expanding(scratch, node):
                continue
            if nodes + _MOST_EDGES > _MAX_NODES or edges + _MOST_EDGES > _MAX_EDGES:
                break
            scratch.expanded[expansions], scratch.first_edges[node] = node, edges
            expansions += 1
            nodes, edges = _expand(estimator, rules, scratch, node, nodes, edges)
        _evaluate(estimator, scratch, known, nodes)
        for node in scratch.expanded[first_expansion:expansions]:
            cells = popcount(empty_cells(rules, scratch.boards[node]))
            for spawn in range(2 * cells):
                reach = scratch.reaches[node] * _chance(spawn) / cells
                _spread_reach(scratch, scratch.first_edges[node] + 4 * spawn, reach)
        older, newer = newer, known
    _back_up(estimator, rules, scratch, expansions)


@inline
def _back_up(estimator: Estimator, rules: Rules, scratch: Scratch, expansions: int) -> None:
    for expansion in range(expansions - 1, -1, -1):
        node = scratch.expanded[expansion]
        cells = popcount(empty_cells(rules, scratch.boards[node]))
        total = 0.0
        for spawn in range(2 * cells):
            total += _chance(spawn) * safety_after_spawn(estimator, scratch, node, spawn)
        scratch.safeties[node] = total / cells


@inline
def _chance(spawn: int) -> float:
    return FOUR_CHANCE if spawn & 1 else 1 - FOUR_CHANCE


@inline
def _is_worth_expanding(scratch: Scratch, node: int) -> bool:
    safety = scratch.safeties[node]
    doubt = math.sqrt(safety * (1 - safety))
    return bool(scratch.reaches[node] * doubt > _THRESHOLD)


@inline
def _expand(
    estimator: Estimator, rules: Rules, scratch: Scratch, node: int, nodes: int, edges: int
) -> tuple[int, int]:
    afterstate, depth = scratch.boards[node], scratch.depths[node]
    empty = empty_cells(rules, afterstate)
    while empty:
        for exponent in range(1, 3):
            board = afterstate + exponent * (empty & -empty)
            nodes = _add_moves(estimator, rules, scratch, board, depth + exponent, edges, nodes)
            edges += 4
        empty &= empty - 1
    return nodes, edges


@subroutine
def _add_moves(
    estimator: Estimator,
    rules: Rules,
    scratch: Scratch,
    board: int,
    depth: int,
    edge: int,
    nodes: int,
) -> int:
    """Point four edges at the board's afterstates, and return the new number of nodes."""
    for slid in slide_all(rules, board)[0]:
        node = _NO_MOVE
        if slid != board:
            afterstate = canonical(estimator.shape, slid)
            place = unsigned(scatter(afterstate, _HASHES))
            node = int(scratch.latest[place])
            if node >= nodes or scratch.boards[unsigned(node)] != afterstate:
                node, nodes = nodes, nodes + 1
                scratch.latest[place] = node
                scratch.boards[unsigned(node)] = afterstate
                scratch.depths[unsigned(node)] = depth
                scratch.reaches[unsigned(node)] = 0.0
        scratch.edges[unsigned(edge)] = node
        edge += 1
    return nodes


@subroutine
def _evaluate(estimator: Estimator, scratch: Scratch, start: int, end: int) -> None:
    for first in range(start, end, BATCH):
        count, size = min(BATCH, end - first), len(estimator.weights)
        find_slots(estimator.shape, size, scratch.boards[first:], count, scratch.slots)
        add_weights(estimator.weights, scratch.slots, count, scratch.logits[first:])
    for node in range(start, end):
        scratch.logits[node] *= WEIGHT_UNIT
        scratch.safeties[node] = logistic(scratch.logits[node])


@inline
def _best_of_moves(scratch: Scratch, by_node: Floats, edge: int) -> float:
    best = -math.inf
    for move in range(4):
        best = max(best, by_node[scratch.edges[unsigned(edge + move)]])
    return best


@inline
def _closeness(scratch: Scratch, best_logit: float, edge: int) -> float:
    behind = best_logit - scratch.logits[scratch.edges[unsigned(edge)]]
    return float(max(0.0, 1 - behind / _MARGIN) ** 2)


@inline
def _spread_reach(scratch: Scratch, edge: int, reach: float) -> None:
    """Share a position's reach among its best move and that move's close rivals."""
    best = _best_of_moves(scratch, scratch.logits, edge)
    total = 0.0
    for move in range(4):
        total += _closeness(scratch, best, edge + move)
    for move in range(4):
        share = _closeness(scratch, best, edge + move) / total
        scratch.reaches[scratch.edges[unsigned(edge + move)]] += reach * share
