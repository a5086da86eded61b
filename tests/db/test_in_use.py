"""Windows will not rename or delete what is open or mapped. Linux can show that nothing is."""

import gc
import os
import sys
from pathlib import Path

import psutil
import pytest

from tui2048.solver.rules.board import Board
from tui2048.solver.tables.reader import Table
from tui2048.solver.tables.spec import TableSpec

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

CORRIDOR = TableSpec(Board(3, 2), budget=60_000)


@pytest.fixture(autouse=True)
def refused(monkeypatch):
    """Refuses as Windows does, and lists what it refused. No garbage is collected by luck."""
    paths = []

    def unless_in_use(change):
        def attempt(*targets, **options):
            maps = Path("/proc/self/maps").read_text().splitlines()
            used = [line.split(maxsplit=5)[-1] for line in maps]
            used += [file.path for file in psutil.Process().open_files()]
            for target in map(os.fspath, targets):
                if any(f"{path}/".startswith(f"{target}/") for path in used):
                    paths.append(target)
                    raise PermissionError(f"{target} is in use")
            change(*targets, **options)

        return attempt

    for name in ("os.rename", "os.replace", "shutil.rmtree"):
        module, function = name.split(".")
        monkeypatch.setattr(name, unless_in_use(getattr(sys.modules[module], function)))
    monkeypatch.setattr("tui2048.db.support.files._PATIENCE_SECONDS", 0.05)
    gc.disable()
    yield paths
    gc.enable()


def leave_in_a_cycle(thing):
    """As numba does with the arguments of a kernel that it has to compile."""
    cycle = [thing]
    cycle.append(cycle)


@pytest.mark.parametrize("kind", ["", "--moves-only", "--budget 60kB", "--budget 60kB --exact"])
def test_a_table_is_built_replaced_checked_and_removed(run, refused, kind):
    building = f"build-db --board 3x2 {kind}"
    for command in (building, f"{building} --force", "db verify", "db remove --board 3x2"):
        assert run(command).status == 0
    assert not refused


def test_what_a_sweep_keeps_is_removed(run, refused):
    assert run("eval 2,2,0/0,0,4 --exact --goal 32").status == 0
    assert run("db remove --board 3x2 --json").json["removed"]
    assert not refused


def test_a_table_that_the_program_has_let_go_of_can_be_replaced(tables, run):
    table = Table(tables("3x2"))
    assert "Close any program that uses it" in run("build-db --board 3x2 --force").err
    leave_in_a_cycle(table)
    del table
    assert run("build-db --board 3x2 --force").status == 0
