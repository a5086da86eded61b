"""A selective expectimax over the network.

Afterstates are expanded an age at a time, each once however many lines lead to it. One is
expanded only if it is both likely to be reached and uncertain, so a safe position costs almost
nothing, while a crowded and risky one is followed many moves deep.

The network underrates its errors in a *strange* position: one unlike those that it learned from.
There the errors are widened, and the first moves are followed in full, which solves a short game.
"""

import math
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Counts, Floats, Words, popcount, unsigned
from tui2048.db.support.bundles import bundle
from tui2048.db.support.hashing import hash_slot
from tui2048.db.support.jit import inline, subroutine
from tui2048.solver.estimator.features import BATCH, strangeness_of
from tui2048.solver.estimator.model import (
    Estimator,
    Expert,
    expert_for,
    stake_of,
    value_and_slope,
)
from tui2048.solver.estimator.network import (
    LOG_ERROR,
    LOGIT,
    Activity,
    evaluate,
    new_activity,
    output,
)
from tui2048.solver.rules.moves import (
    ILLEGAL,
    Rules,
    empty_cells,
    slide_all,
    spawn_chance,
    tile_score,
)
from tui2048.solver.rules.symmetry import canonical

_MAX_NODES = 6_000
MAX_DEPTH = 32
_MOST_EDGES = 12 * 2 * 4
_MAX_EDGES = 8 * _MAX_NODES
_HASHES = 1 << 15
_NO_MOVE = 0
"""The node that every illegal move leads to."""

_RIVALRY = 2.0
"""A move is not followed if it is behind the best by this many times their errors."""
_GAP_TOLERANCE = 0.003
"""Every move's value is shown, but a poor move's needs only be right beside its regret."""
_SHRINKAGE = 0.85
"""What looking one move further leaves of an error, since the errors of lines partly cancel."""
_THRIFT = 1000
"""A tree of so many nodes doubles the tolerance, which saves room for deeper lines."""
_FOUR_SCORE = 4
_LEAST_STRANGENESS = 3
"""Less than this is common in games, and margins hold there."""
_STRANGE_SHARE, _STRANGE_POINTS = 0.02, 0.1
"""What each unit of strangeness adds to an error: a share of the points at risk, and points."""


class Effort(NamedTuple):
    tolerance: float
    """An afterstate is expanded if its reach times its error is over this share of the value."""
    least_depth: int
    strange_nodes: int = 0
    """In a strange position, every afterstate is expanded until the tree has so many."""


FULL_SEARCH, GLANCE, NO_SEARCH = Effort(4e-6, 1, 400), Effort(5e-3, 0), Effort(1e9, 0)


@bundle
class SearchTree(NamedTuple):
    """One thread's working memory. A node is a canonical afterstate."""

    afterstates: Words
    depths: Words
    """For each node, half of the age that it has gained since the root."""
    prospects: Floats
    """Value and tile score together: moves compare by that, whatever points they score."""
    errors: Floats
    """The mean size of a prospect's error. Both are the network's, until they are backed up."""
    reaches: Floats
    """Roughly the chance that good play comes through a node."""
    first_edges: Words
    edges: Counts
    """For an expanded node, by empty cell, spawned tile and move: the node that follows."""
    expanded: Words
    latest: Counts
    """The last node added with each hash. It is never cleared: an entry is checked before use."""
    activity: Activity


def new_search_tree() -> SearchTree:
    return SearchTree(
        afterstates=np.zeros(_MAX_NODES, np.int64),
        depths=np.zeros(_MAX_NODES, np.int64),
        prospects=np.full(_MAX_NODES, -1e18),
        errors=np.zeros(_MAX_NODES),
        reaches=np.zeros(_MAX_NODES),
        first_edges=np.zeros(_MAX_NODES, np.int64),
        edges=np.zeros(_MAX_EDGES, np.uint32),
        expanded=np.zeros(_MAX_NODES, np.int64),
        latest=np.zeros(_HASHES, np.uint32),
        activity=new_activity(),
    )


@subroutine
def estimate_moves(
    estimator: Estimator,
    rules: Rules,
    state: int,
    effort: Effort,
    tree: SearchTree,
    values: Floats,
    margins: Floats,
) -> None:
    """Set each move's value, or ILLEGAL, and its margin."""
    expert = expert_for(estimator, state)
    _search(expert, rules, canonical(rules, state), effort, tree)
    afterstates, points = slide_all(rules, state)
    for move in range(4):
        values[move], margins[move] = ILLEGAL, 0.0
        if afterstates[move] != state:
            node = root_node(rules, tree, afterstates[move])
            values[move] = points[move] + (tree.prospects[node] - tile_score(afterstates[move]))
            margins[move] = expert.margin_scale * tree.errors[node]


@inline
def root_node(rules: Rules, tree: SearchTree, afterstate: int) -> int:
    """The node of a legal move from the position last searched."""
    node, least = 1, canonical(rules, afterstate)
    while tree.afterstates[node] != least:
        node += 1
    return node


@inline
def value_after_spawn(tree: SearchTree, node: int, spawn: int) -> float:
    """The value of the state that a spawn makes of an expanded node."""
    prospect = tree.prospects[_best_node(tree, tree.first_edges[node] + 4 * spawn)]
    score = tile_score(tree.afterstates[node]) + _FOUR_SCORE * (spawn & 1)
    return float(max(prospect - score, 0.0))


@subroutine
def _search(expert: Expert, rules: Rules, state: int, effort: Effort, tree: SearchTree) -> None:
    nodes = _add_moves(rules, tree, state, 0, 0, 1)
    edges, expansions = 4, 0
    _evaluate(expert, tree, 1, nodes, 0)
    strangeness = _strangeness(tree.activity, nodes - 1)
    if strangeness:
        _evaluate(expert, tree, 1, nodes, strangeness)
    best = tree.prospects[_best_node(tree, 0)]
    tolerance = effort.tolerance * (best - tile_score(state) + 1)
    for node in range(1, nodes):
        tree.reaches[node] = tolerance / (
            tolerance + _GAP_TOLERANCE * (best - tree.prospects[node])
        )
    # A spawn adds one depth or two, so a depth's nodes were all added at the two before it.
    older = newer = 1
    for depth in range(MAX_DEPTH):
        known, first_expansion = nodes, expansions
        least_gain = tolerance * (1 + (known / _THRIFT) ** 2)
        for node in range(older, known):
            is_uncertain = tree.reaches[node] * tree.errors[node] > least_gain
            is_due = depth < effort.least_depth or (strangeness and known < effort.strange_nodes)
            if tree.depths[node] != depth or not (is_uncertain or is_due):
                continue
            if nodes + _MOST_EDGES > _MAX_NODES or edges + _MOST_EDGES > _MAX_EDGES:
                break
            tree.expanded[expansions], tree.first_edges[node] = node, edges
            expansions += 1
            nodes, edges = _expand(rules, tree, node, nodes, edges)
        _evaluate(expert, tree, known, nodes, strangeness)
        for node in tree.expanded[first_expansion:expansions]:
            _spread_reach(rules, tree, node)
        older, newer = newer, known
    for expansion in range(expansions - 1, -1, -1):
        # The lines of a strange position share their errors.
        _back_up(rules, tree, tree.expanded[expansion], 1.0 if strangeness else _SHRINKAGE)


@inline
def _strangeness(activity: Activity, moves: int) -> int:
    """That of the strangest of the moves just evaluated, or 0 for an ordinary position."""
    most = 0
    for index in range(moves):
        most = max(most, strangeness_of(activity.numbers, index))
    return most if most >= _LEAST_STRANGENESS else 0


@inline
def _back_up(rules: Rules, tree: SearchTree, node: int, shrinkage: float) -> None:
    cells = popcount(empty_cells(rules, tree.afterstates[node]))
    value = error = 0.0
    for spawn in range(2 * cells):
        value += spawn_chance(spawn) * value_after_spawn(tree, node, spawn)
        best = _best_node(tree, tree.first_edges[node] + 4 * spawn)
        error += spawn_chance(spawn) * tree.errors[best]
    tree.prospects[node] = value / cells + tile_score(tree.afterstates[node])
    tree.errors[node] = shrinkage * error / cells


@inline
def _expand(rules: Rules, tree: SearchTree, node: int, nodes: int, edges: int) -> tuple[int, int]:
    afterstate, depth = tree.afterstates[node], tree.depths[node]
    empty = empty_cells(rules, afterstate)
    while empty:
        for exponent in range(1, 3):
            state = afterstate + exponent * (empty & -empty)
            nodes = _add_moves(rules, tree, state, depth + exponent, edges, nodes)
            edges += 4
        empty &= empty - 1
    return nodes, edges


@subroutine
def _add_moves(
    rules: Rules, tree: SearchTree, state: int, depth: int, edge: int, nodes: int
) -> int:
    """Point four edges at the state's afterstates, and return the new number of nodes."""
    for slid in slide_all(rules, state)[0]:
        node = _NO_MOVE
        if slid != state:
            afterstate = canonical(rules, slid)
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
def _evaluate(expert: Expert, tree: SearchTree, start: int, end: int, strangeness: int) -> None:
    for first in range(start, end, BATCH):
        count, activity = min(BATCH, end - first), tree.activity
        evaluate(expert.network, tree.afterstates[first:], count, activity)
        for index in range(count):
            afterstate = tree.afterstates[first + index]
            stake = stake_of(expert.ceilings, afterstate)
            value, slope = value_and_slope(stake, output(activity, index, LOGIT))
            tree.prospects[first + index] = value + tile_score(afterstate)
            error = slope * math.exp(output(activity, index, LOG_ERROR))
            doubt = _STRANGE_SHARE * (stake - value) + _STRANGE_POINTS
            tree.errors[first + index] = error + strangeness * doubt


@inline
def _best_node(tree: SearchTree, edge: int) -> int:
    best = int(tree.edges[unsigned(edge)])
    for move in range(1, 4):
        node = int(tree.edges[unsigned(edge + move)])
        best = node if tree.prospects[unsigned(node)] > tree.prospects[unsigned(best)] else best
    return best


@inline
def _closeness(tree: SearchTree, best: int, node: int) -> float:
    behind = tree.prospects[best] - tree.prospects[node]
    doubt = _RIVALRY * (tree.errors[best] + tree.errors[node]) + 1e-9
    return float(max(0.0, 1 - behind / doubt) ** 2)


@inline
def _spread_reach(rules: Rules, tree: SearchTree, node: int) -> None:
    """After each spawn, share the reach among the best move and that move's close rivals."""
    cells = popcount(empty_cells(rules, tree.afterstates[node]))
    for spawn in range(2 * cells):
        edge = tree.first_edges[node] + 4 * spawn
        best, total = _best_node(tree, edge), 0.0
        for rival in tree.edges[edge : edge + 4]:
            total += _closeness(tree, best, rival)
        reach = tree.reaches[node] * spawn_chance(spawn) / (cells * total)
        for rival in tree.edges[edge : edge + 4]:
            tree.reaches[rival] += reach * _closeness(tree, best, rival)
