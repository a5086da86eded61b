"""Holds three ages of values, and steps them down."""

import itertools
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.vectors import Ints, aligned_ints
from tui2048.solver.jobs.workers import Workers
from tui2048.solver.rules.moves import rules_for
from tui2048.solver.sweep.answers import moves_of
from tui2048.solver.sweep.blocks import Block
from tui2048.solver.sweep.lanes import Lanes, strips_of
from tui2048.solver.sweep.lookup import Coverage, SolvedAge, read_values
from tui2048.solver.sweep.patterns import pattern_rules
from tui2048.solver.sweep.space import Space
from tui2048.solver.sweep.step import (
    AgeValues,
    StepInputs,
    SweepScratch,
    new_scratch,
    step_tasks,
)

_TASK_VALUES = 1 << 16
"""The size of a task.

A task takes families until their states have this many values in a strip. More families share more
lane maps, and fewer stay in the cache.
"""
_MANY_STRIPS = 12  # With more, what a task reads would leave the cache between strips.
_CALL_COST = 1 << 21  # In lanes. It takes far longer than a call from Python does.
_PATTERN_COST = 30  # Moving a pattern takes about as long as valuing this many of its lanes.


class _Call(NamedTuple):
    """The arguments of `step_tasks` that say what to do."""

    lanes: Lanes
    families: Words
    bounds: Words


def coverage_of(space: Space) -> Coverage:
    return Coverage(
        rules_for(space.board), space.numbering, space.patterns.afterstates, space.scale
    )


def cut_into_runs(sizes: Words, share: int) -> Words:
    """The bounds of runs whose sizes each add up to about `share`, or that have only one."""
    firsts = np.flatnonzero(np.diff((sizes.cumsum() - sizes) // share, prepend=-1))
    return np.append(firsts, len(sizes))


class Sweep:
    """A sweep at one age.

    The afterstates of `age` are solved, and those of the age below have their 4s' share.

    That holds at the space's last age, or after `restore`.
    """

    def __init__(self, space: Space, age: int, lowest_age: int, threads: int) -> None:
        self.space, self.age = space, age
        ages = range(max(lowest_age - 4, 0), age + 2, 2)
        largest = max(map(space.size, ages))
        self._buffers = [aligned_ints(largest) for _ in range(3)]
        self._layout = space.layout(age)
        most_values = _TASK_VALUES + max(map(self._largest_family, ages))
        # Before a task's last family are few states, and each has at most an afterstate per cell.
        most_afterstates = space.board.cells * _TASK_VALUES + space.largest_afterstate_family
        self.workers = Workers(threads, lambda: new_scratch(most_values, most_afterstates))

    def _largest_family(self, age: int) -> int:
        """The most values that the states of one family of this age have in one strip."""
        sizes = (
            int(self.space.families(block)[1].max()) * strips_of(block.lane_count)[1]
            for block in self.space.state_blocks(age)
        )
        return max(sizes, default=0)

    def close(self) -> None:
        self.workers.close()

    @property
    def restart_values(self) -> tuple[Ints, Ints]:
        own, below, _ = self._buffers
        return own[: self._layout.size], below[: self.space.size(self.age - 2)]

    def restore(self, values: tuple[Ints, Ints]) -> None:
        for buffer, saved in zip(self.restart_values, values, strict=True):
            buffer[:] = saved

    @property
    def solved(self) -> SolvedAge:
        return SolvedAge(coverage_of(self.space), self._layout, self._buffers[0])

    def values_of(self, afterstates: Words) -> Floats:
        """The values of afterstates of `age`; NaN for one that the sweep does not cover."""
        values = np.empty(len(afterstates))
        read_values(self.solved, afterstates, values)
        return values

    def move_values(self, states: Words) -> Floats:
        """The values of the four moves of each state of `age`.

        An illegal move has ILLEGAL, and one that the sweep does not cover has NaN.
        """
        afterstates, values = moves_of(self.space.board, self.space.goal, states)
        values[afterstates != 0] += self.values_of(afterstates[afterstates != 0])
        return values

    def step(self) -> None:
        space, (own, below_2, below_4) = self.space, self._buffers
        ages = (
            AgeValues(self._layout.places, own),
            AgeValues(space.places(self.age - 2), below_2),
            AgeValues(space.places(self.age - 4), below_4),
        )
        step = StepInputs(
            pattern_rules(space.board),
            space.numbering,
            space.patterns.states,
            space.patterns.afterstates,
            space.scale,
            self._layout.lane_index,
            ages,
        )
        # The widest blocks have the longest calls. With those first, the threads end together.
        blocks = sorted(space.state_blocks(self.age), key=lambda block: -block.lane_count)
        calls = [call for block in blocks for call in self._calls(block)]
        layouts = []

        def run(scratch: SweepScratch, start: int, _end: int) -> None:
            if start == 0:  # As a task, this does not hold up the other threads.
                layouts.append(space.layout(self.age - 2))
            else:
                step_tasks(step, *calls[start - 1], scratch)

        self.workers.map(run, 1 + len(calls), least=1, most=1)
        self.age -= 2
        self._layout, self._buffers = layouts[0], [below_2, below_4, own]

    def _calls(self, block: Block) -> list[_Call]:
        (families, sizes), lanes = self.space.families(block), self.space.lanes(block)
        share = _TASK_VALUES // 2 if len(lanes.sequences) > _MANY_STRIPS else _TASK_VALUES
        bounds = cut_into_runs(sizes * lanes.width, share)
        costs = np.add.reduceat(sizes, bounds[:-1]) * (block.lane_count + _PATTERN_COST)
        return [
            _Call(lanes, families, bounds[first : end + 1])
            for first, end in itertools.pairwise(cut_into_runs(costs, _CALL_COST).tolist())
        ]
