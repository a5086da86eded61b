"""Builds a table, by both passes or by a sweep, with checkpoints, so that it can be cut off."""

import contextlib
import functools
import math
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np

from tui2048.db.support.errors import DamagedTableError, InputError, Tui2048Error
from tui2048.db.support.files import explaining_shortages
from tui2048.db.support.sizes import format_size
from tui2048.db.tables.checkpoint import Arrays, Checkpoint
from tui2048.db.tables.layout import KEYS, MANIFEST, MOVES, STATS, VALUES
from tui2048.db.tables.manifest import Manifest
from tui2048.db.tables.store import Slot
from tui2048.db.tables.stream_writer import StreamWriter
from tui2048.solver.build.build_state import BuildState, GoingBackward, GoingForward, Place
from tui2048.solver.build.expected_size import expected_afterstates
from tui2048.solver.build.forecast import forecast
from tui2048.solver.build.optimal import build_optimal
from tui2048.solver.corridor.budget import thresholds_to_try, trial_size, within_budget
from tui2048.solver.corridor.model import shipped_model
from tui2048.solver.corridor.surprisal import Model, corridor_filter
from tui2048.solver.jobs.progress import Meter, Progress, Report, Stage, ignore_progress
from tui2048.solver.jobs.workers import core_count
from tui2048.solver.passes.backward import BackwardPass, ValuedAge
from tui2048.solver.passes.engine import Engine
from tui2048.solver.passes.filters import Filter
from tui2048.solver.passes.forward import FoundAge, forward
from tui2048.solver.tables.catalog import TableInfo
from tui2048.solver.tables.spec import TableSpec
from tui2048.solver.tables.stats import about_table, new_tallies, write_array


def build_table(
    spec: TableSpec,
    *,
    threads: int | None = None,
    force: bool = False,
    report: Report = ignore_progress,
    model: Model | None = None,
    from_last_age: bool = False,
) -> TableInfo:
    """Build or resume a table. One that is complete is kept, unless `force`.

    A corridor follows `model`, or else the one that ships. With `from_last_age`, the sweep
    for an optimal table starts there, and not from a restart point.
    """
    slot = Slot(spec.name)
    waiting = functools.partial(report, Progress(Stage.WAITING))
    with explaining_shortages("build"), slot.locked(waiting):
        slot.clean_up()
        if (folder := slot.complete()) and not force:
            return TableInfo.read(folder)
        if not (slot.partial / MANIFEST).exists():
            if spec.budget and not spec.is_swept and model is None:
                model = shipped_model(spec)
            _build_partial(spec, slot, threads or core_count(), report, model, from_last_age)
        listed = {MANIFEST, *Manifest.read(slot.partial).files}
        for leftover in [path for path in slot.partial.iterdir() if path.name not in listed]:
            leftover.unlink()
        return TableInfo.read(slot.publish())


def _build_partial(
    spec: TableSpec,
    slot: Slot,
    threads: int,
    report: Report,
    model: Model | None,
    from_last_age: bool,
) -> None:
    slot.partial.mkdir(exist_ok=True)
    report(Progress(Stage.COMPILING))
    try:
        checkpoint, saved = _open_checkpoint(spec, slot.partial, model)
        if spec.is_swept:
            build_optimal(spec, checkpoint, saved, threads, report, from_last_age)
        else:
            with contextlib.ExitStack() as resources:
                _Build(spec, checkpoint, saved, threads, report, model, resources).run()
    except InputError:
        slot.discard_partial()
        raise
    except DamagedTableError as error:
        if error.path.parent != slot.partial:
            raise
        raise DamagedTableError(error.path, error.problem, _after_damage(spec, slot)) from error


def _open_checkpoint(
    spec: TableSpec, folder: Path, model: Model | None
) -> tuple[Checkpoint, Arrays | None]:
    """Return the build's checkpoint, and what it has saved.

    A long build that another version began is left alone.
    """
    digests = model and [zlib.crc32(part.data) for part in model]
    checkpoint = Checkpoint(folder, spec.to_json() | {"model": digests})
    saved = checkpoint.load()
    if not saved and checkpoint.path.exists() and not forecast(spec).is_quick:
        raise Tui2048Error(
            f"another version of tui2048 began {spec.name}. Finish it with that version, or "
            f"start again after `tui2048 db remove --unfinished {spec.name}`."
        )
    return checkpoint, saved


def _after_damage(spec: TableSpec, slot: Slot) -> str:
    """Discards a build that is quick to repeat, and says what to do next."""
    if forecast(spec).is_quick:
        slot.discard_partial()
        return "The unfinished build was discarded; run the same command to start it again."
    return (
        "The unfinished build is left as it is. Restore that file, or else start again after "
        f"`tui2048 db remove --unfinished {spec.name}`."
    )


class _Build:
    def __init__(
        self,
        spec: TableSpec,
        checkpoint: Checkpoint,
        saved: Arrays | None,
        threads: int,
        report: Report,
        model: Model | None,
        resources: contextlib.ExitStack,
    ) -> None:
        folder = checkpoint.path.parent
        self._spec, self._folder, self._report = spec, folder, report
        self._threads, self._model = threads, model
        self._forward_share = 0.45 if spec.budget else 0.35  # Of the time.
        self._checkpoint = checkpoint
        self._state = BuildState.from_arrays(saved) if saved else BuildState.new(spec)
        self._engine = resources.enter_context(contextlib.closing(Engine(spec, threads)))
        self._streams = {
            name: resources.enter_context(contextlib.closing(StreamWriter(folder / name, index)))
            for name, index in self._state.indices.items()
        }

    def run(self) -> None:
        self._go_backward(self._backward_pass())
        self._write_manifest()

    def _backward_pass(self) -> BackwardPass:
        """Resume the backward pass, or else finish the forward pass and start it."""
        keys_of = self._streams[KEYS].read
        if isinstance(place := self._state.place, GoingBackward):
            self._state.place = None  # So that the pass can free those gigabytes as it moves on.
            return BackwardPass(self._engine, place.next_age, keys_of, place.later_values)
        self._find_afterstates()
        return BackwardPass(self._engine, self._last_age, keys_of)

    @property
    def _last_age(self) -> int:
        return 2 * int(self._state.tallies["states"].nonzero()[0][-1])

    def _find_afterstates(self) -> None:
        model, budget = self._model, self._spec.budget
        if budget is None or model is None:
            self._go_forward(None)
            return
        may_hold_all = forecast(self._spec.without_budget()).disk_bytes <= budget
        size_at = functools.partial(self._trial_size, model)
        for threshold in thresholds_to_try(budget, size_at, may_hold_all):
            if threshold <= self._state.max_threshold:
                self._state.max_threshold = threshold
                if self._go_forward(corridor_filter(model, threshold)):
                    return
        raise InputError(f"a budget of {format_size(budget)} is too small for any table")

    def _trial_size(self, model: Model, threshold: int) -> float:
        def report(found: FoundAge) -> None:
            self._report(Progress(Stage.SIZING, age=found.age))

        sizes = self._state.trial_sizes
        if threshold not in sizes:
            sizes[threshold] = trial_size(self._engine, corridor_filter(model, threshold), report)
            if self._checkpoint.is_due:
                self._save(None)
        return sizes[threshold]

    def _go_forward(self, prune: Filter | None) -> bool:
        """Run the forward pass.

        Return False, with everything undone, if the table outgrows its budget.
        """
        spec, state, keys = self._spec, self._state, self._streams[KEYS]
        expected = (expected_afterstates(spec) + 1).cumsum()
        meter = Meter(Stage.FORWARD, self._report)
        place, state.place = state.place, None
        start = place if isinstance(place, GoingForward) else GoingForward(spec.first_age, 0.0)
        ages = forward(self._engine, start.next_age, keys.read, prune)
        for found, used in within_budget(spec, ages, start.used_bytes):
            if used == math.inf:
                state.tallies = new_tallies(spec.last_age)
                state.max_threshold -= 1
                keys.forget_after(0)
                self._save(None)
                keys.shrink()
                return False
            keys.append(found.age, found.keys)
            tally = state.tallies[found.age // 2]
            tally["states"], tally["afterstates"] = found.states, found.afterstates
            done = expected[found.age // 2] / expected[-1]
            meter.advance(found.age, found.afterstates, self._forward_share * done)
            if self._checkpoint.is_due:
                self._save(GoingForward(found.age + 2, used))
        return True

    def _go_backward(self, backward: BackwardPass) -> None:
        work_left = np.concatenate(([0], self._state.tallies["states"].cumsum()))
        meter = Meter(Stage.BACKWARD, self._report)
        while (age := backward.age) >= self._spec.first_age:
            self._write_age(age, backward.step())
            left = work_left[age // 2] / work_left[-1]
            afterstates = int(self._state.tallies["afterstates"][age // 2])
            meter.advance(age, afterstates, 1 - (1 - self._forward_share) * left)
            if self._checkpoint.is_due:
                self._save_backward(backward)

    def _write_age(self, age: int, valued: ValuedAge) -> None:
        if valued.values:
            self._streams[VALUES].append(age, valued.values)
        self._streams[MOVES].append(age, valued.moves)
        for name, total in valued.tallies.items():
            self._state.tallies[name][age // 2] = total

    def _save_backward(self, backward: BackwardPass) -> None:
        keys = self._streams[KEYS]
        if self._spec.moves_only:
            keys.forget_after(backward.age + 2)
        self._save(GoingBackward(backward.age, backward.later_values))
        keys.shrink()  # After saving, since the previous checkpoint needed those keys.

    def _save(self, place: Place) -> None:
        def collect() -> Arrays:
            indices = {name: stream.sync() for name, stream in self._streams.items()}
            return replace(self._state, indices=indices, place=place).to_arrays()

        self._checkpoint.save(collect)

    def _write_manifest(self) -> None:
        ages = range(self._spec.first_age, self._last_age + 1, 2)
        tallies = self._state.tallies[ages[0] // 2 : ages[-1] // 2 + 1]
        files = {
            name: stream.finish(ages)
            for name, stream in self._streams.items()
            if name == MOVES or not self._spec.moves_only
        }
        files[STATS] = write_array(self._folder / STATS, tallies)
        Manifest(about_table(self._spec, tallies), files).write(self._folder)
