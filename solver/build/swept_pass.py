"""In place of the backward pass: fills a corridor with the sweep's values and best moves."""

import functools
from collections.abc import Callable

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import kernel, subroutine
from tui2048.db.tables.sections import Draft, Section
from tui2048.solver.passes import evaluate
from tui2048.solver.passes.backward import (
    ValuedAge,
    afterstate_totals,
    objective_of,
    state_totals,
    stored_keys,
)
from tui2048.solver.passes.bitmap import Bitmap, Shards, add_shard, place_of
from tui2048.solver.passes.engine import Engine, member_count, shard_count
from tui2048.solver.passes.evaluate import Objective, Stored, shard_places
from tui2048.solver.passes.expand import (
    list_legal,
    shard_positions,
    slide_batch,
    stored_afterstates,
)
from tui2048.solver.passes.task import BATCH, Task
from tui2048.solver.rules.moves import pack
from tui2048.solver.rules.ranking import rank_all
from tui2048.solver.sweep.lookup import SolvedAge, read_values
from tui2048.solver.sweep.sweep import Sweep


class SweptPass:
    """Each age stands alone, since the sweep holds all that follows it."""

    def __init__(self, engine: Engine, keys_of: Callable[[int], Section]) -> None:
        self._engine = engine
        self._objective = objective_of(engine.spec)
        self._keys_of = functools.lru_cache(3)(keys_of)
        self._states, self._discarded, self._held = (engine.new_set() for _ in range(3))

    def value_age(self, sweep: Sweep) -> ValuedAge:
        values, afterstate_tallies = self._value_afterstates(sweep)
        moves, state_tallies = self._choose_moves(sweep)
        start_value = {"start_value": self._start_value(sweep)}
        return ValuedAge(values, moves, afterstate_tallies | state_tallies | start_value)

    def _value_afterstates(self, sweep: Sweep) -> tuple[Draft, dict[str, float]]:
        engine, age, stored = self._engine, sweep.age, stored_keys(self._keys_of(sweep.age))
        shards, first_member = len(stored.keys.directory), stored.first_member
        values, tallies = np.empty(1 + first_member[-1]), np.zeros((shards, 3))
        solved, held = sweep.solved, self._held
        engine.run(_read_afterstates, age, shards, stored, solved, held, values, tallies)
        engine.number(held, age)
        encoded = engine.encode(
            evaluate.encode_values, age, shards, self._objective, first_member, values
        )
        return encoded, afterstate_totals(tallies)

    def _choose_moves(self, sweep: Sweep) -> tuple[Draft, dict[str, float]]:
        engine, age, states = self._engine, sweep.age, self._states
        engine.rebuild_states(self._keys_of, age, states, self._discarded)
        shards = engine.number(states, age)
        count = shard_count(shards)
        values, tallies = np.empty(1 + member_count(shards)), np.zeros((count, 4))
        known = self._objective, sweep.solved, self._held
        moves = engine.encode(_choose_true_moves, age, count, *known, shards, values, tallies)
        engine.clear(states, age)
        engine.clear(self._held, age)
        return moves, state_totals(tallies)

    def _start_value(self, sweep: Sweep) -> float:
        """This age's share of the value of a new game."""
        spec, total = self._engine.spec, 0.0
        for position, chance in spec.start_positions.items():
            if position.age == sweep.age:
                total += chance * sweep.move_values(np.array([pack(position)])).max()
        return total


@kernel
def _read_afterstates(
    task: Task, stored: Stored, solved: SolvedAge, held: Bitmap, all_values: Floats, tallies: Floats
) -> None:
    for shard in range(task.start, task.end):
        ranks, afterstates = stored_afterstates(task, stored.keys, shard)
        add_shard(held, ranks)
        values = all_values[shard_places(stored.first_member, shard)]
        read_values(solved, afterstates, values)
        evaluate.tally_afterstates(task.rules, afterstates, values, tallies[shard])


@subroutine
def _charge_for_leaving(task: Task, held: Bitmap, charge: float, count: int) -> None:
    """So that of two moves that tie within the table's precision, the one that stays is chosen."""
    scratch = task.scratch
    rank_all(task.ranking, task.age, scratch.successors[:count], scratch.successor_ranks)
    for index in range(count):
        if not place_of(held, scratch.successor_ranks[index]):
            scratch.found[index] = max(scratch.found[index] - charge, 0.0)


@kernel
def _choose_true_moves(
    task: Task,
    directory: Words,
    objective: Objective,
    solved: SolvedAge,
    held: Bitmap,
    shards: Shards,
    state_values: Floats,
    tallies: Floats,
) -> int:
    """Among all legal moves, also those whose afterstates the corridor leaves out."""
    scratch, used = task.scratch, 0
    for shard in range(task.start, task.end):
        ranks, states = shard_positions(task, shards, shard)
        values = state_values[shard_places(shards.first_member, shard)]
        entries = 0
        for start in range(0, len(states), BATCH):
            batch = slice(start, start + BATCH)
            slide_batch(task.rules, states[batch], scratch, True)
            count = list_legal(states[batch], scratch)
            read_values(solved, scratch.successors[:count], scratch.found)
            _charge_for_leaving(task, held, 1 / objective.scale, count)
            evaluate.choose_batch(
                objective, states[batch], count, scratch, values[batch], tallies[shard]
            )
            entries = evaluate.append_choices(ranks[batch], scratch, entries)
        used = evaluate.encode_choices(
            ranks[0], entries, used, scratch, directory[shard], tallies[shard]
        )
    return used
