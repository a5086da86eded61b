"""Kernels that look positions up in a table's files."""

from typing import NamedTuple

import numpy as np

from tui2048.db.codecs.elias_fano import decode_keys, find_key
from tui2048.db.codecs.packed import packed_number
from tui2048.db.support.bits import Bytes, Floats, Words
from tui2048.db.support.bundles import bundle
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.db.tables.sections import Section, shard_start
from tui2048.db.tables.stream import Stream, find_shard, open_shard
from tui2048.solver.rules.moves import ILLEGAL, Rules, age_of, best_of, has_made, slide_all
from tui2048.solver.rules.ranking import Ranking, rank_of, unrank, unrank_all
from tui2048.solver.tables.move_code import read_choice

ABSENT = -1.0
NO_MOVE = -1


@bundle
class TableView(NamedTuple):
    """An open table, as kernels take it."""

    rules: Rules
    ranking: Ranking
    keys: Stream
    values: Stream
    moves: Stream
    unit: float
    """The value of a stored 1."""
    goal: int
    last_age: int
    """The last age at which moves score."""


@bundle
class Limits(NamedTuple):
    """What a partial table proves about some states. Each array has a row for each."""

    floors: Floats
    """By move: the least that it is worth, or ILLEGAL."""
    ceilings: Floats
    """By move: the most that it is worth, or ILLEGAL. Infinite where nothing proves a limit."""
    unheld: Bytes
    """A bit for each legal move whose afterstate the table lacks."""
    moves: Words
    """The move table's move, or NO_MOVE."""
    has_true_moves: bool
    """Whether those are the best of all moves, held or not, as in a swept corridor of 0.2.0."""


def no_limits(count: int, has_true_moves: bool = False) -> Limits:
    """The limits of a table that holds nothing. No move is marked as illegal."""
    unheld, moves = np.full(count, 0b1111, np.uint8), np.full(count, NO_MOVE, np.int64)
    return Limits(np.zeros((count, 4)), np.full((count, 4), np.inf), unheld, moves, has_true_moves)


@subroutine
def stored_value(table: TableView, age: int, afterstate: int) -> float:
    """An afterstate's value; ABSENT if the table lacks it, or if a file proves damaged."""
    rank = rank_of(table.ranking, age, afterstate)
    shard = find_shard(table.keys, age, rank)
    keys = open_shard(table.keys, age, shard) if shard >= 0 else -1
    index = find_key(table.keys.words, keys, rank) if keys >= 0 else -1
    values = open_shard(table.values, age, shard) if index >= 0 else -1
    return table.unit * packed_number(table.values.words, values, index) if values >= 0 else ABSENT


@subroutine
def probe_moves(table: TableView, state: int, values: Floats, missing: Words) -> None:
    """Value the four moves. An afterstate that is not held counts 0 and is put in `missing`."""
    age = age_of(state)
    afterstates, points = slide_all(table.rules, state)
    for move in range(4):
        afterstate = afterstates[move]
        missing[move] = 0
        if afterstate == state:
            values[move] = ILLEGAL
        elif age > table.last_age:
            values[move] = 0.0
        elif has_made(afterstate, table.goal):
            values[move] = 1.0
        else:
            value = stored_value(table, age, afterstate)
            values[move] = max(value, 0.0) + (0 if table.goal else points[move])
            if value == ABSENT:
                missing[move] = afterstate


@kernel
def probe_all(table: TableView, states: Words, values: Floats, missing: Words) -> None:
    for index in range(len(states)):
        probe_moves(table, states[index], values[index], missing[index])


@inline
def _follows_a_held_afterstate(table: TableView, age: int, state: int) -> bool:
    for shift in range(0, 48, 4):
        exponent = state >> shift & 15
        if exponent == 1 or exponent == 2:
            before = state ^ exponent << shift
            if stored_value(table, age - 2 * exponent, before) != ABSENT:
                return True
    return False


@inline
def _stored_afterstate(table: TableView, age: int, rank: int) -> int:
    """Where the move table's move leads, from the state that the rank stands for; 0 if nowhere."""
    shard = find_shard(table.moves, age, rank)
    start = open_shard(table.moves, age, shard) if shard >= 0 else -1
    state = unrank(table.ranking, age, rank)
    afterstates, _ = slide_all(table.rules, state)
    legal = 0
    for afterstate in afterstates:
        legal += afterstate != state
    choice = read_choice(table.moves.words, start, rank, legal) if start >= 0 else -1
    for afterstate in afterstates:
        if afterstate != state:
            if choice == 0:
                return afterstate
            choice -= 1
    return 0


@subroutine
def stored_move(table: TableView, state: int, is_known_held: bool) -> int:
    """The move table's move, or NO_MOVE.

    The move table gives an arbitrary move for a state that it does not hold. So unless the caller
    knows that this one is held, the keys must prove it.
    """
    age = age_of(state)
    if age > table.last_age or not (is_known_held or _follows_a_held_afterstate(table, age, state)):
        return NO_MOVE
    target = _stored_afterstate(table, age, rank_of(table.ranking, age, state))
    if target:
        target_rank = rank_of(table.ranking, age, target)
        for move, afterstate in enumerate(slide_all(table.rules, state)[0]):
            if afterstate != state and rank_of(table.ranking, age, afterstate) == target_rank:
                return move
    return NO_MOVE


@kernel
def find_stored_moves(table: TableView, states: Words, are_known_held: bool, moves: Words) -> None:
    for row, state in enumerate(states):
        moves[row] = stored_move(table, state, are_known_held)


@kernel
def probe_corridor(table: TableView, states: Words, missing: Words, limits: Limits) -> None:
    """Fill in a corridor's limits. If its best move is the true one, that caps the others."""
    for row, state in enumerate(states):
        floors = limits.floors[row]
        probe_moves(table, state, floors, missing)
        best = limits.moves[row] = stored_move(table, state, False)
        ceiling = 1.0 if table.goal and limits.has_true_moves else np.inf
        if limits.has_true_moves and best != NO_MOVE and not missing[best]:
            ceiling = floors[best_of(floors)]
        limits.unheld[row] = 0
        for move in range(4):
            is_known = floors[move] < 0 or (limits.has_true_moves and not missing[move])
            limits.ceilings[row, move] = floors[move] if is_known else ceiling
            limits.unheld[row] |= (missing[move] != 0) << move


@kernel
def decode_age(
    ranking: Ranking, age: int, keys: Section, values: Section, afterstates: Words, numbers: Words
) -> None:
    """Every afterstate of an age, and its value in stored units."""
    done = 0
    for shard in range(len(keys.directory)):
        count = decode_keys(keys.words, shard_start(keys.directory, shard), numbers[done:])
        unrank_all(ranking, age, numbers[done : done + count], afterstates[done:])
        start = shard_start(values.directory, shard)
        for index in range(count):
            numbers[done + index] = packed_number(values.words, start, index)
        done += count
