"""The sweep against the passes and the plain solver, which share no kernel with it."""

import contextlib
import hashlib
import itertools
import re
import sys

import numpy as np
import pytest
from hypothesis import given, settings

from benchmarks.sweep_accuracy import largest_error
from scripts import restart_point, solve_4x3
from tests.plain_solver import PlainSolver, plain_solver
from tests.positions import positions
from tui2048.formats.positions import parse_position
from tui2048.solver.advice.advisor import open_advisor, open_exact_advisor
from tui2048.solver.advice.exact import solve
from tui2048.solver.advice.search import Prober, search_values
from tui2048.solver.jobs.progress import ignore_progress
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.goals import goal_tiles
from tui2048.solver.rules.moves import pack, unpack
from tui2048.solver.rules.starts import openings
from tui2048.solver.sweep import restarts
from tui2048.solver.sweep.best_value import best_value
from tui2048.solver.sweep.blocks import lane_digits
from tui2048.solver.sweep.closure import patterns_for
from tui2048.solver.sweep.restarts import Restarts
from tui2048.solver.sweep.selection import Selector, threshold_for
from tui2048.solver.sweep.space import Space
from tui2048.solver.sweep.sweep import Sweep
from tui2048.solver.tables.reader import Table
from tui2048.solver.tables.spec import SpawnRule
from tui2048.solver.tables.stats import figures_by_age


def swept_ages(board, goal, lowest_age, threads=2):
    space = Space(board, goal, patterns_for(board, threads, ignore_progress))
    with contextlib.closing(Sweep(space, space.last_age, lowest_age, threads)) as sweep:
        yield sweep
        while sweep.age > lowest_age:
            sweep.step()
            yield sweep


@pytest.mark.parametrize("board", ["2x2", "3x2", "4x2"])
def test_every_afterstate_agrees_with_the_table(shelf, board):
    assert largest_error(shelf(board)) < 0.005


@pytest.mark.parametrize(
    ("board", "goal"),
    [
        *(("3x2", goal) for goal in (8, 16, 32, 64, 16 + 8, 32 + 16, 64 + 8, 64 + 32)),
        *(("3x2", goal) for goal in (32 + 16 + 8, 64 + 16 + 8, 64 + 32 + 16, 128 + 64 + 32 + 8)),
        ("4x2", 256 + 128 + 64),
        ("4x2", 256 + 64 + 32 + 16),
        ("4x2", 256),
        ("4x2", 256 + 64),
        ("4x2", 128 + 32),
        ("4x2", 128 + 16),
        ("3x3", 64),
    ],
)
def test_every_chance_agrees_with_the_table(shelf, board, goal):
    assert largest_error(shelf(board, goal=goal)) < 2e-6


@pytest.mark.parametrize("goal", [8, 512, 512 + 16, 512 + 128, 512 + 256 + 64, 512 + 128 + 64 + 32])
def test_lanes_stop_where_tiles_of_64_and_more_make_the_goal(goal):
    board, rounded = Board(3, 3), goal_tiles(goal + -goal % 64)
    for tiles, total in itertools.product(range(6), range(32)):
        short = [
            lane
            for lane in lane_digits(board, None, tiles, total).tolist()
            if sorted((32 << digit for digit in lane), reverse=True) < rounded
        ]
        assert lane_digits(board, goal, tiles, total).tolist() == short


def test_the_last_ages_of_4x3_agree_with_a_table_from_there(shelf):
    """The lanes of eight and nine large tiles take many strips. No game reaches this start."""
    table = Table(shelf("4x3", start=parse_position("8192,4096,2048,1024/64,64,256,512/32,32,0,2")))
    board, asked = table.spec.board, [parse_position("8192,4096,2048,1024/64,128,256,512/2,0,0,2")]
    for age in table.info.ages:
        asked += [unpack(each, board) for each in table.afterstates(age)[0][::40].tolist()]
    solve(board, None, asked)
    swept = open_exact_advisor(board)
    assert swept.advise(asked[0]).value == pytest.approx(34.028873, abs=0.005)
    for position in asked[1:]:
        true_values = search_values(
            Prober(board, SpawnRule.RANDOM, table.probe), np.array([pack(position)]), None
        )
        assert swept.advise(position).value == pytest.approx(true_values.max(), abs=0.005)


def test_a_new_game_has_its_known_value():
    board = Board(4, 2)
    solve(board, None, openings(board))
    assert open_advisor(board).value_of_new_game().number == pytest.approx(2641.873036, abs=1e-4)


@pytest.mark.parametrize("goal", [None, 64, 64 + 32 + 16])
def test_positions_that_no_game_reaches_have_their_true_values(goal):
    board, asked = Board(3, 2), []
    settings(max_examples=150)(given(positions(board))(lambda position: asked.append(position)))()
    asked += [position.transposed() for position in asked[:20]]
    solve(board, goal, asked)
    advisor, plain = open_exact_advisor(board, goal), plain_solver(board, goal)
    for position in asked:
        assert advisor.advise(position).values == pytest.approx(
            plain.move_values(position), abs=1e-4
        )


def test_the_same_values_at_any_thread_count():
    def digest(threads):
        everything = hashlib.sha256()
        for sweep in swept_ages(Board(3, 3), None, 1700, threads):
            everything.update(b"".join(sweep.restart_values))
        return everything.digest()

    assert digest(1) == digest(5)


def test_the_best_value_of_an_age_is_at_least_the_best_that_games_reach(shelf):
    reached = {row["age"]: row["best_value"] for row in figures_by_age(shelf("4x2"))}
    excess = [
        best_value(sweep) - reached[sweep.age]
        for sweep in swept_ages(Board(4, 2), None, 4)
        if reached.get(sweep.age) is not None
    ]
    assert min(excess) > -0.001
    assert max(excess[-20:]) < 0.001  # So early, games reach every position that is covered.


def test_the_script_that_solves_a_whole_board(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["solve_4x3", str(tmp_path / "run"), "--board", "3x2"])
    solve_4x3.main()
    lines = re.findall(r"(.+): (.+) \(at best (.+)\)", capsys.readouterr().out)
    printed = {name: (float(mean), float(best)) for name, mean, best in lines}
    assert printed["a new game"][0] == pytest.approx(480.258272, abs=1e-5)
    assert printed["from 2 and 2"][1] == pytest.approx(480.986447, abs=1e-5)


@pytest.mark.parametrize(
    ("states", "more", "message"),
    [([0x21, 0x11], [], "not sorted by age"), ([0x11], ["--goal", "7"], "a goal on 3x2")],
)
def test_the_script_refuses_before_it_sweeps(states, more, message, tmp_path, monkeypatch, capsys):
    np.save(tmp_path / "states.npy", states)
    arguments = [str(tmp_path), "--board", "3x2", "--states", str(tmp_path / "states.npy"), *more]
    monkeypatch.setattr(sys, "argv", ["solve_4x3", *arguments])
    with pytest.raises(SystemExit):
        solve_4x3.main()
    assert message in capsys.readouterr().err


def test_a_first_sweep_starts_from_the_shipped_restart_point():
    board, plain, ages = Board(4, 3), PlainSolver(Board(4, 3)), []
    position = parse_position("4096,32,256,1024/64,128,1024,512/1024,8,2,2")
    truth = plain.move_values(position)
    assert any(after.age == 8192 and value > 0 for after, value in plain.afterstates.items())
    solve(board, None, [position], report=lambda progress: ages.append(progress.age or 0))
    assert max(ages) == 8190
    assert open_exact_advisor(board).advise(position).values == pytest.approx(truth, abs=0.001)


def test_a_threshold_leaves_about_as_many_above_it_as_were_asked_for():
    """Where strips are padded, the padding must not count."""
    space = Space(Board(3, 3), None, patterns_for(Board(3, 3), 2, ignore_progress))
    padding, age = max(
        (space.size(age) - space.afterstate_count(age), age) for age in range(4, 800, 2)
    )
    *_, sweep = swept_ages(Board(3, 3), None, age)
    assert padding > 300
    with contextlib.closing(Selector(sweep.space, 2)) as selector:
        for count in (300, 3000):
            picked = selector.above(sweep, threshold_for(sweep, count)).picked
            assert 0.8 * count < picked <= 1.1 * count


def test_a_remade_restart_point_is_where_sweeps_start(shelf, tmp_path, monkeypatch):
    board, path, ages = Board(3, 2), tmp_path / "restart.npz", []
    restart_point.remake(board, path, 2, ignore_progress)
    Restarts(board, None).kept.remove()
    monkeypatch.setattr(restarts, "shipped_restart", lambda _: path)
    solve(board, None, openings(board), report=lambda progress: ages.append(progress.age or 0))
    assert max(ages) == board.max_tile - 2
    assert open_advisor(board).value_of_new_game().number == pytest.approx(480.258272, abs=1e-5)
