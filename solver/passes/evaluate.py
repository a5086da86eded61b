"""Kernels that value the afterstates and the states of one age."""

from typing import NamedTuple

from tui2048.db.codecs.packed import pack_numbers
from tui2048.db.codecs.ribbon import build_ribbon
from tui2048.db.support.bits import Floats, Words, choose, popcount, unsigned
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.db.tables.sections import Section, note_shard
from tui2048.solver.passes.bitmap import Bitmap, Shards, add_shard, look_up_all, place_of
from tui2048.solver.passes.expand import (
    list_legal,
    list_spawns,
    shard_positions,
    slide_batch,
    stored_afterstates,
)
from tui2048.solver.passes.task import BATCH, Scratch, Task
from tui2048.solver.rules.board import FOUR_CHANCE
from tui2048.solver.rules.moves import ILLEGAL, Rules, empty_cells, has_made, is_terminal_afterstate
from tui2048.solver.rules.ranking import Ranking, rank_all, rank_of
from tui2048.solver.tables.move_code import append_choice

# The columns of the tallies that each shard leaves.
BEST_VALUE, TERMINAL_AFTERSTATES, EMPTY_CELLS = range(3)
TERMINAL_STATES, OTHER_MOVES, GAPS, CLOSE_CALLS = range(4)


class Objective(NamedTuple):
    goal: int
    """The goal, or 0 when playing for points."""
    spawn_bias: int
    """1 if tiles spawn in the best cell, -1 in the worst, 0 at random."""
    scale: float
    """How many stored units make a value of 1."""
    rounding: float
    """What is added to a value before truncating: 0.5, or 0.0 so that a bound stays a bound."""
    close_call: float
    """The gap within which a second move counts as an alternative."""


class Valued(NamedTuple):
    """A numbered set and, from index 1, its members' values. Any other position is worth 0."""

    members: Bitmap
    values: Floats


class Later(NamedTuple):
    """The states that follow an age's afterstates, with a new 2 and with a new 4."""

    with_two: Valued
    with_four: Valued


class Stored(NamedTuple):
    """An age's afterstates, as the forward pass wrote them."""

    keys: Section
    first_member: Words
    """How many afterstates come before each shard, and then how many there are in all."""


@inline
def shard_places(first_member: Words, shard: int) -> slice:
    """Where a shard's members are in the values of their set."""
    return slice(1 + first_member[shard], 1 + first_member[shard + 1])


@kernel
def value_of(ranking: Ranking, age: int, packed: int, known: Valued) -> float:
    return float(known.values[place_of(known.members, rank_of(ranking, age, packed))])


@subroutine
def _look_up(ranking: Ranking, age: int, packed: Words, known: Valued, scratch: Scratch) -> None:
    """Put each position's value in `found`."""
    rank_all(ranking, age, packed, scratch.successor_ranks)
    look_up_all(known.members, known.values, scratch.successor_ranks[: len(packed)], scratch.found)


@subroutine
def _add_over_cells(
    task: Task, bias: int, chance: float, afterstates: Words, found: Floats, values: Floats
) -> None:
    """Add to each value the mean, best or worst over its cells, for one size of new tile."""
    rules, totals, owners = task.rules, task.scratch.totals, task.scratch.owners
    for index in range(len(afterstates)):
        totals[index] = -1e300 if bias else 0.0
    if bias:
        for index in range(len(found)):
            owner = unsigned(owners[index])
            totals[owner] = max(totals[owner], bias * found[index])
    else:
        for index in range(len(found)):
            totals[unsigned(owners[index])] += found[index]
    for index in range(len(afterstates)):
        divisor = bias if bias else popcount(empty_cells(rules, afterstates[index]))
        values[index] += chance * totals[index] / divisor


@subroutine
def tally_afterstates(rules: Rules, afterstates: Words, values: Floats, tally: Floats) -> None:
    terminal = empty = 0
    for index in range(len(afterstates)):
        terminal += is_terminal_afterstate(rules, afterstates[index])
        empty += popcount(empty_cells(rules, afterstates[index]))
    best = 0.0
    for value in values:
        best = max(best, value)
    tally[BEST_VALUE], tally[TERMINAL_AFTERSTATES], tally[EMPTY_CELLS] = best, terminal, empty


@kernel
def value_afterstates(
    task: Task, objective: Objective, stored: Stored, later: Later, into: Valued, tallies: Floats
) -> None:
    """Fill `into` with the stored afterstates and their values."""
    ranking, age, scratch, bias = task.ranking, task.age, task.scratch, objective.spawn_bias
    for shard in range(task.start, task.end):
        ranks, afterstates = stored_afterstates(task, stored.keys, shard)
        add_shard(into.members, ranks)
        values = into.values[shard_places(stored.first_member, shard)]
        for index in range(len(values)):
            values[index] = 0.0
        for start in range(0, len(afterstates), BATCH):
            batch = afterstates[start : start + BATCH]
            count = list_spawns(task.rules, batch, scratch)
            found = scratch.found[:count]
            _look_up(ranking, age + 2, scratch.successors[:count], later.with_two, scratch)
            _add_over_cells(task, bias, 1 - FOUR_CHANCE, batch, found, values[start:])
            _look_up(ranking, age + 4, scratch.other_successors[:count], later.with_four, scratch)
            _add_over_cells(task, bias, FOUR_CHANCE, batch, found, values[start:])
        tally_afterstates(task.rules, afterstates, values, tallies[shard])


@kernel
def encode_values(
    task: Task, directory: Words, objective: Objective, first_member: Words, values: Floats
) -> int:
    """Round and pack values, which stay unrounded for the ages to come; return the words used."""
    scratch, used = task.scratch, 0
    for shard in range(task.start, task.end):
        unrounded = values[shard_places(first_member, shard)]
        for index in range(len(unrounded)):
            scratch.numbers[index] = int(unrounded[index] * objective.scale + objective.rounding)
        start, used = used, pack_numbers(scratch.numbers[: len(unrounded)], scratch.output, used)
        note_shard(directory[shard], first_member[shard], scratch.output, start, used)
    return used


@subroutine
def _value_moves(goal: int, states: Words, found: Floats, scratch: Scratch) -> None:
    """Put each move's value in `totals`, laid out like `slid`."""
    totals, slid = scratch.totals, scratch.slid
    for index in range(len(found)):
        totals[unsigned(scratch.owners[index])] = found[index]
    for move in range(4):
        for index in range(len(states)):
            slot = unsigned(BATCH * move + index)
            if goal:
                value = choose(has_made(slid[slot], goal), 1.0, totals[slot])
            else:
                value = scratch.points[slot] + totals[slot]
            totals[slot] = choose(slid[slot] == states[index], ILLEGAL, value)


@subroutine
def _choose_moves(close_call: float, scratch: Scratch, values: Floats, tally: Floats) -> None:
    """Value each state by its best move. `choices` gets legal moves << 2 | which of them."""
    totals, choices, gaps = scratch.totals, scratch.choices, scratch.gaps
    terminal = other_moves = close_calls = 0
    for index in range(len(values)):
        best = second = ILLEGAL
        total = 0.0
        legal = choice = 0
        for move in range(4):
            value = totals[BATCH * move + index]
            choice = choose(value > best, legal, choice)
            lesser = choose(value > best, best, value)
            second = choose(lesser > second, lesser, second)
            best = choose(value > best, value, best)
            total += choose(value > 0.0, value, 0.0)
            legal += value >= 0.0
        values[index] = choose(best > 0.0, best, 0.0)
        choices[index] = legal << 2 | choice
        gaps[index] += legal * best - total  # One running sum would keep this loop scalar.
        terminal += legal == 0
        other_moves += max(legal - 1, 0)
        close_calls += (legal > 1) & (best - second < close_call)
    tally[TERMINAL_STATES] += terminal
    tally[OTHER_MOVES] += other_moves
    tally[CLOSE_CALLS] += close_calls


@subroutine
def append_choices(ranks: Words, scratch: Scratch, entries: int) -> int:
    for index in range(len(ranks)):
        legal, choice = scratch.choices[index] >> 2, scratch.choices[index] & 3
        entries = append_choice(scratch.numbers, entries, ranks[index], legal, choice)
    return entries


@inline
def choose_batch(
    objective: Objective, states: Words, legal: int, scratch: Scratch, values: Floats, tally: Floats
) -> None:
    """Value a batch of states, and choose their best moves.

    `scratch.found` has the values of the afterstates of the `legal` moves.
    """
    _value_moves(objective.goal, states, scratch.found[:legal], scratch)
    _choose_moves(objective.close_call, scratch, values, tally)


@subroutine
def encode_choices(
    first_rank: int, entries: int, used: int, scratch: Scratch, entry: Words, tally: Floats
) -> int:
    """End a shard of the move table, and fill in its directory entry. Returns the words used."""
    for index in range(BATCH):
        tally[GAPS] += scratch.gaps[index]
        scratch.gaps[index] = 0.0
    end = build_ribbon(scratch.numbers[:entries], scratch.ribbon, scratch.output, used)
    note_shard(entry, first_rank, scratch.output, used, end)
    return end


@kernel
def value_states(
    task: Task,
    directory: Words,
    objective: Objective,
    afterstates: Valued,
    shards: Shards,
    state_values: Floats,
    tallies: Floats,
) -> int:
    """Fill in the states' values and encode their best moves; return the words of output."""
    scratch, used = task.scratch, 0
    for shard in range(task.start, task.end):
        ranks, states = shard_positions(task, shards, shard)
        values = state_values[shard_places(shards.first_member, shard)]
        entries = 0
        for start in range(0, len(states), BATCH):
            batch = slice(start, start + BATCH)
            slide_batch(task.rules, states[batch], scratch, True)
            count = list_legal(states[batch], scratch)
            _look_up(task.ranking, task.age, scratch.successors[:count], afterstates, scratch)
            choose_batch(objective, states[batch], count, scratch, values[batch], tallies[shard])
            entries = append_choices(ranks[batch], scratch, entries)
        used = encode_choices(ranks[0], entries, used, scratch, directory[shard], tallies[shard])
    return used
