"""Kernels that read an optimal table: the best afterstates of each age, and a ceiling on the rest.

For points it stores *prospects*: values with the tile score added, so that all the afterstates of
an age compare directly. For a goal, a prospect is the chance.
"""

from typing import NamedTuple

import numpy as np

from tui2048.db.codecs.gaps import decode_gaps, find_in_gaps
from tui2048.db.codecs.packed import packed_number
from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.db.tables.sections import Section, shard_start
from tui2048.db.tables.stream import Stream, find_shard, open_shard
from tui2048.solver.rules.moves import ILLEGAL, Rules, age_of, has_made, slide_all, tile_score
from tui2048.solver.rules.patterns import has_room, pattern_of
from tui2048.solver.rules.ranking import Ranking, rank_of, unrank_all
from tui2048.solver.tables.probe import ABSENT, Limits


class OptimalView(NamedTuple):
    """An open optimal table, as kernels take it."""

    rules: Rules
    ranking: Ranking
    keys: Stream
    values: Stream
    patterns: Stream
    """The patterns of the afterstates that the sweep valued. A small table lists none."""
    ceilings: Floats
    """By half the age: no afterstate that was valued and left out has a higher prospect."""
    unit: float
    """The value of a stored 1."""
    goal: int


@kernel
def probe_optimal(table: OptimalView, states: Words, limits: Limits) -> None:
    """A move that the table lacks is worth at least its points, and at most the age's ceiling."""
    for row, state in enumerate(states):
        age, limits.unheld[row] = age_of(state), 0
        afterstates, points = slide_all(table.rules, state)
        for move, afterstate in enumerate(afterstates):
            floor = ceiling = ILLEGAL
            if afterstate != state:
                reward = 0 if table.goal else points[move]
                score = 0 if table.goal else tile_score(afterstate)
                prospect = _prospect(table, age, afterstate)
                floor = ceiling = reward + max(prospect - score, 0.0)
                if prospect == ABSENT:
                    ceiling = reward + max(_ceiling(table, age, state, afterstate) - score, 0.0)
                    limits.unheld[row] |= 1 << move
            limits.floors[row, move], limits.ceilings[row, move] = floor, ceiling


@kernel
def decode_optimal_age(
    table: OptimalView,
    age: int,
    keys: Section,
    stored: Section,
    ranks: Words,
    afterstates: Words,
    values: Floats,
) -> None:
    """Every afterstate of an age, and its value."""
    done = 0
    for shard in range(len(keys.directory)):
        count = decode_gaps(keys.words, shard_start(keys.directory, shard), ranks[done:])
        unrank_all(table.ranking, age, ranks[done : done + count], afterstates[done:])
        start = shard_start(stored.directory, shard)
        for index in range(count):
            score = 0 if table.goal else tile_score(afterstates[done + index])
            prospect = table.unit * packed_number(stored.words, start, index)
            values[done + index] = max(prospect - score, 0.0)
        done += count


@subroutine
def _place_in(stream: Stream, ranking: Ranking, age: int, packed: int) -> tuple[int, int]:
    """A position's shard, and its place there: -1 if it is absent, or the file is damaged."""
    rank = rank_of(ranking, age, packed)
    shard = find_shard(stream, age, rank)
    start = open_shard(stream, age, shard) if shard >= 0 else -1
    return shard, find_in_gaps(stream.words, start, rank) if start >= 0 else -1


@inline
def _prospect(table: OptimalView, age: int, afterstate: int) -> float:
    if has_made(afterstate, table.goal):
        return 1.0
    shard, index = _place_in(table.keys, table.ranking, age, afterstate)
    start = open_shard(table.values, age, shard) if index >= 0 else -1
    return table.unit * packed_number(table.values.words, start, index) if start >= 0 else ABSENT


@subroutine
def _ceiling(table: OptimalView, age: int, state: int, afterstate: int) -> float:
    """The most that an absent afterstate's prospect can be: anything, if it was never valued."""
    if age >> 1 < len(table.ceilings):
        pattern, cells = pattern_of(afterstate), table.rules.width * table.rules.height
        is_listed = _place_in(table.patterns, table.ranking, age_of(pattern), pattern)[1] >= 0
        if (is_listed and has_room(cells, afterstate)) or _follows_held(table, age, state):
            return float(table.ceilings[age >> 1])
    return 1.0 if table.goal else np.inf


@inline
def _follows_held(table: OptimalView, age: int, state: int) -> bool:
    """Whether a spawn makes the state from a held afterstate, so that its moves were valued."""
    for shift in range(0, 48, 4):
        exponent = state >> shift & 15
        if exponent == 1 or exponent == 2:
            before = state ^ exponent << shift
            if _place_in(table.keys, table.ranking, age - 2 * exponent, before)[1] >= 0:
                return True
    return False
