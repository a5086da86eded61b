import json
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.games import FIXTURES, played_game
from tests.training.test_puzzles import some_puzzles
from tui2048.db.support.errors import Tui2048Error
from tui2048.formats.positions import parse_position
from tui2048.review.cards import Card, Origin
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source
from tui2048.storage import drill_progress
from tui2048.storage.drill_progress import (
    ProgressFile,
    card_from_json,
    load_progress,
    progress_path,
)
from tui2048.training.progress import Standing
from tui2048.training.rating import Rating

SMALL = parse_position("4,2,0/32,4,2/128,64,8")
LARGE = parse_position("4,16,8,4/0,4,64,128/2,4,256,2")
VERSION_2 = (FIXTURES.parent / "review" / "drill-v2.json").read_text()


def add_position():
    return ProgressFile().update(lambda progress: progress.add_position(LARGE, None))


def test_version_1_keeps_its_cards_when_it_is_written_again(home):
    home.mkdir()
    shutil.copy(FIXTURES.parent / "review" / "drill-v1.json", progress_path())
    card = Card(SMALL, None, Value.exact(42.5), 1, 3, 2, 1_767_225_600)
    assert list(load_progress().cards.values()) == [card]
    add_position()
    assert list(load_progress().cards.values()) == [
        card,
        Card(LARGE, None, None, origin=Origin.CHOSEN),
    ]


def test_a_version_1_cost_on_the_large_board_is_an_estimate():
    fields = {"position": str(LARGE), "goal": None, "cost": 9}
    fields |= dict.fromkeys(["level", "answers", "misses", "due"], 0)
    assert card_from_json(fields).cost == Value(9, Source.ESTIMATE)


def test_version_2_opens_and_is_written_as_it_was(home):
    home.mkdir()
    progress_path().write_text(VERSION_2)
    progress = ProgressFile().update(lambda _: None)
    assert list(progress.cards.values()) == [
        Card(LARGE, None, Value(4775.5, Source.ESTIMATE), 1, 2, 1, 1_767_225_600, Origin.PUZZLE),
        Card(SMALL, 512, None, origin=Origin.CHOSEN),
    ]
    standing = Standing(Rating(1512.25, 98.5), 14, 9, 2, 5, (LARGE,))
    assert progress.standings == {Board(4, 3): standing}
    assert json.loads(progress_path().read_text()) == json.loads(VERSION_2)


def test_instances_that_answer_at_once_lose_nothing():
    card, (puzzle,) = Card(SMALL, None, Value.exact(1)), some_puzzles(1)

    def answer(file):
        for _ in range(3):
            file.update(lambda progress: progress.answer_card(card, False, 0))
            file.update(lambda progress: progress.answer_puzzle(puzzle, puzzle.advice.best, 0))

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(answer, [ProgressFile(), ProgressFile()]))
    progress = load_progress()
    assert progress.cards[card.key].misses == 6
    assert progress.standing(puzzle.position.board).streak == 6


def test_an_answer_formats_only_its_own_card_and_parses_none(monkeypatch):
    positions = list(played_game(Board(3, 3), 1).positions())
    ProgressFile().update(lambda progress: [progress.add_position(one, None) for one in positions])
    file, formatted, card_to_json = ProgressFile(), [], drill_progress.card_to_json
    card = next(iter(file.load().cards.values()))
    with monkeypatch.context() as patch:
        patch.delattr(drill_progress, "card_from_json")
        patch.setattr(
            drill_progress, "card_to_json", lambda one: formatted.append(one) or card_to_json(one)
        )
        progress = file.update(lambda progress: progress.answer_card(card, True, 0))
    assert formatted == [card.answered(True, 0)]
    assert load_progress() == progress and len(progress.cards) == len(positions)


def test_a_change_by_another_instance_or_by_hand_is_never_undone():
    one, other = ProgressFile(), ProgressFile()
    one.update(lambda progress: progress.add_position(SMALL, None))
    other.update(lambda progress: progress.add_position(LARGE, None))
    assert len(one.update(lambda _: None).cards) == 2
    progress_path().write_text(progress_path().read_text().replace('"level": 0', '"level": 3'))
    assert [card.level for card in one.update(lambda _: None).cards.values()] == [3, 3]
    progress_path().unlink()
    assert not one.load().cards


@pytest.mark.parametrize("text", [str(SMALL), "4,2,0,32,4,2,128,64,8", "4 2 0 / 32 4 2 / 128 64 8"])
def test_a_card_takes_any_notation(text):
    fields = drill_progress.card_to_json(Card(LARGE, None, None))
    assert card_from_json(fields | {"position": text}).position == SMALL


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (json.dumps({"version": 3, "decks": []}), "newer"),
        ('{"version": 1, "cards": [{"position": "2,2/0,0"}]}', "card 1 cannot be read"),
        (VERSION_2.replace("1512.25", "NaN"), "damaged"),
        (VERSION_2.replace("98.5", "0"), "damaged"),
        ('{"version": 1, "car', "damaged at line 1, column 16"),
        ("[" * 100_000, "damaged"),
    ],
    ids=["newer", "missing fields", "no rating", "no deviation", "cut off", "nested"],
)
def test_a_file_that_cannot_be_read_is_not_overwritten(home, content, cause):
    home.mkdir()
    progress_path().write_text(content)
    with pytest.raises(Tui2048Error, match=cause):
        add_position()
    assert progress_path().read_text() == content
