import time

import pytest

from tui2048.solver.jobs.progress import Meter, Stage


def test_a_slow_start_gives_no_absurd_time_left(monkeypatch):
    """The job takes 1,000 s, after 20 s of compiling in its second step."""
    clock, reports = [0.0], []
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    meter = Meter(Stage.SWEEP, reports.append)
    meter.advance(None, 0, 0.0)
    for step in range(1, 600):
        clock[0] = 20 + step / 10
        meter.advance(None, 1, step / 10_000)
    assert reports[1].rate and reports[1].seconds_left is None
    assert reports[-1].seconds_left == pytest.approx(940, abs=1)
