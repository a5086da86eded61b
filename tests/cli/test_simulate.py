import pytest


def test_json(run):
    result = run("simulate --board 3x2 --games 300 --seed 4 --json").json
    assert result["games"] == 300
    assert abs(result["mean"] - 480.258) < 4 * result["stderr"]
    assert result["adjusted_mean"] == pytest.approx(480.258, abs=0.01)
    assert 1 == result["tiles"]["8"] > result["tiles"]["128"] > 0
    assert f"{result['mean']:.2f}" in run("simulate --board 3x2 --games 300 --seed 4").out


def test_one_game_has_no_standard_error(run):
    assert run("simulate --board 2x2 --games 1 --json").json["stderr"] is None


def test_what_cannot_be_simulated(run, tables):
    tables("3x2", goal=32)
    assert run("simulate --board 3x2 --games 0").status == 2
    outcome = run("simulate --board 3x2 --games 5 --table 3x2-goal32")
    assert (outcome.status, "for a goal" in outcome.err) == (2, True)
