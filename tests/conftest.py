import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).parent.parent

# One kernel cache for every test and subprocess, whatever their home.
os.environ.setdefault("NUMBA_CACHE_DIR", str(ROOT / ".pytest_cache" / "kernels"))
os.environ["PYTHONPATH"] = str(ROOT)
sys.setrecursionlimit(10_000)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """An empty TUI2048_HOME, so that no test touches the user's files."""
    monkeypatch.setenv("TUI2048_HOME", str(tmp_path / "home"))
    return tmp_path / "home"
