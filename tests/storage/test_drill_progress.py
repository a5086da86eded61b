import json
import shutil

import pytest

from tests.games import FIXTURES
from tui2048.db.support.errors import Tui2048Error
from tui2048.formats.positions import parse_position
from tui2048.review.cards import Card
from tui2048.storage.drill_progress import load_progress, progress_path, store_progress


def card(tile, cost=1.0, **progress):
    return Card(parse_position(f"{tile},2,0/0,0,0/0,0,0"), None, cost, **progress)


def test_progress_is_kept_card_by_card():
    for stored in (card(4), card(8), card(4, misses=2)):
        store_progress(stored)
    assert load_progress() == [card(4, misses=2), card(8)]


def test_version_1_opens(home):
    home.mkdir()
    shutil.copy(FIXTURES.parent / "review" / "drill-v1.json", progress_path())
    position = parse_position("4,2,0/32,4,2/128,64,8")
    assert load_progress() == [Card(position, None, 42.5, 1, 3, 2, 1_767_225_600)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (json.dumps({"version": 2, "decks": []}), "newer"),
        ('{"version": 1, "cards": [{"position": "2,2/0,0"}]}', "damaged"),
        ('{"version": 1, "car', "damaged"),
        ("[" * 100_000, "damaged"),
    ],
    ids=["newer", "missing fields", "cut off", "nested"],
)
def test_a_file_that_cannot_be_read_is_not_overwritten(home, content, cause):
    home.mkdir()
    progress_path().write_text(content)
    with pytest.raises(Tui2048Error, match=cause):
        store_progress(card(4))
    assert progress_path().read_text() == content
