"""Builds that are cut off, repeated or run twice at once."""

import errno
import io
import itertools
import os
import subprocess
import sys
import threading

import pytest

from tests.signals import heed_signals
from tui2048.db.support.errors import DamagedTableError, Tui2048Error
from tui2048.db.tables import checkpoint
from tui2048.db.tables.store import Slot
from tui2048.formats.positions import parse_position
from tui2048.solver.advice.advice import NoAdviceError
from tui2048.solver.advice.advisor import open_advisor
from tui2048.solver.build.build import build_table
from tui2048.solver.build.count import CountSoFar
from tui2048.solver.jobs.progress import Stage
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.spec import TableSpec

SMALL = TableSpec(Board(3, 2))
OPENING = parse_position("2,0,0/0,0,2")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")

# The real command, with frequent checkpoints, struck by something at one age of one pass.
STRUCK_BUILD = """
import os, resource, sys, time
from tui2048.cli.main import main
from tui2048.db.tables import checkpoint
from tui2048.solver.jobs.progress import Meter

stage, fatal_age, blow = sys.argv[1], int(sys.argv[2]), sys.argv[3]
checkpoint.Checkpoint.is_due = property(lambda _: Meter.age % 100 == 0)
advance = Meter.advance

def advance_or_strike(meter, age, *figures):
    Meter.age = age
    if (meter._stage, age) == (stage, fatal_age):
        if blow == "full disk":
            resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
        else:
            os.kill(os.getpid(), int(blow))
            time.sleep(60)
    advance(meter, age, *figures)

Meter.advance = advance_or_strike
sys.exit(main(["build-db", "--board", "4x2"]))
"""


class CutOff(Exception):
    pass


def contents(table):
    return {path.name: path.read_bytes() for path in table.folder.iterdir()}


def cut_off_at(stage, age):
    def report(progress):
        if (progress.stage, progress.age) == (stage, age):
            raise CutOff

    return report


@pytest.fixture
def eager_checkpoints(monkeypatch):
    monkeypatch.setattr(checkpoint.Checkpoint, "is_due", True)
    monkeypatch.setattr(os, "fsync", lambda _: None)


@pytest.mark.parametrize("threads", [1, 3, 8])
def test_the_same_bytes_at_any_thread_count(shelf, threads):
    table = build_table(TableSpec(Board(4, 3), max_age=44), threads=threads)
    assert contents(table) == contents(shelf("4x3", max_age=44))


@posix_only
@pytest.mark.parametrize("stage", [Stage.FORWARD, Stage.BACKWARD])
@pytest.mark.parametrize(("blow", "status"), [(2, 130), (9, -9), ("full disk", 1)])
def test_the_same_command_resumes_after(shelf, stage, blow, status):
    expected = contents(shelf("4x2"))
    struck = subprocess.run(
        [sys.executable, "-c", STRUCK_BUILD, stage, "450", str(blow)],
        capture_output=True,
        text=True,
        preexec_fn=heed_signals,
    )
    assert struck.returncode == status, struck.stderr
    assert "Traceback" not in struck.stderr
    assert ("the disk is full" in struck.stderr) == (blow == "full disk")
    with pytest.raises(NoAdviceError):
        open_advisor(Board(4, 2)).advise(parse_position("2,0,0,2/0,0,0,0"))

    reports = []
    table = build_table(TableSpec(Board(4, 2)), report=reports.append)
    resumed = next(progress for progress in reports if progress.age)
    assert (resumed.stage, resumed.age) == (stage, 402 if stage is Stage.FORWARD else 498)
    assert contents(table) == expected


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"moves_only": True},
        {"goal": 32},
        {"max_age": 40},
        {"start": parse_position("32,8,0/2,0,0")},
    ],
    ids=str,
)
def test_cut_off_after_every_single_age(shelf, eager_checkpoints, fields):
    def stop_at_the_second_age(progress):
        seen.append(progress.age)
        if sum(age is not None for age in seen) == 2:
            raise CutOff

    expected, sittings = shelf("3x2", **fields), 0
    while not Slot(expected.spec.name).complete():
        seen, sittings = [], sittings + 1
        try:
            table = build_table(expected.spec, threads=1, report=stop_at_the_second_age)
        except CutOff:
            continue
    assert sittings >= 2 * len(expected.ages) - 1
    assert contents(table) == contents(expected)


def test_a_moves_only_build_frees_keys_as_it_goes(eager_checkpoints):
    spec = TableSpec(Board(3, 2), moves_only=True)
    sizes = []
    for age in (250, 30):
        with pytest.raises(CutOff):
            build_table(spec, report=cut_off_at(Stage.BACKWARD, age))
        sizes.append((Slot(spec.name).partial / "keys.bin").stat().st_size)
        assert not (Slot(spec.name).partial / "values.bin").exists()
    assert sizes[1] < sizes[0] / 5
    assert set(contents(build_table(spec))) == {"manifest.json", "moves.bin", "stats.npy"}


def test_the_old_table_serves_until_a_rebuild_is_complete(tables, eager_checkpoints):
    expected = contents(tables("3x2"))
    reader = open_advisor(SMALL.board)
    with pytest.raises(CutOff):
        build_table(SMALL, force=True, report=cut_off_at(Stage.BACKWARD, 100))
    advice = open_advisor(SMALL.board).advise(OPENING)
    assert contents(build_table(SMALL, force=True)) == expected
    assert reader.advise(OPENING) == advice


def test_a_crash_between_the_two_renames_loses_nothing(tables):
    folder = tables("3x2").folder
    folder.rename(folder.with_name("3x2.replaced"))
    assert open_advisor(SMALL.board).advise(OPENING).value == pytest.approx(480.986, abs=0.005)
    assert build_table(SMALL, force=True).folder == folder
    assert not folder.with_name("3x2.replaced").exists()


@pytest.mark.parametrize("name", ["checkpoint.npz", "keys.bin"])
def test_a_damaged_unfinished_build_is_named_and_started_again(shelf, eager_checkpoints, name):
    with pytest.raises(CutOff):
        build_table(SMALL, report=cut_off_at(Stage.BACKWARD, 200))
    path = Slot("3x2").partial / name
    data = bytearray(path.read_bytes())
    middle = slice(len(data) // 3, len(data) // 3 + 200)
    data[middle] = bytes(byte ^ 1 for byte in data[middle])
    path.write_bytes(data)
    with pytest.raises(DamagedTableError, match=name):
        build_table(SMALL)
    assert contents(build_table(SMALL)) == contents(shelf("3x2"))


def test_a_second_builder_waits_and_then_finds_the_table_built():
    waiting, stages, results = threading.Event(), set(), []

    def second_report(progress):
        stages.add(progress.stage)
        waiting.set()

    second = threading.Thread(
        target=lambda: results.append(build_table(SMALL, report=second_report))
    )

    def first_report(progress):
        if progress.stage is Stage.COMPILING:
            second.start()
            assert waiting.wait(30)

    first = build_table(SMALL, report=first_report)
    second.join()
    assert (stages, results) == ({Stage.WAITING}, [first])


def unfinished_build():
    with pytest.raises(CutOff):
        build_table(SMALL, report=cut_off_at(Stage.BACKWARD, 60))
    return Slot(SMALL.name).partial


@pytest.mark.parametrize("failing_read", [0, 1, 3, 10, 40])
def test_a_read_error_is_not_damage(shelf, eager_checkpoints, monkeypatch, failing_read):
    partial, reads = unfinished_build(), itertools.count()

    class FailingDisk(io.FileIO):
        def readinto(self, buffer):
            if next(reads) == failing_read:
                raise OSError(errno.EIO, "Input/output error")
            return super().readinto(memoryview(buffer)[:64])

    with monkeypatch.context() as patch, pytest.raises(OSError, match=r"output error.*checkpoint"):
        patch.setattr(checkpoint.io, "FileIO", FailingDisk)
        build_table(SMALL)
    assert (partial / checkpoint.CHECKPOINT).exists()
    reports = []
    assert contents(build_table(SMALL, report=reports.append)) == contents(shelf("3x2"))
    assert next(progress for progress in reports if progress.age).age == 60


def test_a_long_build_of_another_version_is_left_alone(eager_checkpoints, monkeypatch):
    partial = unfinished_build()
    checkpoint.Checkpoint(partial, {"version": 99}).save(dict)
    files = {path: path.read_bytes() for path in partial.iterdir()}
    monkeypatch.setattr("tui2048.solver.build.forecast._QUICK_CPU_SECONDS", 0)
    with pytest.raises(Tui2048Error, match="another version"):
        build_table(SMALL)
    assert files == {path: path.read_bytes() for path in partial.iterdir()}
    with pytest.raises(Tui2048Error, match="another version"):
        CountSoFar(SMALL.board, partial)


def test_only_the_user_discards_a_long_build(eager_checkpoints, monkeypatch, run):
    partial = unfinished_build()
    (partial / checkpoint.CHECKPOINT).write_bytes(b"torn")
    monkeypatch.setattr("tui2048.solver.build.forecast._QUICK_CPU_SECONDS", 0)
    with pytest.raises(DamagedTableError, match="db remove --unfinished 3x2"):
        build_table(SMALL)
    assert partial.exists()
    assert run("db remove --unfinished 3x2").status == 0
    assert not partial.exists()
