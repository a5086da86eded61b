"""Sampling and training, on a board whose truth is at hand."""

import sys

import numpy as np
import pytest

from harness import players
from scripts import solve_4x3
from scripts.estimator import train
from scripts.estimator.calibration import estimate_all
from scripts.estimator.samples import Samples
from scripts.sample_states import sample_states
from tests.estimators import trained, true_samples
from tests.plain_solver import plain_solver
from tui2048.db.support.errors import InputError
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.rules.board import MOVES, Board
from tui2048.solver.rules.moves import ages_of, unpack
from tui2048.solver.tables.reader import Table

SMALL = Board(3, 2)
QUICK = {"draws": 1000, "embeddings": 100, "seed": 1}


def test_it_plays_nearly_optimally_and_knows_the_optimum(shelf):
    advisor = TableAdvisor(SMALL, None, [], trained(shelf, SMALL))
    truth, regrets = plain_solver(SMALL), []
    for game in players.play_games(advisor, players.best, 10, seed=1):
        values = [truth.move_values(unpack(state, SMALL)) for state in game.states.tolist()]
        played = zip(values, game.moves, strict=True)
        regrets.append(sum(max(each.values()) - each[MOVES[move]] for each, move in played))
    optimum = truth.new_game_value()
    assert np.mean(regrets) < 0.01 * optimum
    assert advisor.value_of_new_game().number == pytest.approx(optimum, rel=0.005)


def test_margins_hold_on_other_games(shelf):
    states, true = true_samples(shelf(SMALL), games=20, seed=2)
    values, margins = estimate_all(trained(shelf, SMALL), states)
    best = np.arange(len(states)), values.argmax(axis=1)
    errors = np.abs((values - true) - (values - true)[best][:, None])
    is_rival = (true >= 0) & (np.arange(4) != best[1][:, None])
    is_within = errors <= np.hypot(margins, margins[best][:, None]) + 1 / 256
    assert 0.9 < is_within[is_rival].mean() < 0.995


@pytest.mark.parametrize("has_table", [True, False])
def test_samples_are_distinct_cover_a_game_and_leave_out_what_is_held_out(shelf, has_table):
    held_out = true_samples(shelf(SMALL), games=2).states
    table = Table(shelf(SMALL)) if has_table else None
    states = sample_states(table, trained(shelf, SMALL), 20_000, 1, held_out)
    ages = ages_of(states)
    assert (np.diff(ages) >= 0).all()
    assert set(range(10, 150, 2)) - {126} <= set(ages.tolist())  # At 126 every state is dead.
    sampled, unwanted = (
        [unpack(state, SMALL).canonical() for state in each.tolist()] for each in (states, held_out)
    )
    assert len(set(sampled)) > 0.99 * len(states)
    assert not set(sampled) & set(unwanted)


def test_the_commands_sweep_and_train_as_the_functions_do(shelf, tmp_path, monkeypatch):
    samples, states = true_samples(shelf(SMALL), games=30), tmp_path / "states.npy"
    np.save(states, samples.states)
    monkeypatch.setattr(sys, "argv", ["", str(tmp_path), "--board=3x2", "--states", str(states)])
    solve_4x3.main()
    values = solve_4x3.values_path(tmp_path, states)
    assert np.abs(np.load(values) - samples.values).max() < 0.003

    options = [f"--{name}={value}" for name, value in QUICK.items()]
    files = map(str, (states, values, tmp_path / "command", "--more", states, values))
    monkeypatch.setattr(sys, "argv", ["", *files, "--board=3x2", *options])
    train.main()
    swept = Samples(samples.states, np.load(values))
    for name, seed in (("function", 1), ("other", 2)):
        estimator = train.train_estimator(SMALL, swept, swept, **QUICK | {"seed": seed})
        train.save_estimator(estimator, tmp_path / name)
    command, function, other = (
        (tmp_path / name).read_bytes() for name in ("command", "function", "other")
    )
    assert command == function != other


@pytest.mark.parametrize("bad", [{"embeddings": 0}, {"embeddings": 1 << 31}, {"seed": -1}])
def test_refuses_senseless_settings(shelf, bad):
    with pytest.raises(InputError):
        train.train_estimator(SMALL, true_samples(shelf(SMALL), games=1), **QUICK | bad)


def test_refuses_samples_with_no_values(shelf):
    states, values = true_samples(shelf(SMALL), games=1)
    with pytest.raises(InputError, match="no sample has a known value"):
        train.train_estimator(SMALL, Samples(states, values * np.nan), **QUICK)
