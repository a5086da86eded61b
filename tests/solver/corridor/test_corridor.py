import itertools
import math
import os

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scripts.learn_corridor import (
    estimator_player,
    laid_out,
    learn_counts,
    play_population,
    save_counts,
    solve_corridor,
)
from tests.positions import positions, symmetries
from tests.solver.build.test_long_builds import CutOff, contents, cut_off_at
from tui2048.db.support.errors import InputError
from tui2048.db.support.jit import kernel
from tui2048.db.tables import checkpoint
from tui2048.db.tables.store import Slot
from tui2048.solver.advice.advice import NoAdviceError
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.build import build
from tui2048.solver.build.forecast import forecast
from tui2048.solver.corridor import budget as budget_module
from tui2048.solver.corridor.budget import thresholds_to_try
from tui2048.solver.corridor.model import (
    age_penalties,
    fit_model,
    load_counts,
)
from tui2048.solver.corridor.surprisal import MAX_DECISIONS, MODEL_SIZE, list_decisions
from tui2048.solver.estimator import shipped_estimator
from tui2048.solver.jobs.progress import Stage
from tui2048.solver.rules.arrays import unpack_array
from tui2048.solver.rules.board import BOARDS, Board, Position
from tui2048.solver.rules.moves import pack, rules_for
from tui2048.solver.tables.reader import Table
from tui2048.solver.tables.source import Source
from tui2048.solver.tables.spec import TableSpec

SMALL = Board(3, 2)
BUDGETS = [6_000, 20_000, 30_000, 35_000, 45_000, 60_000, 75_000, 90_000, 1_000_000]


def held(info):
    table = Table(info)
    return {
        afterstate: value
        for age in info.ages
        for afterstate, value in zip(
            *(part.tolist() for part in table.afterstates(age)), strict=True
        )
    }


@pytest.mark.parametrize("goal", [None, 64])
def test_a_corridor_is_a_lower_bound_that_rises_to_the_truth(shelf, goal):
    exact = shelf(SMALL, goal=goal)
    corridors = [shelf(SMALL, goal=goal, budget=budget) for budget in BUDGETS]
    assert all(table.size <= table.spec.budget for table in corridors)
    assert all(table.spec.source is Source.BOUND for table in corridors)
    assert len({table.afterstates for table in corridors}) >= 4
    for narrow, wide in itertools.pairwise([*corridors, exact]):
        assert narrow.value <= wide.value
        narrow_values, wide_values = held(narrow), held(wide)
        assert all(value <= wide_values[key] for key, value in narrow_values.items())
    assert (corridors[-1].value, corridors[-1].afterstates) == (exact.value, exact.afterstates)


def test_the_shipped_model_keeps_most_of_3x3_in_a_thirtieth_of_the_space(shelf):
    table = shelf("3x3", budget=3_000_000)
    assert 0.95 * 5468.49 < table.value < 5468.49
    assert 2_000_000 < table.size <= 3_000_000


def test_a_corridor_with_a_last_age(shelf):
    assert shelf(SMALL, budget=10**12, max_age=10).value == shelf(SMALL, max_age=10).value


def test_a_budget_that_holds_nothing():
    with pytest.raises(InputError, match="too small"):
        build.build_table(TableSpec(SMALL, budget=500))
    assert not Slot("3x2-corridor500b").partial.exists()


def test_a_build_that_outgrows_its_budget_narrows_and_resumes(monkeypatch):
    def stop_now_and_then(_progress):
        if next(reports) % 37 == 36:
            raise CutOff

    monkeypatch.setattr(build, "thresholds_to_try", lambda *_: range(400, 0, -100))
    spec = TableSpec(SMALL, budget=60_000)
    expected, reports = contents(build.build_table(spec)), itertools.count()
    assert sum(map(len, expected.values())) <= 60_000
    Slot(spec.name).remove()
    monkeypatch.setattr(checkpoint.Checkpoint, "is_due", True)
    monkeypatch.setattr(os, "fsync", lambda _: None)
    while not Slot(spec.name).complete():
        try:
            table = build.build_table(spec, report=stop_now_and_then)
        except CutOff:
            continue
    assert contents(table) == expected


@pytest.mark.parametrize("growth", [1.2, 1.3, 1.4])
def test_a_larger_budget_never_gets_a_narrower_corridor(growth):
    def size_at(steps):
        return 1e13 / (1 + 1e9 * growth ** -min(steps / 8, 300))

    budgets = [int(10 ** (tenth / 10)) for tenth in range(50, 131)]
    guesses = [
        next(
            thresholds_to_try(
                budget, lambda w, b=budget: math.inf if size_at(w) > b else size_at(w)
            )
        )
        for budget in budgets
    ]
    assert guesses == sorted(guesses)
    pairs = zip(guesses, budgets, strict=True)
    assert all(0.2 * budget < size_at(guess) <= budget for guess, budget in pairs if budget < 1e12)


@kernel
def decisions(rules, age, afterstate, entries):
    return list_decisions(rules, age, afterstate, entries)


@given(st.sampled_from(BOARDS).flatmap(positions))
def test_every_symmetry_makes_the_same_decisions_within_the_model(position):
    found = set()
    for symmetry in symmetries(position):
        if symmetry.width == position.width:
            entries = np.zeros(MAX_DECISIONS, np.int64)
            count = decisions(rules_for(position.board), position.age, pack(symmetry), entries)
            found.add(tuple(entries[:count]))
    (entries,) = found
    assert len(entries) <= MAX_DECISIONS
    assert 0 <= min(entries) <= max(entries) < MODEL_SIZE


def test_counts_survive_saving(tmp_path):
    counts = np.zeros(MODEL_SIZE)
    counts[:4] = 0.5, 3, 1000, 5e7
    save_counts(counts, tmp_path / "model.npz")
    np.testing.assert_allclose(load_counts(tmp_path / "model.npz")[:5], counts[:5], rtol=0.2)


def test_a_learned_model_beats_the_prior(shelf):
    spec = TableSpec(Board(4, 2), budget=600_000)
    counts = learn_counts(spec.board, thresholds=[19], games=300, seed=1)
    learned = build.build_table(spec, force=True, model=fit_model(spec, counts))
    assert learned.value > 1.2 * shelf(spec.board, budget=spec.budget).value


def test_a_round_of_learning_solves_the_corridor_of_its_threshold(monkeypatch):
    counts, spec = np.zeros(MODEL_SIZE), TableSpec(SMALL, budget=60_000)
    solved = solve_corridor(SMALL, counts, 12.5, threads=1).info
    monkeypatch.setattr(build, "thresholds_to_try", lambda *_: [100])
    expected = build.build_table(spec, model=fit_model(spec, counts))
    assert (solved.value, solved.afterstates) == (expected.value, expected.afterstates)


def test_the_estimators_tiles_are_laid_out_from_a_corner():
    board, rng = Board(4, 3), np.random.default_rng(1)
    turns = play_population(board, estimator_player(shipped_estimator(board)), 40, rng)
    afterstates, survival = next(itertools.islice(turns, 150, None))
    played, tidied = (
        unpack_array(packed, board).reshape(-1, board.cells)
        for packed in (afterstates, laid_out(afterstates, rng))
    )
    assert np.array_equal(np.sort(played), np.sort(tidied))
    assert (tidied[:, 0] == tidied.max(axis=1)).mean() > 0.8
    assert survival > 0.8


def test_a_guess_that_is_too_wide_is_narrowed_to_the_budget_and_resumes(monkeypatch):
    monkeypatch.setattr(budget_module, "_EXTRAPOLATE_FROM_BYTES", 300_000)
    monkeypatch.setattr(budget_module, "_GROWTH_PER_BIT", 1.2)
    spec, reports = TableSpec(Board(4, 2), budget=1_000_000), []
    table = build.build_table(spec, report=reports.append)
    assert table.size <= spec.budget
    forward_passes = sum((each.stage, each.age) == (Stage.FORWARD, 4) for each in reports)
    assert forward_passes > 1

    expected, reports = contents(table), []
    Slot(spec.name).remove()
    monkeypatch.setattr(checkpoint.Checkpoint, "is_due", True)
    monkeypatch.setattr(os, "fsync", lambda _: None)
    with pytest.raises(CutOff):
        build.build_table(spec, report=cut_off_at(Stage.FORWARD, 100))
    assert contents(build.build_table(spec, report=reports.append)) == expected
    assert next((each.stage, each.age) for each in reports if each.age) == (Stage.FORWARD, 100)


def test_a_goal_is_not_penalised_for_being_far_off():
    board = Board(4, 3)
    assert age_penalties(board, 8192)[4000] < age_penalties(board, None)[4000]


def test_with_a_goal_a_position_outside_the_corridor_has_no_value(shelf):
    advisor = TableAdvisor(SMALL, 64, [shelf(SMALL, goal=64, budget=30_000)])
    assert advisor.advise(Position((2, 2, 0, 0, 0, 0), 3)).source is Source.BOUND
    with pytest.raises(NoAdviceError, match="--goal 64 --from"):
        advisor.advise(Position((32, 0, 16, 0, 32, 16), 3))


@pytest.mark.parametrize(("megabytes", "measured_ram"), [(50, 1.15e9), (130, 1.26e9)])
def test_the_forecast_of_ram_is_near_what_real_builds_took(megabytes, measured_ram):
    cost = forecast(TableSpec(Board(4, 3), budget=megabytes * 10**6))
    assert 0.95 < cost.ram_bytes / measured_ram < 1.4
