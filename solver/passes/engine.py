"""What both passes share: the game's tables, the threads, and sets of boards by age."""

from collections.abc import Callable
from typing import Any

import numpy as np

from tui2048.db.support.bits import Words
from tui2048.db.tables.sections import Draft, Section, new_directory
from tui2048.solver.jobs.workers import Workers
from tui2048.solver.passes import bitmap
from tui2048.solver.passes.bitmap import Bitmap, Shards
from tui2048.solver.passes.expand import add_boards, decode_and_spawn
from tui2048.solver.passes.scratch import MAX_TASK, Scratch, new_scratch
from tui2048.solver.rules.moves import pack, rules_for
from tui2048.solver.rules.ranking import rank_limit, ranking_for
from tui2048.solver.rules.starts import start_positions
from tui2048.solver.tables.spec import TableSpec

_PAGES_PER_TASK = (2048, 16384)


class Engine:
    def __init__(self, spec: TableSpec, threads: int) -> None:
        self.spec = spec
        self.rules = rules_for(spec.board)
        self.ranking = ranking_for(spec.board)
        self.workers = Workers(threads, new_scratch)
        self._starts: dict[int, list[int]] = {}
        for position in start_positions(spec):
            self._starts.setdefault(position.age, []).append(pack(position))

    def close(self) -> None:
        self.workers.close()

    @property
    def last_start_age(self) -> int:
        return max(self._starts)

    def run(self, kernel: Callable[..., None], shards: int, *arguments: Any) -> None:
        """Call `kernel(scratch, first, last, *arguments)` until every shard is done."""
        self.workers.map(lambda *task: kernel(*task, *arguments), shards, 1, MAX_TASK)

    def encode(self, kernel: Callable[..., int], shards: int, *arguments: Any) -> Draft:
        """`run` a kernel that also takes a directory, and leaves a section in its output."""
        directory = new_directory(shards)

        def task(scratch: Scratch, first: int, last: int) -> Words:
            return scratch.output[: kernel(scratch, first, last, *arguments, directory)].copy()

        return Draft(self.workers.map(task, shards, 1, MAX_TASK), directory)

    def new_set(self) -> Bitmap:
        """Room for any age. Memory that is never written to is never really taken."""
        ages = self.ranking.boards_before[self.spec.first_age // 2 : self.spec.last_age // 2 + 3]
        return bitmap.new_bitmap(int(ages[:, -1].max()))

    def number(self, members: Bitmap, age: int) -> Shards:
        """Make a complete set ready for look-ups, and cut it into shards."""
        pages = self._each_page(bitmap.count_pages, members, age)
        shards = Shards(
            pages, np.empty(len(pages) + 1, np.int64), np.empty(len(pages) + 1, np.int64)
        )
        bounds = bitmap.cut_shards(members, shards) + 1
        return Shards(pages, shards.first_page[:bounds], shards.first_member[:bounds])

    def clear(self, members: Bitmap, age: int) -> None:
        self._each_page(bitmap.clear_pages, members, age)

    def add_starts(self, states: Bitmap, age: int) -> None:
        if age in self._starts:
            boards = np.array(self._starts[age])
            add_boards(self.ranking, age, boards, np.empty_like(boards), states)

    def add_spawns(self, keys: Section, age: int, with_two: Bitmap, with_four: Bitmap) -> None:
        """Add the states that follow some stored afterstates."""
        shards = len(keys.directory)
        self.run(decode_and_spawn, shards, self.rules, self.ranking, age, keys, with_two, with_four)

    def _each_page(
        self, kernel: Callable[[Bitmap, Words], None], members: Bitmap, age: int
    ) -> Words:
        in_use = members.touched[: (rank_limit(self.ranking, age) >> bitmap.PAGE_SHIFT) + 1]
        pages = in_use.view(np.bool_).nonzero()[0]
        self.workers.map(
            lambda _, start, end: kernel(members, pages[start:end]), len(pages), *_PAGES_PER_TASK
        )
        return pages


def shard_count(shards: Shards) -> int:
    return len(shards.first_page) - 1


def member_count(shards: Shards) -> int:
    return int(shards.first_member[-1])
