"""Builds a table: both passes, with checkpoints, so that it can be cut off at any moment."""

import contextlib
import functools
import math
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from tui2048.db.support.errors import DamagedTableError, InputError, Tui2048Error
from tui2048.db.support.files import explaining_shortages
from tui2048.db.support.sizes import format_size
from tui2048.db.tables.checkpoint import Arrays, Checkpoint
from tui2048.db.tables.layout import KEYS, MANIFEST, MOVES, STATS, VALUES
from tui2048.db.tables.manifest import Manifest
from tui2048.db.tables.store import Slot
from tui2048.db.tables.stream_index import new_index
from tui2048.db.tables.stream_writer import StreamWriter
from tui2048.solver.build.expected_size import expected_afterstates
from tui2048.solver.build.forecast import forecast
from tui2048.solver.build.steering import Steering, can_steer
from tui2048.solver.build.swept_pass import SweptPass
from tui2048.solver.corridor.filter import corridor_filter
from tui2048.solver.corridor.model import shipped_model
from tui2048.solver.corridor.sizing import age_bytes, trial_size, within_budget
from tui2048.solver.corridor.surprisal import Model
from tui2048.solver.corridor.threshold import KEEP_ALL, thresholds_to_try
from tui2048.solver.jobs.progress import Meter, Progress, Report, Stage, ignore_progress
from tui2048.solver.jobs.workers import core_count
from tui2048.solver.passes.backward import BackwardPass, ValuedAge
from tui2048.solver.passes.engine import Engine
from tui2048.solver.passes.filters import Filter
from tui2048.solver.passes.forward import FoundAge, forward
from tui2048.solver.sweep.closure import patterns_for
from tui2048.solver.sweep.descent import descend, sole_sweeper
from tui2048.solver.sweep.space import Space
from tui2048.solver.tables.catalog import TableInfo
from tui2048.solver.tables.spec import TableSpec
from tui2048.solver.tables.stats import new_tallies, write_tallies


def build_table(
    spec: TableSpec,
    *,
    threads: int | None = None,
    force: bool = False,
    report: Report = ignore_progress,
    model: Model | None = None,
) -> TableInfo:
    """Build or resume a table. One that is complete is kept, unless `force`.

    A corridor follows `model`, or else the one that ships.
    """
    slot = Slot(spec.name)
    waiting = functools.partial(report, Progress(Stage.WAITING))
    with explaining_shortages("build"), slot.locked(waiting):
        slot.clean_up()
        if (folder := slot.complete()) and not force:
            return TableInfo.read(folder)
        if not (slot.partial / MANIFEST).exists():
            if spec.budget and model is None:
                model = shipped_model(spec)
            _build_partial(spec, slot, threads or core_count(), report, model)
        listed = {MANIFEST, *Manifest.read(slot.partial).files}
        for leftover in [path for path in slot.partial.iterdir() if path.name not in listed]:
            leftover.unlink()
        return TableInfo.read(slot.publish())


def _build_partial(
    spec: TableSpec, slot: Slot, threads: int, report: Report, model: Model | None
) -> None:
    slot.partial.mkdir(exist_ok=True)
    report(Progress(Stage.COMPILING))
    try:
        with contextlib.ExitStack() as resources:
            _Build(spec, slot.partial, threads, report, model, resources).run()
    except InputError:
        slot.discard_partial()
        raise
    except DamagedTableError as error:
        if error.path.parent != slot.partial:
            raise
        raise DamagedTableError(error.path, error.problem, _after_damage(spec, slot)) from error


def _after_damage(spec: TableSpec, slot: Slot) -> str:
    """Discards a build that is quick to repeat, and says what to do next."""
    if forecast(spec).is_quick:
        slot.discard_partial()
        return "The unfinished build was discarded; run the same command to start it again."
    return (
        "The unfinished build is left as it is. Restore that file, or else start again after "
        f"`tui2048 db remove --unfinished {spec.name}`."
    )


def _forward_share(spec: TableSpec) -> float:
    """The forward pass's share of the build's time."""
    if spec.is_swept:
        return 0.1
    return 0.45 if spec.budget else 0.35


class _Build:
    def __init__(
        self,
        spec: TableSpec,
        folder: Path,
        threads: int,
        report: Report,
        model: Model | None,
        resources: contextlib.ExitStack,
    ) -> None:
        self._spec, self._folder, self._report = spec, folder, report
        self._threads, self._model = threads, model
        self._forward_share = _forward_share(spec)
        # The widths are saved instead, so that a build goes on with those that it began with.
        digests = model and [zlib.crc32(part.data) for part in (model.surprisals, model.penalties)]
        job = spec.to_json() | {"model": digests}
        self._checkpoint = Checkpoint(folder, job)
        self._saved = self._checkpoint.load() or {}
        if not self._saved and self._checkpoint.path.exists() and not forecast(spec).is_quick:
            raise Tui2048Error(
                f"another version of tui2048 began {spec.name}. Finish it with that version, or "
                f"start again after `tui2048 db remove --unfinished {spec.name}`."
            )
        if model and self._saved:
            self._model = model._replace(widths=self._saved.get("widths", 0 * model.widths))
        self._expected = expected_afterstates(spec, self._model.widths if self._model else None)
        self._tallies = self._saved.get("tallies", new_tallies(spec.last_age))
        # Every higher threshold is known to exceed the budget.
        self._max_threshold = int(self._saved.get("widest", KEEP_ALL))
        self._trials = {
            int(threshold): float(size) for threshold, size in self._saved.get("trials", ())
        }
        # Not after a steered pass has overshot, nor in a build that began unsteered.
        self._may_steer = bool(self._saved.get("may_steer", not self._saved and can_steer(spec)))
        self._engine = resources.enter_context(contextlib.closing(Engine(spec, threads)))
        self._streams: dict[str, StreamWriter] = {}
        for name in (KEYS, MOVES) if spec.moves_only else (KEYS, VALUES, MOVES):
            writer = StreamWriter(folder / name, self._saved.get(name, new_index(spec.last_age)))
            self._streams[name] = resources.enter_context(contextlib.closing(writer))

    def run(self) -> None:
        if self._spec.is_swept:
            self._go_with_sweep()
        else:
            self._go_backward(self._backward_pass())
        self._write_manifest()

    def _backward_pass(self) -> BackwardPass:
        """Resume the backward pass, or else finish the forward pass and start it."""
        saved = self._saved
        keys_of = self._streams[KEYS].read
        if "backward_age" in saved:
            # Popped, so that the pass can free these gigabytes as it moves on.
            later = saved.pop("with_two"), saved.pop("with_four")
            return BackwardPass(self._engine, int(saved["backward_age"]), keys_of, later)
        self._find_afterstates()
        return BackwardPass(self._engine, self._last_age, keys_of)

    @property
    def _last_age(self) -> int:
        return 2 * int(self._tallies["states"].nonzero()[0][-1])

    def _find_afterstates(self) -> None:
        model, budget = self._model, self._spec.budget
        if budget is None or model is None:
            self._go_forward(None, Steering(self._spec, KEEP_ALL, self._expected, is_on=False))
            return
        may_hold_all = forecast(self._spec.without_budget()).disk_bytes <= budget
        size_at = functools.partial(self._trial_size, model)
        for threshold in thresholds_to_try(budget, size_at, may_hold_all):
            while threshold <= self._max_threshold:
                self._max_threshold = threshold
                steers = self._may_steer and threshold < KEEP_ALL
                steering = Steering(self._spec, threshold, self._expected, is_on=steers)
                if self._go_forward(corridor_filter(model, steering.threshold), steering):
                    return
        raise InputError(f"a budget of {format_size(budget)} is too small for any table")

    def _trial_size(self, model: Model, threshold: int) -> float:
        def report(found: FoundAge) -> None:
            self._report(Progress(Stage.SIZING, age=found.age))

        if threshold not in self._trials:
            prune = corridor_filter(model, lambda: threshold)
            self._trials[threshold] = trial_size(self._engine, prune, report)
            if self._checkpoint.is_due:
                self._save()
        return self._trials[threshold]

    def _go_forward(self, prune: Filter | None, steering: Steering) -> bool:
        """False, with everything undone, if the table outgrows its budget."""
        expected = (self._expected + 1).cumsum()
        meter = Meter(Stage.FORWARD, self._report)
        keys = self._streams[KEYS]
        first_age = int(self._saved.pop("forward_age", self._spec.first_age))
        steering.restore(self._saved.pop("steering", steering.state))
        ages = forward(self._engine, first_age, keys.read, prune)
        for found, used in within_budget(self._spec, ages, float(self._saved.pop("used", 0))):
            if used == math.inf:
                self._tallies = new_tallies(self._spec.last_age)
                keys.forget_after(0)
                if steering.is_on:
                    self._may_steer = False
                else:
                    self._max_threshold -= 1
                self._save()
                keys.shrink()
                return False
            keys.append(found.age, found.keys)
            steering.adjust(found.age, age_bytes(self._spec, found), used)
            tally = self._tallies[found.age // 2]
            tally["states"], tally["afterstates"] = found.states, found.afterstates
            done = expected[found.age // 2] / expected[-1]
            meter.advance(found.age, found.afterstates, self._forward_share * done)
            if self._checkpoint.is_due:
                self._save(forward_age=found.age + 2, used=used, steering=steering.state)
        return True

    def _go_backward(self, backward: BackwardPass) -> None:
        work_left = np.concatenate(([0], self._tallies["states"].cumsum()))
        meter = Meter(Stage.BACKWARD, self._report)
        while (age := backward.age) >= self._spec.first_age:
            self._write_age(age, backward.step())
            left = work_left[age // 2] / work_left[-1]
            afterstates = int(self._tallies["afterstates"][age // 2])
            meter.advance(age, afterstates, 1 - (1 - self._forward_share) * left)
            if self._checkpoint.is_due:
                self._save_backward(backward)

    def _go_with_sweep(self) -> None:
        spec, threads = self._spec, self._threads
        if "backward_age" not in self._saved:
            self._find_afterstates()
        next_age = int(self._saved.get("backward_age", self._last_age))
        swept = SweptPass(self._engine, self._streams[KEYS].read)

        def save() -> None:
            self._save(backward_age=next_age)

        def report(progress: Progress) -> None:
            left = (1 - self._forward_share) * (1 - progress.fraction)
            self._report(progress._replace(fraction=1 - left))

        save()
        if ages := range(next_age, spec.first_age - 2, -2):
            with sole_sweeper(spec.board, spec.goal, report):
                space = Space(spec.board, spec.goal, patterns_for(spec.board, threads, report))
                for sweep in descend(space, ages, threads, report, save):
                    self._write_age(sweep.age, swept.value_age(sweep))
                    next_age = sweep.age - 2

    def _write_age(self, age: int, valued: ValuedAge) -> None:
        if valued.values:
            self._streams[VALUES].append(age, valued.values)
        self._streams[MOVES].append(age, valued.moves)
        for name, total in valued.tallies.items():
            self._tallies[name][age // 2] = total

    def _save_backward(self, backward: BackwardPass) -> None:
        keys = self._streams[KEYS]
        if self._spec.moves_only:
            keys.forget_after(backward.age + 2)
        with_two, with_four = backward.later_values
        self._save(backward_age=backward.age, with_two=with_two, with_four=with_four)
        keys.shrink()  # After saving, since the previous checkpoint needed those keys.

    def _save(self, **place: Any) -> None:
        def collect() -> Arrays:
            indices = {name: stream.sync() for name, stream in self._streams.items()}
            sizing: dict[str, Any] = {
                "trials": list(self._trials.items()),
                "may_steer": self._may_steer,
                "widest": self._max_threshold,
                "widths": self._model.widths if self._model else (),
            }
            return {"tallies": self._tallies, **sizing, **indices, **place}

        self._checkpoint.save(collect)

    def _write_manifest(self) -> None:
        ages = range(self._spec.first_age, self._last_age + 1, 2)
        tallies = self._tallies[ages[0] // 2 : ages[-1] // 2 + 1]
        files = {
            name: stream.finish(ages)
            for name, stream in self._streams.items()
            if name == MOVES or not self._spec.moves_only
        }
        about = {
            "spec": self._spec.to_json(),
            "states": int(tallies["states"].sum()),
            "afterstates": int(tallies["afterstates"].sum()),
            "value": math.fsum(tallies["start_value"]),
            "last_age": self._last_age,
        }
        files[STATS] = write_tallies(self._folder, tallies)
        Manifest(about, files).write(self._folder)
