import statistics

import pytest

from tui2048.game.running_mean import RunningMean


def test_it_agrees_with_the_mean_and_error_of_all_samples():
    running, samples = RunningMean(), [5, 900, 7, 3, 10]
    for sample in samples:
        assert (running.standard_error is None) == (running.count < 2)
        running.add(sample)
    assert running.mean == pytest.approx(statistics.mean(samples))
    assert running.standard_error == pytest.approx(statistics.stdev(samples) / len(samples) ** 0.5)
