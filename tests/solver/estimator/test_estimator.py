import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.conftest import ROOT
from tests.plain_solver import plain_solver
from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.db.support.jit import kernel
from tui2048.game.rules import slide
from tui2048.solver.estimator import (
    afterstate_value,
    estimate_moves,
    load_estimator,
    new_search_tree,
    shipped_estimator,
)
from tui2048.solver.estimator.calibration import expected_points, luck_in_points
from tui2048.solver.estimator.learning import learn_weights
from tui2048.solver.estimator.model import save_estimator
from tui2048.solver.estimator.positions import new_rng
from tui2048.solver.estimator.selfplay import STEP, play_game
from tui2048.solver.estimator.train import train_estimator
from tui2048.solver.rules.board import BOARDS, MOVES, Board, Position
from tui2048.solver.rules.moves import pack, rules_for
from tui2048.solver.rules.symmetry import Shape

SMALL, LARGE = Board(3, 2), Board(4, 3)
QUICK = {"moves": 1, "weights": 1000, "calibration_moves": 200, "seed": 1}
FIXTURE = ROOT / "tests" / "fixtures" / "estimator-2x2-v1.npz"
TREE = new_search_tree()


@kernel
def _estimate_moves(estimator, rules, state, tree, values):
    estimate_moves(estimator, rules, state, tree, values)


@kernel
def _afterstate_value(estimator, afterstate):
    return afterstate_value(estimator, afterstate)


def values_of(estimator, position, tree=TREE):
    values = np.zeros(4)
    _estimate_moves(estimator, rules_for(position.board), pack(position), tree, values)
    return values.tolist()


def parse(text):
    rows = [row.split(",") for row in text.split("/")]
    return Position(tuple(int(tile) for row in rows for tile in row), len(rows[0]))


def positions(board):
    tiles = st.sampled_from([0, 0, 2, 2, 4, 4] + [1 << e for e in range(1, board.cells + 2)])
    cells = st.tuples(*[tiles] * board.cells)
    return cells.map(lambda tiles: Position(tiles, board.width))


def new_games(estimator, count):
    board, rng = estimator.board, new_rng(99)
    rules, values, steps = rules_for(board), np.zeros(4), np.zeros(board.max_age // 2, STEP)
    return [
        steps[: play_game(estimator, rules, TREE, rng, 1, values, steps)].copy()
        for _ in range(count)
    ]


@pytest.fixture(scope="module")
def small():
    return train_estimator(
        SMALL, moves=1_000_000, weights=200_000, calibration_moves=10_000, seed=1
    )


@pytest.fixture(scope="module")
def games(small):
    return new_games(small, 200)


def test_plays_a_small_board_nearly_optimally_and_knows_what_it_will_score(small, games):
    score = np.mean([game["points"].sum() - luck_in_points(small, game).sum() for game in games])
    shown = np.mean([game["points"][0] + expected_points(small, game)[0] for game in games])
    optimum = plain_solver(SMALL).new_game_value()
    assert 0.95 * optimum < score < 1.02 * optimum
    assert shown == pytest.approx(score, rel=0.03)


def test_luck_has_no_mean_and_explains_most_of_the_spread(small, games):
    scores = np.array([game["points"].sum() for game in games])
    luck = np.array([luck_in_points(small, game).sum() for game in games])
    assert abs(luck.mean()) < 3 * luck.std() / np.sqrt(len(games))
    assert (scores - luck).std() < scores.std() / 2


@given(positions(LARGE))
def test_values_are_legal_and_do_not_depend_on_earlier_questions(position):
    estimator = shipped_estimator(LARGE)
    values = values_of(estimator, position)
    assert values == values_of(estimator, position, new_search_tree())
    for move, value in zip(MOVES, values, strict=True):
        slid = slide(position, move)
        assert slid.points <= value < 250_000 if slid else value == -1


@pytest.mark.parametrize("board", BOARDS, ids=str)
@given(data=st.data())
def test_values_follow_every_symmetry(board, data):
    # Any weights will do, so long as they are not symmetric themselves.
    estimator = shipped_estimator(LARGE)
    estimator = estimator._replace(shape=Shape(board.width, board.height))
    position = data.draw(positions(board))
    left, right, up, down = values_of(estimator, position)
    symmetries = [
        (
            Position(sum((row[::-1] for row in position.rows), ()), board.width),
            [right, left, up, down],
        ),
        (Position(sum(position.rows[::-1], ()), board.width), [left, right, down, up]),
    ]
    if board.width == board.height:
        symmetries.append((position.transposed(), [up, down, left, right]))
    unsearched = _afterstate_value(estimator, pack(position))
    for symmetry, expected in symmetries:
        assert values_of(estimator, symmetry) == expected
        assert _afterstate_value(estimator, pack(symmetry)) == unsearched


def test_a_move_that_must_end_the_game_is_worth_its_points_alone():
    position = parse("8,16,32,64/16,32,64,128/256,256,8,16")
    assert values_of(shipped_estimator(LARGE), position)[0] == 512


@pytest.mark.parametrize(
    ("text", "low", "high"),
    [
        ("2,0,0,0/0,0,0,0/0,0,0,2", 0.65 * 50724, 50724),
        ("4096,64,16,4/8,4,0,0/2,0,0,0", 10_000, 45_000),
        ("8192,64,16,4/8,4,0,0/2,0,0,0", 10_000, 45_000),
        ("8192,4,0,0/0,0,0,0/2,0,0,0", 10_000, 45_000),
        ("8192,4096,2048,1024/64,128,256,512/2,0,0,2", 5, 200),
    ],
)
def test_shipped_values_are_sane_from_first_to_last(text, low, high):
    assert low < max(values_of(shipped_estimator(LARGE), parse(text))) < high


def test_the_network_alone_is_close_to_the_search():
    estimator, position = shipped_estimator(LARGE), parse("1024,256,64,16/2,4,8,0/0,0,2,0")
    slid = slide(position, MOVES[0])
    alone = slid.points + _afterstate_value(estimator, pack(slid.afterstate))
    assert alone == pytest.approx(values_of(estimator, position)[0], rel=0.02)


def test_only_4x3_ships_and_within_its_size():
    assert [board for board in BOARDS if shipped_estimator(board)] == [LARGE]
    assert (ROOT / "assets" / "estimator-4x3.npz").stat().st_size <= 15_000_000


@pytest.mark.parametrize("board", BOARDS, ids=str)
def test_a_seed_fixes_the_file_on_every_board(board, tmp_path):
    for name, seed in (("one", 1), ("again", 1), ("other", 2)):
        save_estimator(train_estimator(board, **QUICK | {"seed": seed}), tmp_path / name)
    assert (tmp_path / "one").read_bytes() == (tmp_path / "again").read_bytes()
    assert (tmp_path / "one").read_bytes() != (tmp_path / "other").read_bytes()
    assert load_estimator(tmp_path / "one").board == board


def test_a_resumed_run_learns_the_same_weights(tmp_path):
    def interrupt(line):
        if "50%" in line:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        learn_weights(SMALL, 1, 1000, 1, tmp_path, interrupt)
    with np.load(next(tmp_path.iterdir())) as saved:
        assert {"dice", "boards"} < set(saved.files)  # Stored keys outlive the fields' names.
    lines = []
    resumed = learn_weights(SMALL, 1, 1000, 1, tmp_path, lines.append)
    assert lines[0] == "learning: 50%"
    assert np.array_equal(resumed, learn_weights(SMALL, 1, 1000, 1, None, lines.append))


def test_the_command_makes_what_the_function_does(tmp_path):
    options = [f"--{name.replace('_', '-')}={value}" for name, value in QUICK.items()]
    command = [sys.executable, "-m", "tui2048.solver.estimator.train", "--board=3x2", *options]
    subprocess.run([*command, tmp_path / "command"], check=True, capture_output=True)
    save_estimator(train_estimator(SMALL, **QUICK), tmp_path / "function")
    assert (tmp_path / "command").read_bytes() == (tmp_path / "function").read_bytes()


@pytest.mark.parametrize("bad", [{"weights": 0}, {"weights": 1 << 31}, {"seed": -1}])
def test_refuses_senseless_settings(bad):
    with pytest.raises(InputError):
        train_estimator(SMALL, **QUICK | bad)


def test_reads_format_1_as_it_was_written():
    # Features, hash and curves are all part of the format, and each would move this.
    value = _afterstate_value(load_estimator(FIXTURE), pack(parse("8,4/0,2")))
    assert value == pytest.approx(60.2766)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "format 2.*upgrade"),
        ({"weights": np.zeros(0, np.int8)}, "wrong type, shape or range"),
        ({"prospects": np.zeros(1)}, "wrong type, shape or range"),
        ({"shape": (4, 4)}, "no 4x4 board"),
    ],
)
def test_refuses_newer_or_senseless_files(change, message, tmp_path):
    with np.load(FIXTURE) as arrays:
        np.savez(tmp_path / "changed.npz", **dict(arrays) | change)
    with pytest.raises(Tui2048Error, match=message):
        load_estimator(tmp_path / "changed.npz")


def test_refuses_damaged_files(tmp_path):
    whole = FIXTURE.read_bytes()
    for damaged in (b"", whole[:-100], whole[:1000] + bytes([whole[1000] ^ 1]) + whole[1001:]):
        (tmp_path / "damaged.npz").write_bytes(damaged)
        with pytest.raises(Tui2048Error, match="cannot read the estimator"):
            load_estimator(tmp_path / "damaged.npz")
