"""What both passes share: the rules, the ranking, the threads, and sets of positions by age."""

from collections.abc import Callable
from typing import TypeVarTuple

import numpy as np

from tui2048.db.support.bits import Words
from tui2048.db.tables.sections import Draft, Section, new_directory
from tui2048.solver.jobs.workers import Workers
from tui2048.solver.passes import bitmap
from tui2048.solver.passes.bitmap import Bitmap, Shards
from tui2048.solver.passes.expand import add_positions, decode_and_spawn
from tui2048.solver.passes.task import MAX_TASK, Scratch, Task, new_scratch
from tui2048.solver.rules.moves import pack, rules_for
from tui2048.solver.rules.ranking import rank_limit, ranking_for
from tui2048.solver.tables.spec import TableSpec

Rest = TypeVarTuple("Rest")

_LEAST_PAGES_PER_TASK, _MOST_PAGES_PER_TASK = 2048, 16384


class Engine:
    def __init__(self, spec: TableSpec, threads: int) -> None:
        self.spec = spec
        self.rules = rules_for(spec.board)
        self.ranking = ranking_for(spec.board)
        self.workers = Workers(threads, new_scratch)
        self._starts: dict[int, list[int]] = {}
        for position in spec.start_positions:
            self._starts.setdefault(position.age, []).append(pack(position))

    def close(self) -> None:
        self.workers.close()

    @property
    def last_start_age(self) -> int:
        return max(self._starts)

    def run(
        self, kernel: Callable[[Task, *Rest], None], age: int, shards: int, *arguments: *Rest
    ) -> None:
        """Call `kernel(task, *arguments)` until every shard of the age is done."""

        def work(scratch: Scratch, start: int, end: int) -> None:
            kernel(Task(self.rules, self.ranking, age, start, end, scratch), *arguments)

        self.workers.map(work, shards, 1, MAX_TASK)

    def encode(
        self, kernel: Callable[[Task, Words, *Rest], int], age: int, shards: int, *arguments: *Rest
    ) -> Draft:
        """`run` a kernel that also fills a directory, and returns its words of `output`."""
        directory = new_directory(shards)

        def work(scratch: Scratch, start: int, end: int) -> Words:
            task = Task(self.rules, self.ranking, age, start, end, scratch)
            return scratch.output[: kernel(task, directory, *arguments)].copy()

        return Draft(self.workers.map(work, shards, 1, MAX_TASK), directory)

    def new_set(self) -> Bitmap:
        """An empty set with room for any age. The system allocates only the pages written to."""
        ages = self.ranking.ranks_before[self.spec.first_age // 2 : self.spec.last_age // 2 + 3]
        return bitmap.new_bitmap(int(ages[:, -1].max()))

    def number(self, members: Bitmap, age: int) -> Shards:
        """Make a complete set ready for look-ups, and cut it into shards."""
        pages = self._each_page(bitmap.count_pages, members, age)
        first_page, first_member = np.empty((2, len(pages) + 1), np.int64)
        bounds = bitmap.cut_shards(Shards(members, pages, first_page, first_member)) + 1
        return Shards(members, pages, first_page[:bounds], first_member[:bounds])

    def clear(self, members: Bitmap, age: int) -> None:
        self._each_page(bitmap.clear_pages, members, age)

    def add_starts(self, states: Bitmap, age: int) -> None:
        if age in self._starts:
            starts = np.array(self._starts[age])
            add_positions(self.ranking, age, starts, np.empty_like(starts), states)

    def add_spawns(self, keys: Section, age: int, with_two: Bitmap, with_four: Bitmap) -> None:
        """Add the states that follow some stored afterstates."""
        self.run(decode_and_spawn, age, len(keys.directory), keys, with_two, with_four)

    def rebuild_states(
        self, keys_of: Callable[[int], Section], age: int, states: Bitmap, spare: Bitmap
    ) -> None:
        """Add an age's states, from the stored afterstates before it. `spare` is left empty."""
        self.add_spawns(keys_of(age - 2), age - 2, states, spare)
        self.clear(spare, age + 2)
        self.add_spawns(keys_of(age - 4), age - 4, spare, states)
        self.clear(spare, age - 2)
        self.add_starts(states, age)

    def _each_page(
        self, kernel: Callable[[Bitmap, Words], None], members: Bitmap, age: int
    ) -> Words:
        in_use = members.touched[: (rank_limit(self.ranking, age) >> bitmap.PAGE_SHIFT) + 1]
        pages = in_use.view(np.bool_).nonzero()[0]
        self.workers.map(
            lambda _, start, end: kernel(members, pages[start:end]),
            len(pages),
            _LEAST_PAGES_PER_TASK,
            _MOST_PAGES_PER_TASK,
        )
        return pages


def shard_count(shards: Shards) -> int:
    return len(shards.first_page) - 1


def member_count(shards: Shards) -> int:
    return int(shards.first_member[-1])
