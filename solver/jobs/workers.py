"""Runs kernels on several threads, in tasks short enough that Ctrl-C is prompt."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Generic, TypeVar

from tui2048.solver.jobs.limits import usable_cores

Memory = TypeVar("Memory")
Result = TypeVar("Result")


def core_count() -> int:
    """The default number of threads."""
    return math.ceil(usable_cores())


class Workers(Generic[Memory]):
    """The calling thread and `threads - 1` others, each with working memory of its own."""

    def __init__(self, threads: int, new_memory: Callable[[], Memory]) -> None:
        self._memories = [new_memory() for _ in range(threads)]
        self._pool = ThreadPoolExecutor(max(threads - 1, 1), "tui2048-worker")
        self.busy_seconds = 0.0
        """Wall time spent in `map`. The rest of a pass is serial."""

    def map(
        self, task: Callable[[Memory, int, int], Result], count: int, least: int, most: int
    ) -> list[Result]:
        """Call `task(memory, start, end)` over `range(count)`, `least` to `most` at a time."""
        began, spans = time.perf_counter(), self._spans(count, least, most)
        queue = iter(enumerate(spans))
        results: dict[int, Result] = {}

        def work(memory: Memory) -> None:
            for number, (start, end) in queue:
                results[number] = task(memory, start, end)

        helpers = [self._pool.submit(work, memory) for memory in self._memories[1 : len(spans)]]
        try:
            work(self._memories[0])
        except BaseException:
            list(queue)  # Leave the other threads nothing to start on.
            wait(helpers)
            raise
        for helper in helpers:
            if not helper.cancel():
                helper.result()
        self.busy_seconds += time.perf_counter() - began
        return [results[number] for number in range(len(spans))]

    def _spans(self, count: int, least: int, most: int) -> list[tuple[int, int]]:
        """Cut `range(count)` into ever smaller tasks, so that the threads finish together."""
        threads = len(self._memories)
        spans, start = [], 0
        while start < count:
            size = most if threads == 1 else min(max((count - start) // threads, least), most)
            spans.append((start, min(start + size, count)))
            start += size
        return spans

    def close(self) -> None:
        self._pool.shutdown()
