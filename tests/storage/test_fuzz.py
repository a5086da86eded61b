"""Each part of a stored document is replaced by odd values. It is then refused, or makes sense."""

import json
import math

import pytest

from tests.games import FIXTURES, played_game, save_game
from tests.review.advisors import BOARD, exact
from tui2048.db.support.errors import Tui2048Error
from tui2048.solver.rules.board import BOARDS
from tui2048.storage.drill_progress import ProgressFile, load_progress, progress_path
from tui2048.storage.reviews import load_past_game, review_past_game
from tui2048.storage.scores import BestScores, scores_path
from tui2048.storage.settings import load_settings, settings_path, store_setting

STORED = FIXTURES.parent / "stored"
ODD_VALUES = [None, True, 0, -1, 3, 0.5, 10**400, math.nan, math.inf, "", "\x1b[2J", [], [1], {}]


def variants(node):
    yield from ODD_VALUES
    if isinstance(node, dict):
        for key, child in node.items():
            yield {other: node[other] for other in node if other != key}
            yield from (node | {key: variant} for variant in variants(child))
    elif isinstance(node, list):
        for index, child in enumerate(node[:2]):
            yield from ([*node[:index], variant, *node[index + 1 :]] for variant in variants(child))


def outcomes(original, path, check):
    """Whether each variant was accepted."""
    path.parent.mkdir(parents=True, exist_ok=True)
    for variant in variants(json.loads(original.read_text())):
        path.write_text(text := json.dumps(variant))
        try:
            check()
        except Tui2048Error as error:
            assert str(path) in str(error) and str(error).isprintable(), text
            assert path.read_text() == text
            yield False
        except AssertionError as error:
            raise AssertionError(text) from error
        else:
            yield True


def check_card(card):
    assert card.goal is None or card.position.board.allows_goal(card.goal)
    assert card.cost is None or math.isfinite(card.cost.number)


@pytest.mark.parametrize("name", ["drill-v1.json", "drill-v2.json"])
def test_training_progress(name):
    def check():
        progress = ProgressFile().update(lambda _: None)
        assert load_progress() == progress
        for card in progress.cards.values():
            check_card(card)

    original = FIXTURES.parent / "review" / name
    assert set(outcomes(original, progress_path(), check)) == {True, False}


@pytest.mark.parametrize("name", ["settings-v1.json", "settings-v2.json"])
def test_settings(name):
    def check():
        settings = load_settings()
        store_setting("theme", settings.theme)
        assert load_settings() == settings

    assert set(outcomes(STORED / name, settings_path(), check)) == {True, False}


def test_scores():
    def refuse(message):
        raise Tui2048Error(message)

    def check():
        scores = BestScores(refuse)
        assert all(scores.get(board, aided) >= 0 for board in BOARDS for aided in (True, False))

    assert set(outcomes(STORED / "scores-v1.json", scores_path(), check)) == {True, False}


def test_a_cached_review_is_ignored_rather_than_refused(home):
    path = save_game(played_game(BOARD, 2, exact(), sloppiness=0.15))
    digest = review_past_game(load_past_game(path), exact(), lambda share: None).digest
    [cache] = (home / "cache" / "reviews").iterdir()

    def check():
        game = load_past_game(path)
        assert (game.board, game.digest) == (BOARD, digest)
        for card in game.cards:
            check_card(card)

    assert set(outcomes(cache, cache, check)) == {True}
