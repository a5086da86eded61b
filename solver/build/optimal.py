"""Builds an optimal table: as the sweep passes each age, that age's best afterstates are kept."""

import contextlib
import math
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from tui2048.db.support.errors import InputError
from tui2048.db.support.sizes import format_size
from tui2048.db.tables.checkpoint import Arrays, Checkpoint
from tui2048.db.tables.layout import CEILINGS, KEYS, OPTIMAL_VERSION, PATTERNS, STATS, VALUES
from tui2048.db.tables.manifest import Manifest
from tui2048.db.tables.stream_index import new_index
from tui2048.db.tables.stream_writer import StreamWriter
from tui2048.solver.build.age_shares import age_weights, last_share
from tui2048.solver.build.optimal_ages import encode_age, pattern_sections
from tui2048.solver.jobs.progress import Progress, Report, Stage
from tui2048.solver.rules.moves import pack
from tui2048.solver.sweep.closure import patterns_for
from tui2048.solver.sweep.descent import descend, sole_sweeper
from tui2048.solver.sweep.restarts import last_table_age
from tui2048.solver.sweep.selection import LOWEST, Selection, Selector, threshold_for
from tui2048.solver.sweep.space import Space
from tui2048.solver.sweep.sweep import Sweep
from tui2048.solver.tables.spec import TableSpec
from tui2048.solver.tables.stats import about_table, new_tallies, write_array

_FIXED_BYTES = 3_000  # The manifest, and the files' headers.
_BYTES_PER_AGE = 64 + 64 + 96 + 8  # Two indexes, the statistics and the ceiling.
_SECTION_BYTES = 88  # What an age takes with a single afterstate.
_BITS_PER_PATTERN = 5
_PATTERNS_SHARE = 0.25
"""A table lists the sweep's patterns unless they would take more than this of its budget."""
_OVERRUN = 1.25
"""An age may take this much of its share, since its size is known only once it is coded."""


def build_optimal(
    spec: TableSpec,
    checkpoint: Checkpoint,
    saved: Arrays | None,
    threads: int,
    report: Report,
    from_last_age: bool,
) -> None:
    """Fill the checkpoint's folder, going on from what was `saved` there."""
    with sole_sweeper(spec.board, spec.goal, report), contextlib.ExitStack() as resources:
        space = Space(spec.board, spec.goal, patterns_for(spec.board, threads, report))
        writer = _Writer(spec, space, checkpoint, saved, threads, resources)
        if saved is None:
            writer.write_patterns(lambda: report(Progress(Stage.PATTERNS)))
            writer.next_age = space.last_age if from_last_age else writer.ages[-1]
            writer.save()
        if ages := range(writer.next_age, spec.first_age - 2, -2):
            for sweep in descend(space, ages, threads, report, writer.save):
                writer.take(sweep)
        writer.finish()


class _Writer:
    """Codes and writes each age in the background, while the sweep solves the next."""

    def __init__(
        self,
        spec: TableSpec,
        space: Space,
        checkpoint: Checkpoint,
        saved: Arrays | None,
        threads: int,
        resources: contextlib.ExitStack,
    ) -> None:
        self._spec, self._space, self._checkpoint = spec, space, checkpoint
        self._threads, self._folder = threads, checkpoint.path.parent
        last_age = min(last_table_age(spec.board, spec.goal), space.last_age)
        self.ages = range(spec.first_age, last_age + 1, 2)
        saved = saved or _nothing_written(spec, last_age)
        self.next_age = int(saved["next_age"])
        self._bits = float(saved["bits"])  # What each value that was picked has lately taken.
        self._tallies, self._ceilings = saved["tallies"], saved["ceilings"]
        self._streams = {
            name: resources.enter_context(
                contextlib.closing(StreamWriter(self._folder / name, saved[name]))
            )
            for name in (KEYS, VALUES, PATTERNS)
        }
        self._selector = resources.enter_context(contextlib.closing(Selector(space, threads)))
        self._background = resources.enter_context(ThreadPoolExecutor(1, "tui2048-coder"))
        self._pending: Future[None] | None = None
        self._weights = age_weights(spec.board, spec.goal, last_age)
        self._sizes = np.array([space.afterstate_count(age) for age in range(0, last_age + 1, 2)])
        if self._room() <= 0:
            raise InputError(f"a budget of {format_size(self._budget)} is too small for any table")

    @property
    def _budget(self) -> int:
        assert self._spec.budget
        return self._spec.budget

    def _room(self) -> int:
        """The bytes of the budget that are left for sections."""
        written = sum(stream.size for stream in self._streams.values())
        pattern_index = 64 * len(self._spec.pattern_ages) if self._has_patterns else 0
        fixed = _FIXED_BYTES + _BYTES_PER_AGE * len(self.ages) + pattern_index
        return self._budget - fixed - written

    @property
    def _has_patterns(self) -> bool:
        size = (
            200 * len(self._spec.pattern_ages)
            + _BITS_PER_PATTERN / 8 * self._space.afterstate_patterns
        )
        return size <= _PATTERNS_SHARE * self._budget

    def write_patterns(self, report: Callable[[], None]) -> None:
        if self._has_patterns:
            for age, section in pattern_sections(
                self._space, self._spec.pattern_ages, self._threads
            ):
                self._streams[PATTERNS].append(age, section)
                report()

    def take(self, sweep: Sweep) -> None:
        """Keep the best of the sweep's age."""
        self._wait()
        age = sweep.age
        if age in self.ages:
            sizes, room = self._sizes[: age // 2 + 1], self._room()
            needs = (sizes > 0) * (_SECTION_BYTES + sizes * self._bits / 8)
            share = last_share(room, self._weights[: len(sizes)], needs)
            count = round(8 * max(share - _SECTION_BYTES, 0) / self._bits)
            threshold = threshold_for(sweep, count)
            selection = self._selector.above(sweep, threshold)
            self._tallies["start_value"][age // 2] = self._start_value(sweep)
            limit = room if threshold == LOWEST else min(_OVERRUN * share, room)
            self._pending = self._background.submit(self._write, age, selection, limit)
        self.next_age = age - 2

    def _start_value(self, sweep: Sweep) -> float:
        """This age's share of the value of a new game."""
        return math.fsum(
            chance * sweep.move_values(np.array([pack(position)])).max()
            for position, chance in self._spec.start_positions.items()
            if position.age == sweep.age
        )

    def _write(self, age: int, selection: Selection, limit: float) -> None:
        coded = encode_age(self._spec, self._space.scale, age, selection, limit)
        self._streams[KEYS].append(age, coded.keys)
        self._streams[VALUES].append(age, coded.values)
        self._ceilings[age // 2] = coded.ceiling
        for name, total in coded.tallies.items():
            self._tallies[name][age // 2] = total
        # An age of few afterstates says little about the next.
        bits = max(coded.bits - 8 * _SECTION_BYTES, coded.picked)
        self._bits = (bits + 100 * self._bits) / (coded.picked + 100)

    def _wait(self) -> None:
        pending, self._pending = self._pending, None
        if pending:
            pending.result()

    def save(self) -> None:
        self._wait()
        place = {"next_age": np.array(self.next_age), "bits": np.array(self._bits)}
        by_age = {"tallies": self._tallies, "ceilings": self._ceilings}
        self._checkpoint.save(
            lambda: place | by_age | {name: each.sync() for name, each in self._streams.items()}
        )

    def finish(self) -> None:
        rows = slice(self.ages[0] // 2, None)
        files = {name: self._streams[name].finish(self.ages) for name in (KEYS, VALUES)}
        if self._has_patterns:
            files[PATTERNS] = self._streams[PATTERNS].finish(self._spec.pattern_ages)
        files[CEILINGS] = write_array(self._folder / CEILINGS, self._ceilings[rows])
        files[STATS] = write_array(self._folder / STATS, self._tallies[rows])
        about = about_table(self._spec, self._tallies[rows])
        Manifest(about, files, OPTIMAL_VERSION).write(self._folder)


def _nothing_written(spec: TableSpec, last_age: int) -> Arrays:
    return {
        "next_age": np.array(last_age),
        "bits": np.array(20.0),
        "tallies": new_tallies(last_age),
        "ceilings": np.zeros(last_age // 2 + 1, "<f8"),
        KEYS: new_index(last_age),
        VALUES: new_index(last_age),
        PATTERNS: new_index(spec.pattern_ages[-1]),
    }
