import doctest
import pickle
import shutil

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tui2048
from tests.conftest import ROOT
from tests.plain_solver import plain_solver
from tests.positions import positions
from tui2048 import Board, InputError, Move, NoAdviceError, Source
from tui2048.game.rules import legal_moves
from tui2048.solver.advice.advisor import TableAdvisor


def test_the_examples_in_the_docs(tables, tmp_path, monkeypatch):
    tables("3x3")
    shutil.copy(ROOT / "tests" / "fixtures" / "replays" / "3x3.vrs", tmp_path / "game.vrs")
    monkeypatch.chdir(tmp_path)
    for page in ("docs/api.md", "docs/agents.md", "README.md"):
        text = (ROOT / page).read_text(encoding="utf-8").replace("```", "")
        examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
        results = doctest.DocTestRunner().run(examples)
        assert results.attempted > 0
        assert results.failed == 0


def test_every_public_name_exists_and_is_documented():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for name in tui2048.__all__:
        assert getattr(tui2048, name).__name__ == name
        assert f"`{name}" in page
    assert not hasattr(tui2048, "open_advisor")


@pytest.fixture(scope="module")
def small(shelf):
    return tui2048.Tablebase(TableAdvisor(Board(3, 2), None, [shelf("3x2")]))


@settings(max_examples=20)
@given(st.lists(positions(Board(3, 2)), max_size=20))
def test_a_batch_of_any_positions(small, batch):
    values, sources = small.probe_many(
        np.array([held.tiles for held in batch], int).reshape(-1, 2, 3)
    )
    truths = [plain_solver(Board(3, 2)).move_values(held) for held in batch]
    expected = [[truth.get(move, np.nan) for move in Move] for truth in truths]
    np.testing.assert_allclose(values, np.reshape(expected, (-1, 4)), atol=0.005)
    assert not sources.any()


def test_a_4x3_batch_is_labelled_as_estimates():
    table = tui2048.open_table("4x3")
    position = tui2048.parse_position("64,32,4,0/8,2,0,0/2,0,0,0")
    values, sources = table.probe_many([position.tiles])
    advice = table.probe(position)
    np.testing.assert_equal(values[0], [advice.values.get(move, np.nan) for move in Move])
    assert list(Source)[sources[0, 1]] is advice.source is Source.ESTIMATE


@pytest.mark.parametrize(
    ("tiles", "cause"),
    [
        ([[2, 2, 0, 0, 0, 0], [2, 3, 0, 0, 0, 0]], "position 1: 3 is not a tile"),
        ([[1, 4, 0, 0, 0, 0]], "1 is not a tile"),
        ([[-2, 8, 0, 0, 0, 0]], "-2 is not a tile"),
        ([[2**40, 4, 0, 0, 0, 0]], "add up to"),
        (np.array([[2**63, 4, 0, 0, 0, 0]], np.uint64), "add up to"),
        ([[128, 128, 0, 0, 0, 0]], "add up to 256"),
        ([[0] * 6], "empty"),
        ([[2.0] * 6], "whole numbers"),
        ([2] * 6, "shape"),
    ],
)
def test_a_bad_batch(small, tiles, cause):
    with pytest.raises(InputError, match=cause):
        small.probe_many(tiles)


def test_the_best_policy_has_no_regret(small):
    grade = tui2048.grade_policy(lambda position: small.probe(position).best, small, games=20)
    assert (grade.regret, grade.source) == (0, Source.EXACT)
    assert grade.adjusted_mean == pytest.approx(480.258, abs=0.02)
    assert grade.stderr > 100 * grade.adjusted_stderr


def test_a_weak_policy_is_graded_without_bias(small):
    def first_legal(position):
        return legal_moves(position)[0]

    plain = plain_solver(Board(3, 2))
    grade = tui2048.grade_policy(first_legal, small, games=300, seed=3)
    assert grade.adjusted_mean + grade.regret == pytest.approx(plain.new_game_value(), abs=0.02)
    assert abs(grade.mean - grade.adjusted_mean) < 3 * (grade.stderr + grade.adjusted_stderr)
    with pytest.raises(InputError, match="changes nothing"):
        tui2048.grade_policy(lambda _: "left", small)


def test_building_opening_and_closing():
    with tui2048.open_table("2x2", build=False) as table:
        assert table.get("2,2/0,0") is None
        with pytest.raises(NoAdviceError):
            table.afterstates(4)
    with tui2048.build_table("2x2", spawn="best") as table:
        assert table.new_game_value() == pytest.approx(69.503373)
        assert sum(len(table.afterstates(age)[0]) for age in table.ages) == 67
        with pytest.raises(InputError, match="ages are even"):
            table.afterstates(5)
    with pytest.raises(InputError, match="closed"):
        table.probe("2,2/0,0")
    with pytest.raises(InputError, match="spawn"):
        tui2048.build_table("2x2", spawn="kind")


def test_a_name_or_a_start_sets_the_board():
    with tui2048.build_table(start="8,4/2,0") as table:
        assert table.board == Board(2, 2)
    assert tui2048.open_table(name="2x2-from3210").board == Board(2, 2)


@pytest.mark.parametrize(
    "position",
    [
        [[4, 2, 0], [8, None, 0]],
        ((4, 2, 0), (8, 0, 0)),
        [4, 2, 0, 8, 0, 0],
        np.array([[4, 2, 0], [8, 0, 0]], np.uint16),
        np.array([4.0, 2, 0, 8, 0, 0]),
        tui2048.Position(np.array([4, 2, 0, 8, 0, 0]), 3),
    ],
)
def test_a_position_as_a_program_has_it(small, position):
    assert small.probe(position) == small.probe("4,2,0/8,0,0")
    values = small.probe_many([position, "4,2,0/8,0,0"]).values
    np.testing.assert_equal(values[0], values[1])


def test_a_game_as_a_program_has_it(small):
    path = ROOT / "tests" / "fixtures" / "replays" / "3x2.txt"
    record = tui2048.read_game(path)
    for game in (path, str(path), path.read_text(), tui2048.Game.from_record(record)):
        assert small.review(game) == small.review(record)


def test_a_game_starts_from_a_board_or_a_position_in_any_form():
    opening = tui2048.Game(Board(3, 2), seed=1).position
    for board in ("3x2", (3, 2), [2, 3]):
        assert tui2048.Game(board, seed=1).position == opening
    for position in (opening, str(opening), opening.rows, np.array(opening.rows)):
        assert tui2048.Game(position).position == opening
    assert str(tui2048.Game("0x110f000f000fffff").position) == "2,2,0/0,0,0/0,0,0"
    assert str(tui2048.Game([[2, 2], [0, 0]]).position) == "2,2/0,0"


def test_numbers_as_a_program_has_them():
    with tui2048.build_table((2, 2), goal=np.int64(16), max_age=40.0) as table:
        assert (table.board, table.goal) == (Board(2, 2), 16)
        assert table.probe_many([]).values.shape == (0, 4)
    sides = np.array([2, 2])
    assert tui2048.open_table(sides).board == tui2048.Game(sides).start.board == Board(2, 2)


def test_a_game_stays_one_when_it_is_copied_or_read_back():
    game = tui2048.Game("2x2", seed=1)
    game.play(game.legal_moves[0])
    for same in (pickle.loads(pickle.dumps(game)), tui2048.Game.from_record(game.record)):
        assert isinstance(same, tui2048.Game) and same.record == game.record


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda table: table.probe(None), TypeError, "not NoneType"),
        (lambda table: table.probe({"tiles": 2}), TypeError, "not dict"),
        (lambda table: table.probe([["2", "2"], ["0", "0"]]), TypeError, "a tile is a whole"),
        (lambda table: table.probe([[2, 2, 0], [0, 0]]), InputError, "rows differ"),
        (lambda table: table.probe([[2, 2.5, 0], [0, 0, 0]]), InputError, "not 2.5"),
        (lambda table: table.probe([]), InputError, "two rows"),
        (lambda table: table.probe(tui2048.Position((2,) * 7, 3)), InputError, "rows of 3"),
        (lambda table: table.probe_many([[2] * 6, [2] * 5]), InputError, "differ in shape"),
        (lambda table: table.probe_many("2,2,0/0,0,0"), TypeError, "probe takes one"),
        (lambda table: table.review("missing.vrs"), InputError, "no file 'missing.vrs'"),
        (lambda table: table.review(3), TypeError, "not int"),
        (lambda _: tui2048.Game("5x5"), InputError, "5x5"),
        (lambda _: tui2048.Game(3), TypeError, "not int"),
        (lambda _: tui2048.Game("2x2", goal=100), InputError, "goal"),
        (lambda _: tui2048.Game.from_record("game.vrs"), InputError, "no file"),
        (lambda _: tui2048.open_table(name=3), InputError, "no table named"),
        (lambda _: tui2048.open_table(3), TypeError, "a board is"),
        (lambda _: tui2048.open_table("2x2", goal=[16]), TypeError, "a goal is"),
        (lambda _: tui2048.Tablebase("3x3"), TypeError, "open_table"),
        (lambda _: tui2048.grade_policy(print, "3x3"), TypeError, "open_table"),
        (lambda _: tui2048.parse_position([2, 2]), TypeError, "not list"),
        (lambda _: tui2048.parse_game(ROOT), TypeError, "read_game takes a path"),
    ],
)
def test_a_wrong_argument_is_named(small, call, error, cause):
    with pytest.raises(error, match=cause):
        call(small)


def test_a_boards_name_is_text():
    with pytest.raises(TypeError):
        tui2048.Board.parse(3)
