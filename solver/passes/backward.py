"""The backward pass: what each afterstate is worth, and each state's best move."""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Floats
from tui2048.db.tables.sections import Draft, Section
from tui2048.solver.passes import evaluate
from tui2048.solver.passes.engine import Engine, member_count, shard_count
from tui2048.solver.passes.evaluate import Later, Objective, Stored, Valued
from tui2048.solver.rules.moves import pack
from tui2048.solver.tables.source import Source
from tui2048.solver.tables.spec import SpawnRule, TableSpec

_SPAWN_BIAS = {SpawnRule.RANDOM: 0, SpawnRule.BEST: 1, SpawnRule.WORST: -1}


class ValuedAge(NamedTuple):
    values: Draft | None
    """The age's encoded values, or None for a moves-only table."""
    moves: Draft
    tallies: dict[str, float]
    """Fields of the age's statistics."""


class _SetWithValues:
    """A set and its values, whose memory serves one age after another."""

    def __init__(self, engine: Engine) -> None:
        self.members = engine.new_set()
        self.values = np.zeros(1)

    @property
    def valued(self) -> Valued:
        return Valued(self.members, self.values)


class BackwardPass:
    """Call `step` for `age`, which then falls by 2, down to the table's first age."""

    def __init__(
        self,
        engine: Engine,
        age: int,
        keys_of: Callable[[int], Section],
        later_values: tuple[Floats, Floats] | None = None,
    ) -> None:
        """`later_values` resumes a pass. Without them, nothing is scored after `age`."""
        self.age = age
        self._engine = engine
        self._objective = objective_of(engine.spec)
        self._keys_of = functools.lru_cache(3)(keys_of)
        self._afterstates, self._with_two, self._with_four = (
            _SetWithValues(engine) for _ in range(3)
        )
        self._states = engine.new_set()  # Only partly filled: those with a new 2.
        self._sizes = [0, 0]
        if later_values:
            self._restore(*later_values)
        # The states of `age + 2` are restored already or worth 0, so these are discarded.
        discarded = self._afterstates.members
        engine.add_spawns(self._keys_of(age - 2), age - 2, self._states, discarded)
        engine.clear(discarded, age + 2)

    @property
    def later_values(self) -> tuple[Floats, Floats]:
        """The unrounded values of the states of the next two ages."""
        with_two, with_four = self._sizes
        return self._with_two.values[: 1 + with_two], self._with_four.values[: 1 + with_four]

    def step(self) -> ValuedAge:
        values, afterstate_tallies = self._value_afterstates()
        moves, state_tallies = self._value_states()
        self.age -= 2
        return ValuedAge(values, moves, afterstate_tallies | state_tallies)

    def _value_afterstates(self) -> tuple[Draft | None, dict[str, float]]:
        engine, age, stored = self._engine, self.age, stored_keys(self._keys_of(self.age))
        shards, first_member = len(stored.keys.directory), stored.first_member
        _make_room(self._afterstates, int(first_member[-1]))
        tallies = np.zeros((shards, 3))
        engine.run(
            evaluate.value_afterstates,
            age,
            shards,
            self._objective,
            stored,
            Later(self._with_two.valued, self._with_four.valued),
            self._afterstates.valued,
            tallies,
        )
        engine.number(self._afterstates.members, age)
        values = None
        if not engine.spec.moves_only:
            unrounded = self._afterstates.values
            values = engine.encode(
                evaluate.encode_values, age, shards, self._objective, first_member, unrounded
            )
        return values, afterstate_totals(tallies)

    def _value_states(self) -> tuple[Draft, dict[str, float]]:
        engine, age = self._engine, self.age
        layer = self._with_four  # Age + 4 is no longer needed, so its memory is reused.
        engine.clear(layer.members, age + 4)
        layer.members, self._states = self._states, layer.members
        engine.add_spawns(self._keys_of(age - 4), age - 4, self._states, layer.members)
        engine.add_starts(layer.members, age)
        shards = engine.number(layer.members, age)
        _make_room(layer, member_count(shards))
        tallies = np.zeros((shard_count(shards), 4))
        moves = engine.encode(
            evaluate.value_states,
            age,
            shard_count(shards),
            self._objective,
            self._afterstates.valued,
            shards,
            layer.values,
            tallies,
        )
        engine.clear(self._afterstates.members, age)
        self._with_two, self._with_four = layer, self._with_two
        self._sizes = [member_count(shards), self._sizes[0]]
        return moves, state_totals(tallies) | {"start_value": self._start_value(layer)}

    def _start_value(self, layer: _SetWithValues) -> float:
        """This age's share of the value of the start."""
        engine = self._engine
        if self.age > engine.last_start_age:
            return 0.0
        return math.fsum(
            chance * evaluate.value_of(engine.ranking, self.age, pack(position), layer.valued)
            for position, chance in engine.spec.start_positions.items()
            if position.age == self.age
        )

    def _restore(self, with_two: Floats, with_four: Floats) -> None:
        engine, discarded = self._engine, self._afterstates.members
        layers = (self._with_two, with_two), (self._with_four, with_four)
        for later, (layer, values) in zip((2, 4), layers, strict=True):
            age = self.age + later
            layer.values = values
            if len(values) > 1:
                engine.rebuild_states(self._keys_of, age, layer.members, discarded)
                engine.number(layer.members, age)
        self._sizes = [len(with_two) - 1, len(with_four) - 1]


def stored_keys(keys: Section) -> Stored:
    return Stored(keys, np.concatenate(([0], keys.words[keys.shard_starts()].cumsum())))


def afterstate_totals(tallies: Floats) -> dict[str, float]:
    totals = tallies.sum(axis=0)
    return {
        "best_value": tallies[:, evaluate.BEST_VALUE].max(initial=0.0),
        "terminal_afterstates": totals[evaluate.TERMINAL_AFTERSTATES],
        "empty_cells": totals[evaluate.EMPTY_CELLS],
    }


def state_totals(tallies: Floats) -> dict[str, float]:
    totals = tallies.sum(axis=0)
    return {
        "terminal_states": totals[evaluate.TERMINAL_STATES],
        "other_moves": totals[evaluate.OTHER_MOVES],
        "gaps": totals[evaluate.GAPS],
        "close_calls": totals[evaluate.CLOSE_CALLS],
    }


def _make_room(layer: _SetWithValues, members: int) -> None:
    """Make sure that the layer has room for the values of so many members.

    Fresh memory costs page faults, so it grows seldom. Spare room is never written to.
    """
    if len(layer.values) <= members:
        layer.values = np.zeros(1)  # Frees the old array before the new one is made.
        layer.values = np.zeros(1 + members + members // 4)


def objective_of(spec: TableSpec) -> Objective:
    return Objective(
        goal=spec.goal or 0,
        spawn_bias=_SPAWN_BIAS[spec.spawn],
        scale=2.0**spec.fraction_bits,
        rounding=0.5 if spec.source is Source.EXACT else 0.0,
        close_call=0.01 if spec.goal else 1.0,
    )
