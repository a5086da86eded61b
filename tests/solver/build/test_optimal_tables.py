"""Optimal tables, against whole ones."""

import errno
import itertools
import os

import numpy as np
import pytest

from tests.solver.build.test_long_builds import CutOff, contents, cut_off_at
from tests.solver.rules.test_kernels import slide_and_trace
from tui2048.db.support.errors import DamagedTableError, InputError, Tui2048Error
from tui2048.db.tables.layout import CEILINGS, KEYS, PATTERNS, VALUES
from tui2048.db.tables.stream_writer import StreamWriter
from tui2048.formats.positions import parse_position
from tui2048.solver.advice.advice import NoAdviceError
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.advice.answers import EXACT
from tui2048.solver.advice.simulate import mean_and_error, simulate
from tui2048.solver.build import optimal, optimal_ages
from tui2048.solver.build.age_shares import last_share
from tui2048.solver.build.build import build_table
from tui2048.solver.jobs.progress import Stage
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import ages_of, rules_for
from tui2048.solver.rules.origins import origins_for
from tui2048.solver.sweep import restarts
from tui2048.solver.sweep.selection import LOWEST
from tui2048.solver.tables.catalog import wanted_table
from tui2048.solver.tables.probe import NO_MOVE
from tui2048.solver.tables.reader import open_files
from tui2048.solver.tables.source import Source
from tui2048.solver.tables.spec import TableSpec

SMALL, BOARD = Board(3, 2), Board(4, 2)
OPTIMAL = {"budget": 1_000_000, "is_swept": True}


def every_position():
    """Of 3x2, whether or not a game reaches it."""
    exponents = np.array(list(itertools.product(range(8), repeat=6)))
    states = exponents @ (1 << np.array([0, 4, 8, 16, 20, 24]))
    return states[(ages_of(states) >= 4) & (ages_of(states) <= SMALL.max_age)]


@pytest.mark.parametrize(
    ("goal", "budget", "lists_patterns"),
    [(None, 45_000, False), (None, 65_000, True), (64, 24_000, False), (64 + 32, 55_000, True)],
)
def test_the_guarantee_holds_in_every_position(shelf, monkeypatch, goal, budget, lists_patterns):
    monkeypatch.setattr(optimal, "_PATTERNS_SHARE", float(lists_patterns))
    info = build_table(TableSpec(SMALL, goal, budget=budget, is_swept=True))
    states = every_position()
    assert (PATTERNS in info.manifest.files) == lists_patterns
    truth = (
        TableAdvisor(SMALL, goal, [shelf(SMALL, goal=goal)], is_named=True).answer(states).values
    )
    limits, is_legal, slack = open_files(info).limits(states), truth >= 0, 2e-7 if goal else 0.005
    assert ((limits.floors >= 0) == is_legal).all()
    assert (limits.floors <= truth + slack).all()
    assert (limits.ceilings >= truth - slack).all()

    answers = TableAdvisor(SMALL, goal, [info], is_named=True).answer(states)
    rows = np.flatnonzero(answers.hints != NO_MOVE)
    regrets, hints = truth.max(axis=1, keepdims=True) - truth, answers.hints[rows]
    assert (answers.sources[rows, hints] == EXACT).all()
    assert (regrets[rows, hints] <= 2 * slack).all()
    is_exact = is_legal[rows] & (answers.sources[rows] == EXACT)
    assert (np.abs(answers.values - truth)[rows][is_exact] <= slack).all()
    assert (answers.least_regrets <= regrets + 2 * slack)[is_legal].all()
    assert (answers.least_regrets > 10 * slack).any()


def test_a_position_that_no_game_reaches_can_lack_its_best_move(shelf):
    """So the guarantee's test has cases in which absence must prove nothing."""
    states, table = every_position(), open_files(shelf(SMALL, budget=140_000, is_swept=True))
    truth, limits = TableAdvisor(SMALL, None, [shelf(SMALL)]).answer(states), table.limits(states)
    holds_a_move = ((limits.floors == limits.ceilings) & (limits.floors > 0)).any(axis=1)
    is_beaten = truth.values.max(axis=1) > limits.floors.max(axis=1) + 0.1
    assert (holds_a_move & is_beaten).any()


@pytest.mark.parametrize("goal", [None, 256])
def test_a_held_move_proves_the_hint_wherever_games_go(shelf, goal):
    info, whole = shelf(BOARD, goal=goal, **OPTIMAL), open_files(shelf(BOARD, goal=goal))
    afterstates = np.concatenate([whole.afterstates(age)[0][::9] for age in whole.info.ages])
    cells = 1 << np.array([0, 4, 8, 12, 16, 20, 24, 28])
    states = (afterstates[:, None] + cells)[afterstates[:, None] & 15 * cells == 0]
    limits, truth = open_files(info).limits(states), whole.probe(states)[0]
    is_held = (truth >= 0) & (limits.unheld[:, None] >> np.arange(4) & 1 == 0)
    rows = np.flatnonzero(is_held.any(axis=1))
    assert 0.01 < len(rows) / len(states) < 0.6
    hints = TableAdvisor(BOARD, goal, [info], is_named=True).answer(states[rows]).hints
    assert (hints != NO_MOVE).all()
    assert (truth[rows].max(axis=1) - truth[rows, hints]).max() < (4e-7 if goal else 0.01)


@pytest.mark.parametrize(("goal", "margin"), [(None, 0.005), (256, 2e-6)])
def test_it_fills_its_budget_with_true_values(shelf, goal, margin):
    info, whole = shelf(BOARD, goal=goal, **OPTIMAL), shelf(BOARD, goal=goal)
    assert info.spec.source is Source.EXACT
    assert 0.9 * info.spec.budget < info.size <= info.spec.budget
    assert info.value == pytest.approx(whole.value, abs=margin)
    compared = 0
    for age in whole.ages[::7]:
        (held, values), (reached, truth) = (
            open_files(each).afterstates(age) for each in (info, whole)
        )
        _, here, there = np.intersect1d(held, reached, return_indices=True)
        assert values[here] == pytest.approx(truth[there], abs=margin)
        compared += len(here)
    assert compared > info.afterstates / 20


def test_entries_are_sorted_by_all_32_bits_of_their_ranks():
    """Only 4x3 has ranks large enough to make an entry negative."""
    ranks = np.random.default_rng(0).integers(2**32, size=5000)
    ranks = np.concatenate([ranks, ranks[:100], [0, 2**31, 2**32 - 1]])
    found, values = optimal_ages._sorted_by_rank(np.array_split(ranks << 32 | ranks // 3, 7))
    assert (found == np.unique(ranks)).all()
    assert (values == found // 3 + LOWEST).all()


def test_no_room_goes_to_positions_that_no_move_makes(shelf):
    table = open_files(shelf(SMALL, budget=140_000, is_swept=True))
    held = np.concatenate([table.afterstates(age)[0] for age in table.info.ages])
    states = every_position()
    slid, flags = np.empty((len(states), 4), np.int64), np.empty(len(states), np.bool_)
    slide_and_trace(rules_for(SMALL), origins_for(SMALL), states, slid, flags)
    assert len(held) > 5000
    assert np.isin(held, slid[slid != states[:, None]]).all()


@pytest.mark.parametrize("budget", [33_000, 34_000, 40_000, 70_000, 10**9])
def test_it_is_never_over_its_budget(budget):
    assert build_table(TableSpec(SMALL, budget=budget, is_swept=True)).size <= budget


def test_a_budget_that_cannot_hold_the_indexes_is_refused(home):
    with pytest.raises(InputError, match="too small"):
        build_table(TableSpec(SMALL, budget=10_000, is_swept=True))
    assert not list(home.glob("tables/3x2*"))


def test_room_is_shared_by_weight_but_none_gets_more_than_it_needs():
    weights = np.array([1.0, 1.0, 1.0, 2.0])
    assert last_share(100, weights, np.array([0, 10, 500, 500])) == 60
    assert last_share(100, weights, np.array([0, 500, 500, 5])) == 5
    assert last_share(100, weights, np.array([500, 500, 500, 0])) == 0


def test_with_points_beyond_it_a_goal_is_made_as_often_as_can_be(shelf, tables):
    tables(BOARD)
    best_chance, table = shelf(BOARD, goal=256).value, shelf(BOARD, goal=256, **OPTIMAL)
    with_points, alone = (
        simulate(TableAdvisor(BOARD, 256, [table], is_named=is_named), 2000, 1)
        for is_named in (False, True)
    )
    luck, error = mean_and_error(with_points.lucks)
    assert abs(luck) < 3.5 * error
    adjusted = with_points.scores - with_points.lucks
    assert adjusted.mean() == pytest.approx(best_chance, abs=0.02)
    assert adjusted.std() < with_points.scores.std() / 4
    assert alone.scores.mean() < best_chance - 0.05


def test_outside_the_table_a_sweep_is_advised_and_no_further_table(shelf):
    advisor = TableAdvisor(BOARD, 256, [shelf(BOARD, goal=256, **OPTIMAL)])
    position = parse_position("2,64,4,0/32,2,16,8")
    with pytest.raises(NoAdviceError, match=f"`tui2048 eval {position} --goal 256 --exact` finds"):
        advisor.advise(position)


def test_nine_in_ten_of_the_hints_on_3x3_are_exact_with_10mb(tables, run):
    tables("3x3")
    assert run("build-db --board 3x3 --exact --budget 10MB --json").json["name"] == "3x3-exact10mb"
    share = run("simulate --table 3x3-exact10mb --games 300 --seed 1 --json").json["exact_share"]
    assert 0.9 < share < 1


@pytest.fixture
def frequent_checkpoints(monkeypatch):
    monkeypatch.setattr(restarts, "LEAST_INTERVAL", 0)
    monkeypatch.setattr(restarts, "WORK_PER_SAVE", 0)
    monkeypatch.setattr(os, "fsync", lambda _: None)


def test_a_build_that_is_cut_off_goes_on_to_the_same_bytes(shelf, frequent_checkpoints):
    spec, reports = TableSpec(BOARD, **OPTIMAL), []
    with pytest.raises(CutOff):
        build_table(spec, threads=1, report=cut_off_at(Stage.SWEEP, 200))
    table = build_table(spec, threads=3, report=reports.append)
    assert 200 <= next(progress.age for progress in reports if progress.age) < 232
    assert contents(table) == contents(shelf(BOARD, **OPTIMAL))


def test_a_build_goes_on_after_a_full_disk(shelf, frequent_checkpoints, monkeypatch):
    spec, append = TableSpec(BOARD, **OPTIMAL), StreamWriter.append

    def append_unless_full(stream, age, draft):
        if (stream.path.name, age) == (VALUES, 300):
            raise OSError(errno.ENOSPC, "No space left on device")
        append(stream, age, draft)

    with monkeypatch.context() as patch:
        patch.setattr(StreamWriter, "append", append_unless_full)
        with pytest.raises(Tui2048Error, match="the disk is full"):
            build_table(spec)
    assert contents(build_table(spec)) == contents(shelf(BOARD, **OPTIMAL))


@pytest.mark.parametrize("name", [KEYS, VALUES, PATTERNS, CEILINGS])
def test_damage_to_any_file_is_found(tables, run, name):
    info = tables(SMALL, budget=140_000, is_swept=True)
    assert run("db verify").status == 0
    content = bytearray((info.folder / name).read_bytes())
    content[len(content) // 3] ^= 4
    (info.folder / name).write_bytes(content)
    assert name in run("db verify").err
    with pytest.raises(DamagedTableError, match=name):
        open_files(info).limits(every_position())


def test_it_does_not_stand_in_for_a_small_boards_whole_table(tables):
    tables(BOARD, **OPTIMAL)
    assert wanted_table(BOARD) == TableSpec(BOARD)


def test_from_the_last_age_it_passes_over_restart_points_and_ends_the_same(monkeypatch):
    """As on 4x3, the table stops short of the largest tile, where a restart point lies."""
    monkeypatch.setattr(optimal, "last_table_age", lambda board, _: board.max_tile - 2)
    spec, first_ages, tables = TableSpec(SMALL, budget=40_000, is_swept=True), [], []
    for from_last_age in (False, False, True):
        reports = []
        table = build_table(spec, force=True, report=reports.append, from_last_age=from_last_age)
        first_ages.append(max(progress.age or 0 for progress in reports))
        tables.append(contents(table))
    assert first_ages[0] == first_ages[2] > first_ages[1]
    assert tables[0] == tables[1] == tables[2]
