"""The positions that many lines of play have reached, and what the next new tile makes of them."""

from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Floats, Words, popcount
from tui2048.db.support.hashing import hash_slot
from tui2048.db.support.jit import kernel
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import Rules, empty_cells, rules_for, spawn_chance, with_spawn
from tui2048.solver.rules.symmetry import canonical


class Frontier(NamedTuple):
    """The positions reached after so many moves. Each array has an entry for each."""

    packed: Words
    chances: Floats
    """The chance of the position, summed over all the lines that lead to it."""
    line_chances: Floats
    """The chance of the likeliest line to the position."""
    parents: Words
    """The row that the likeliest line came through, in the frontier before."""

    def select(self, rows: Words | slice) -> "Frontier":
        return Frontier._make(field[rows] for field in self)


def empty_counts(board: Board, packed: Words) -> Words:
    counts = np.empty(len(packed), np.int64)
    _count_empty(rules_for(board), packed, counts)
    return counts


def spawned(board: Board, afterstates: Frontier, is_canonical: bool) -> Frontier:
    """Every state that can follow, once each. If folded, one stands for all its symmetries."""
    most = 2 * int(empty_counts(board, afterstates.packed).sum())
    states = Frontier(
        np.empty(most, np.int64), np.zeros(most), np.full(most, -1.0), np.empty(most, np.int64)
    )
    slots = np.full(2 * most + 1, -1, np.int64)
    count = _spawn_all(rules_for(board), is_canonical, afterstates, slots, states)
    return states.select(slice(count))


def sampled(frontier: Frontier, priority: Floats, size: int, seed: int) -> Frontier:
    """The most urgent, and a systematic sample of the rest, reweighted so as to be unbiased."""
    descending = np.sort(priority)[::-1]
    # With the first k kept for certain, each of the other places stands for this much priority.
    shares = descending[::-1].cumsum()[::-1][:size] / np.arange(size, 0, -1)
    kept_chances = np.minimum(priority / shares[np.argmax(descending[:size] <= shares)], 1.0)
    offset = np.random.default_rng(seed).random()
    rows = np.flatnonzero(np.diff(np.floor(kept_chances.cumsum() + offset), prepend=0))
    return frontier.select(rows)._replace(chances=frontier.chances[rows] / kept_chances[rows])


@kernel
def _count_empty(rules: Rules, packed: Words, counts: Words) -> None:
    for row in range(len(packed)):
        counts[row] = popcount(empty_cells(rules, packed[row]))


@kernel
def _spawn_all(
    rules: Rules, is_canonical: bool, afterstates: Frontier, slots: Words, states: Frontier
) -> int:
    """`slots` is a hash table of the rows of `states`. Returns how many those are."""
    count = 0
    for source, afterstate in enumerate(afterstates.packed):
        cells = popcount(empty_cells(rules, afterstate))
        for spawn in range(2 * cells):
            state, chance = with_spawn(rules, afterstate, spawn), spawn_chance(spawn) / cells
            if is_canonical:
                state = canonical(rules, state)
            slot = hash_slot(state, len(slots))
            while slots[slot] >= 0 and states.packed[slots[slot]] != state:
                slot = slot + 1 if slot + 1 < len(slots) else 0
            if slots[slot] < 0:
                slots[slot], states.packed[count] = count, state
                count += 1
            row = slots[slot]
            states.chances[row] += chance * afterstates.chances[source]
            if chance * afterstates.line_chances[source] > states.line_chances[row]:
                states.line_chances[row] = chance * afterstates.line_chances[source]
                states.parents[row] = afterstates.parents[source]
    return count
