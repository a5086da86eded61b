import json
import os
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from tui2048.cli.main import main
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.catalog import TableInfo
from tui2048.solver.tables.spec import TableSpec

ROOT = Path(__file__).parent.parent

# One kernel cache for every test and subprocess, whatever their home.
os.environ.setdefault("NUMBA_CACHE_DIR", str(ROOT / ".pytest_cache" / "kernels"))
os.environ["PYTHONPATH"] = str(ROOT)
sys.setrecursionlimit(10_000)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# What builds a large table, sweeps, trains, starts processes or drives the app at length.
SLOW = (
    "cli/test_completion.py",
    "cli/test_eval.py",
    "cli/test_exact.py",
    "cli/test_simulate.py",
    "cli/test_tables.py",
    "db/test_jit.py",
    "formats/test_fuzz.py",
    "review/test_page_in_browser.py",
    "review/why/",
    "solver/advice/test_estimated.py",
    "solver/advice/test_priority.py",
    "solver/build/",
    "solver/corridor/",
    "solver/estimator/",
    "solver/sweep/",
    "solver/test_",
    "storage/test_fuzz.py",
    "test_agents.py",
    "test_api.py",
    "test_reproducible.py",
    "test_signature.py",
    "training/test_puzzles.py",
    "ui/",
)
# These stay quick, so that the quick tier still drives the app.
QUICK = ("ui/test_play.py", "ui/test_replay.py")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        name = item.path.relative_to(ROOT / "tests").as_posix()
        if name.startswith(SLOW) and name not in QUICK:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """An empty TUI2048_HOME, so that no test touches the user's files."""
    monkeypatch.setenv("TUI2048_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def shelf(tmp_path_factory):
    """Builds each table once a run; returns its TableInfo. Tests must leave these unchanged."""
    from tui2048.solver.build.build import build_table

    # Parallel workers share it: a build holds its table's lock, so the second to ask waits.
    folder = tmp_path_factory.getbasetemp()
    folder = (folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder) / "shelf"

    def table(board, **fields):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("TUI2048_HOME", str(folder))
            return build_table(TableSpec(Board.parse(str(board)), **fields))

    return table


@pytest.fixture
def tables(shelf, home):
    """`tables("3x2", goal=32)` puts a copy of that table in the test's home."""

    def install(board, **fields):
        table = shelf(board, **fields)
        return TableInfo.read(shutil.copytree(table.folder, home / "tables" / table.spec.name))

    return install


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def run(capsys):
    """Run a command in this process."""

    def command(line, *more):
        try:
            status = main([*line.split(), *map(str, more)])
        except SystemExit as ending:
            status = ending.code
        return Outcome(status, *capsys.readouterr())

    return command
