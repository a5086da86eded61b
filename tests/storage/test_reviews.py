import dataclasses
import shutil

import pytest

import tui2048
from tests.games import FIXTURES, played_game, save_game
from tests.review.advisors import BOARD, exact, labelled, only_ages
from tui2048.game.record import Record
from tui2048.review.review import review_game
from tui2048.solver.advice.advisor import TableAdvisor, open_advisor
from tui2048.solver.estimator import shipped_estimator
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source
from tui2048.storage.reviews import advisor_stamp, load_past_game, review_past_game

GAME = played_game(BOARD, 2, exact(), sloppiness=0.15)


@pytest.fixture
def cache(home):
    (home / "cache" / "reviews").mkdir(parents=True)
    return home / "cache" / "reviews" / "day-1.points.json"


def judge(path):
    return review_past_game(load_past_game(path), exact(), lambda share: None)


def test_a_review_is_cached_until_the_game_changes():
    path = save_game(Record(GAME.start, GAME.turns[:9]))
    assert load_past_game(path).summary is None
    game = judge(path)
    assert load_past_game(path) == game
    assert load_past_game(path, goal=32).summary is None
    save_game(GAME)
    assert load_past_game(path).summary is None
    assert judge(path).summary.totals.regret.number == review_game(GAME, exact()).total_regret


def test_the_stamp_changes_with_every_table_and_every_kept_answer():
    def stamp():
        return advisor_stamp(open_advisor(BOARD))

    stamps = [stamp()]
    for change in (
        lambda: tui2048.solve_exactly("16,8,4/2,0,2"),
        lambda: tui2048.solve_exactly("8,4,2/2,0,0"),
        lambda: tui2048.build_table(start="32,16,8/2,0,2"),
        lambda: tui2048.build_table(BOARD),
        lambda: tui2048.build_table(start="64,16,8/2,0,2"),
    ):
        change()
        stamps.append(stamp())
    assert len(set(stamps)) == len(stamps)
    tui2048.build_table(BOARD, goal=16)
    tui2048.build_table(BOARD, force=True)
    assert stamp() == stamps[-1]


def test_the_stamp_changes_with_the_estimator_and_the_release(monkeypatch):
    def stamp(estimator):
        return advisor_stamp(TableAdvisor(estimator.board, None, [], estimator))

    shipped = shipped_estimator(Board(4, 3))
    first = stamp(shipped)
    assert stamp(shipped._replace(experts=shipped.experts[::-1])) != first == stamp(shipped)
    monkeypatch.setattr("tui2048.storage.reviews.__version__", "99")
    assert stamp(shipped) != first


def test_regret_per_move_is_over_the_judged_moves():
    path, advisor = save_game(GAME), only_ages(range(40))
    review_past_game(load_past_game(path), advisor, lambda share: None)
    totals, review = load_past_game(path).summary.totals, review_game(GAME, advisor)
    assert 0 < totals.judged_moves == len(review.moves) < len(GAME.turns)
    assert totals.regret_per_move.number == review.total_regret / len(review.moves) > 0


@pytest.mark.parametrize("advisor", [exact(), exact(64), labelled(Source.BOUND, from_age=40)])
def test_the_summary_comes_back_as_it_was(advisor):
    record = dataclasses.replace(GAME, times_ms=(100, 5000))
    path = save_game(record)
    review_past_game(load_past_game(path, advisor.goal), advisor, lambda share: None)
    summary = load_past_game(path, advisor.goal).summary
    assert summary == review_game(record, advisor).summary
    assert list(summary.verdict.by_pace) == [0, 3000]


def test_totals_from_bounds_come_back_as_estimates():
    path = save_game(GAME)
    review_past_game(load_past_game(path), labelled(Source.BOUND), lambda fraction: None)
    totals = load_past_game(path).summary.totals
    assert totals.source is Source.BOUND
    assert totals.regret.source is totals.luck.source is Source.ESTIMATE


@pytest.mark.parametrize(("content", "is_replaced"), [("{", True), ('{"version": 2}', False)])
def test_a_cache_that_cannot_be_read_is_ignored(cache, content, is_replaced):
    cache.write_text(content)
    assert judge(save_game(GAME)).cards
    assert (cache.read_text() != content) == is_replaced


def test_a_cache_that_cannot_be_written_costs_nothing(home):
    path = save_game(GAME)
    (home / "cache").write_text("a file in the folder's place")
    assert judge(path).cards


def test_version_1_opens(cache, tmp_path):
    shutil.copy(FIXTURES.parent / "review" / "cache-v1.json", cache)
    path = tmp_path / "day-1.txt"
    path.write_bytes((FIXTURES / "3x2.txt").read_text().encode())
    game = load_past_game(path)
    assert game.summary.totals.regret.number == pytest.approx(
        review_game(GAME, exact()).total_regret
    )
    assert (game.moves, game.is_finished) == (len(GAME.turns), True)
