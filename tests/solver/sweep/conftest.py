import os

import pytest

from tui2048.solver.sweep import restarts


@pytest.fixture
def eager_restarts(monkeypatch):
    monkeypatch.setattr(restarts, "LEAST_INTERVAL", 0)
    monkeypatch.setattr(restarts, "WORK_PER_SAVE", 0)
    monkeypatch.setattr(os, "fsync", lambda _: None)
