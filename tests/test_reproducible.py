"""Results do not depend on the version of Python."""

import importlib
import pkgutil

import pytest

import tui2048
from tests.games import FIXTURES


@pytest.mark.parametrize(
    "command",
    [
        "build-db --board 3x2 --budget 60kB",
        "build-db --board 4x2 --budget 1MB --exact --dry-run",
        "db stats 3x2",
        "db count --board 2x2",
        "eval 2,2,0/0,0,4 --goal 32 --exact",
        "simulate --board 3x2 --games 10",
        f"analyze {FIXTURES / '3x2.txt'}",
    ],
)
def test_no_floats_go_through_the_builtin_sum(command, run, tables, monkeypatch):
    """Python 3.12 changed how it rounds. `math.fsum` is the same everywhere."""

    def whole_sum(items, start=0):
        total = sum(items, start)
        assert not isinstance(total, float)
        return total

    tables("3x2")
    for found in pkgutil.walk_packages(tui2048.__path__, "tui2048."):
        if found.name != "tui2048.__main__":
            module = importlib.import_module(found.name)
            monkeypatch.setattr(module, "sum", whole_sum, raising=False)
    assert run(command).status == 0
