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
    assert run("simulate --games 5 --table 3x2-goal32 --goal 64").status == 2
    outcome = run("simulate --board 4x3 --games 5 --goal 2048")
    assert (outcome.status, "build-db --board 4x3 --goal 2048" in outcome.err) == (1, True)


def test_a_goal(run):
    result = run("simulate --board 3x2 --goal 64+32 --games 400 --seed 4 --json").json
    assert result["goal"] == 96
    assert abs(result["mean"] - 0.8710854) < 4 * result["stderr"] < 0.1
    assert result["adjusted_mean"] == pytest.approx(0.8710854, abs=1e-4)
    named = run(f"simulate --table {result['table']} --games 400 --seed 4").out
    assert f"made 64+32{result['mean']:>14.2%}" in named
