"""The shipped estimator, its search, and its file."""

import itertools
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.held_out import KINDS, true_games
from benchmarks.honesty import ask, within_margins
from benchmarks.late_positions import FILE as LATE_POSITIONS
from scripts.estimator.calibration import estimate_all
from tests.conftest import ROOT
from tui2048.db.support.errors import Tui2048Error
from tui2048.formats.positions import parse_position
from tui2048.game.rules import slide
from tui2048.review.grades import Grade, grade
from tui2048.solver.advice.advisor import open_advisor
from tui2048.solver.estimator import Estimator, load_estimator, shipped_estimator
from tui2048.solver.estimator.search import FULL_SEARCH, NO_SEARCH
from tui2048.solver.rules.board import BOARDS, MOVES, Board, Move, Position
from tui2048.solver.rules.moves import pack
from tui2048.solver.rules.symmetry import Shape

LARGE = Board(4, 3)
FIXTURE = ROOT / "tests" / "fixtures" / "estimator-2x2-v2.npz"


def values_of(estimator, *positions, effort=FULL_SEARCH):
    """Those of the last position, asked after the others."""
    states = np.array([pack(position) for position in positions])
    return estimate_all(estimator, states, effort)[0][-1].tolist()


def positions(board):
    tiles = st.sampled_from([0, 0, 2, 2, 4, 4] + [1 << e for e in range(1, board.cells + 2)])
    cells = st.tuples(*[tiles] * board.cells)
    return cells.map(lambda tiles: Position(tiles, board.width))


@given(positions(LARGE), positions(LARGE))
def test_values_are_legal_and_do_not_depend_on_earlier_questions(earlier, position):
    values = values_of(shipped_estimator(LARGE), position)
    assert values == values_of(shipped_estimator(LARGE), earlier, position)
    for move, value in zip(MOVES, values, strict=True):
        slid = slide(position, move)
        assert slid.points <= value < 250_000 if slid else value == -1


@pytest.mark.parametrize("board", BOARDS, ids=str)
@given(data=st.data())
def test_values_follow_every_symmetry(board, data):
    # Any weights will do, so long as they are not symmetric themselves.
    shape = Shape(board.width, board.height)
    experts = shipped_estimator(LARGE).experts
    estimator = Estimator(
        tuple(each._replace(network=each.network._replace(shape=shape)) for each in experts)
    )
    position = data.draw(positions(board))
    left, right, up, down = values_of(estimator, position)
    mirrored = Position(sum((row[::-1] for row in position.rows), ()), board.width)
    upside_down = Position(sum(position.rows[::-1], ()), board.width)
    assert values_of(estimator, mirrored) == [right, left, up, down]
    assert values_of(estimator, upside_down) == [left, right, down, up]
    if board.width == board.height:
        assert values_of(estimator, position.transposed()) == [up, down, left, right]


def test_a_move_that_must_end_the_game_is_worth_its_points_alone():
    state = pack(parse_position("8,16,32,64/16,32,64,128/256,256,8,16"))
    values, margins = estimate_all(shipped_estimator(LARGE), np.array([state]))
    assert (values[0, 0], margins[0, 0]) == (512, 0)


@pytest.mark.parametrize(
    ("text", "low", "high"),
    [
        ("2,0,0,0/0,0,0,0/0,0,0,2", 50_700, 50_750),
        ("8192,64,16,4/8,4,0,0/2,0,0,0", 10_000, 45_000),
        ("8192,4,0,0/0,0,0,0/2,0,0,0", 10_000, 45_000),
        ("8192,4096,2048,1024/64,128,256,512/2,0,0,2", 20, 60),
    ],
)
def test_shipped_values_are_sane_from_first_to_last(text, low, high):
    assert low < max(values_of(shipped_estimator(LARGE), parse_position(text))) < high


@pytest.mark.parametrize("kind", KINDS)
def test_shipped_values_are_near_the_truth_and_the_search_brings_them_nearer(kind):
    games = list(itertools.islice(true_games(kind), 12))
    states, true = (np.concatenate([game[field] for game in games]) for field in (0, 2))
    rows = np.flatnonzero(true.max(axis=1) > 0)
    rows = rows[:: len(rows) // 300]

    def errors(effort):
        values = estimate_all(shipped_estimator(LARGE), states[rows], effort)[0]
        return np.abs(values.max(axis=1) - true[rows].max(axis=1))

    searched = errors(FULL_SEARCH)
    assert np.median(searched / true[rows].max(axis=1)) < 0.01
    assert searched.mean() < errors(NO_SEARCH).mean()


def test_late_positions_with_few_futures_are_judged_truly():
    advisor = open_advisor(LARGE)
    for line in (ROOT / "tests" / "fixtures" / "late-4x3.jsonl").read_text().splitlines():
        row = json.loads(line)
        advice, true = advisor.advise(parse_position(row["position"])), row["moves"]
        for move, value in advice.values.items():
            error = advice.value - value - (max(true.values()) - true[move.value])
            assert abs(error) <= advice.regret_margin(move) + 0.01, row
        assert grade(advice, Move(max(true, key=true.get))) in (Grade.BEST, Grade.GOOD), row


def test_margins_hold_in_positions_that_people_type():
    with np.load(LATE_POSITIONS) as arrays:
        states, true = arrays["states"][::50], arrays["values"][::50]
    is_within, is_rival = within_margins(true, ask(open_advisor(LARGE), states))
    assert is_within[is_rival].mean() > 0.95


def test_only_4x3_ships_and_within_its_size():
    assert [board for board in BOARDS if shipped_estimator(board)] == [LARGE]
    assert (ROOT / "assets" / "estimator-4x3.npz").stat().st_size <= 30_000_000


def test_reads_format_2_as_it_was_written():
    # The features, the hash and the layers are all part of the format, and each would move this.
    values = values_of(load_estimator(FIXTURE), parse_position("8,4/0,2"), effort=NO_SEARCH)
    assert max(values) == pytest.approx(50.00789, abs=1e-4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "format 3.*upgrade"),
        ({"version": 1}, "format 1.*train it again"),
        ({"embeddings1": np.zeros(64, np.int8)}, "wrong type, shape or range"),
        ({"dictionary0": np.zeros(0, np.int64)}, "wrong type, shape or range"),
        ({"ceilings2": np.zeros(1)}, "wrong type, shape or range"),
        ({"unit0": np.nan}, "wrong type, shape or range"),
        ({"shape0": (4, 4)}, "no 4x4 board"),
    ],
)
def test_refuses_other_versions_and_senseless_files(change, message, tmp_path):
    with np.load(FIXTURE) as arrays:
        np.savez(tmp_path / "changed.npz", **dict(arrays) | change)
    with pytest.raises(Tui2048Error, match=message):
        load_estimator(tmp_path / "changed.npz")


def test_refuses_damaged_files(tmp_path):
    whole = FIXTURE.read_bytes()
    for damaged in (b"", whole[:-100], whole[:9000] + bytes([whole[9000] ^ 1]) + whole[9001:]):
        (tmp_path / "damaged.npz").write_bytes(damaged)
        with pytest.raises(Tui2048Error, match="cannot read the estimator"):
            load_estimator(tmp_path / "damaged.npz")
