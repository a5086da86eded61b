import shutil

import pytest

from tests.games import FIXTURES, played_game, save_game
from tests.review.advisors import BOARD, exact, labelled
from tui2048.game.record import Record
from tui2048.review.review import review_game
from tui2048.solver.tables.source import Source
from tui2048.storage.reviews import load_past_game, review_past_game

GAME = played_game(BOARD, 2, exact(), sloppiness=0.15)


@pytest.fixture
def cache(home):
    (home / "cache" / "reviews").mkdir(parents=True)
    return home / "cache" / "reviews" / "day-1.points.json"


def judge(path):
    return review_past_game(load_past_game(path), exact(), 480.0, lambda share: None)


def test_findings_are_cached_until_the_game_changes():
    path = save_game(Record(GAME.start, GAME.turns[:9]))
    assert load_past_game(path).findings is None
    game = judge(path)
    assert load_past_game(path) == game
    assert load_past_game(path, goal=32).findings is None
    save_game(GAME)
    assert load_past_game(path).findings is None
    assert judge(path).findings.regret.number == review_game(GAME, exact()).total_regret


def test_totals_from_bounds_come_back_as_estimates():
    path = save_game(GAME)
    review_past_game(load_past_game(path), labelled(Source.BOUND), 1.0, lambda fraction: None)
    findings = load_past_game(path).findings
    assert findings.source is Source.BOUND
    assert findings.regret.source is findings.luck.source is Source.ESTIMATE


@pytest.mark.parametrize(("content", "is_replaced"), [("{", True), ('{"version": 2}', False)])
def test_a_cache_that_cannot_be_read_is_ignored(cache, content, is_replaced):
    cache.write_text(content)
    assert judge(save_game(GAME)).findings.cards
    assert (cache.read_text() != content) == is_replaced


def test_a_cache_that_cannot_be_written_costs_nothing(home):
    path = save_game(GAME)
    (home / "cache").write_text("a file in the folder's place")
    assert judge(path).findings.cards


def test_version_1_opens(cache, tmp_path):
    shutil.copy(FIXTURES.parent / "review" / "cache-v1.json", cache)
    path = tmp_path / "day-1.txt"
    path.write_bytes((FIXTURES / "3x2.txt").read_text().encode())
    game = load_past_game(path)
    assert game.findings.regret.number == pytest.approx(review_game(GAME, exact()).total_regret)
    assert (game.moves, game.is_finished) == (len(GAME.turns), True)
