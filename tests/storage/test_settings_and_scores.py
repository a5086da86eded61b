import json
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path

import pytest

from tui2048.solver.rules.board import Board
from tui2048.storage.documents import NewerFileError, UnreadableFileError
from tui2048.storage.scores import BestScores, scores_path
from tui2048.storage.settings import (
    Assistant,
    Settings,
    load_settings,
    settings_path,
    store_setting,
)

FIXTURES = Path(__file__).parent.parent / "fixtures" / "stored"
SMALL, WIDE = Board(3, 3), Board(4, 3)
DAMAGE = [b"", b"{", b"[]", b"\xff\xfe\x00", b"[" * 100_000, b'{"version": "1"}']


@pytest.fixture(autouse=True)
def existing_home(home):
    home.mkdir()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_version_1_settings_open(encoding):
    settings_path().write_text((FIXTURES / "settings-v1.json").read_text(), encoding=encoding)
    assert load_settings() == Settings("light", False, True, Assistant.HINT)


def test_version_2_settings_open_and_keep_their_keymap():
    shutil.copy(FIXTURES / "settings-v2.json", settings_path())
    store_setting("animation", True)
    keymap = {"play.undo": "u,backspace", "*.quit": "ctrl+x"}
    assert load_settings() == Settings("light", True, True, Assistant.HINT, True, "azerty", keymap)


def test_version_3_settings_open():
    shutil.copy(FIXTURES / "settings-v3.json", settings_path())
    settings = load_settings(pytest.fail)
    assert (settings.layout, settings.clock, settings.details) == ("azerty", False, True)


def test_each_setting_is_stored_without_losing_the_others():
    store_setting("theme", "light")
    store_setting("assistant", Assistant.OFF)
    assert load_settings() == Settings(theme="light", assistant=Assistant.OFF)


def test_settings_that_are_stored_at_once_are_all_kept():
    changes = {"theme": "light", "animation": False, "large_digits": False}
    with ThreadPoolExecutor(len(changes)) as pool:
        list(pool.map(store_setting, changes, changes.values()))
    assert load_settings() == Settings(**changes)


GOOD = {"version": 3, "animation": False, "keymap": {"play.undo": "ф"}}


@pytest.mark.parametrize(
    ("bad", "problems"),
    [
        ({"theme": "blue"}, ['theme is "blue", not "dark" or "light"']),
        ({"them": "light"}, ['there is no setting "them"']),
        (
            {"large_digits": "no", "theme": []},
            ['large_digits is "no", not true or false', 'theme is [], not "dark" or "light"'],
        ),
        (
            {"keymap": {"play.undo": "ф", "play.hint": ["f2"]}},
            ['"play.hint" is ["f2"], not keys like "u,backspace"'],
        ),
    ],
)
def test_each_bad_setting_is_named_and_costs_only_itself(bad, problems):
    settings_path().write_text(json.dumps(GOOD | bad))
    named = []
    assert load_settings(named.append) == Settings(animation=False, keymap=GOOD["keymap"])
    assert named == problems
    store_setting("assistant", Assistant.OFF)
    text = settings_path().read_text(encoding="utf-8")
    assert json.loads(text).items() >= (GOOD | bad | {"assistant": "off"}).items() and "ф" in text


@pytest.mark.parametrize(
    ("data", "fault"),
    [
        (b'{"version":2,"keymap":{"play.undo":"f2",}}', "line 1, column 4[01] .*trailing comma"),
        (b'{\r\n  "theme": "light"\r\n  "animation": false}', "line 3, column 3 .expecting ','"),
        (b'{\n"keymap": {"play.undo": "\xe9"}}', "line 2, column 26 .save it as UTF-8"),
        (b'{"theme": "light', r"line 1, column 11 \(unterminated string\)"),
        (b"[]", "it is not like"),
        (b"[" * 100_000, "it is not JSON"),
    ],
    ids=["comma", "no comma", "Latin-1", "cut off", "list", "nested"],
)
def test_settings_that_cannot_be_read_say_where_and_stay_as_they_are(home, data, fault):
    settings_path().write_bytes(data)
    for use in (load_settings, lambda: store_setting("animation", False)):
        with pytest.raises(UnreadableFileError, match=rf"settings\.json is damaged.*{fault}"):
            use()
    assert settings_path().read_bytes() == data and not list(home.glob("*.damaged"))


@pytest.mark.parametrize(
    ("slip", "problem"),
    [('"theme": "dark"', '"theme" is given more than once'), ('"version": "2"', 'version is "2"')],
)
def test_settings_that_a_rewrite_would_change_apply_but_are_not_rewritten(slip, problem):
    settings_path().write_text(text := f'{{{slip}, "theme": "light"}}')
    named = []
    assert load_settings(named.append) == Settings("light") and problem in named[0]
    with pytest.raises(UnreadableFileError, match=problem):
        store_setting("animation", False)
    assert settings_path().read_text() == text


@pytest.mark.parametrize(("text", "theme"), [("\n", "dark"), ('{"theme": "light"}', "light")])
def test_settings_need_no_version_and_may_be_empty(text, theme):
    settings_path().write_text(text)
    store_setting("animation", False)
    assert load_settings(pytest.fail) == Settings(theme, animation=False)


@pytest.mark.skipif(sys.platform == "win32", reason="a link needs a privilege there")
def test_settings_that_are_a_link_stay_one(tmp_path):
    settings_path().symlink_to(own := tmp_path / "own.json")
    store_setting("theme", "light")
    assert settings_path().is_symlink() and json.loads(own.read_text())["theme"] == "light"


def test_newer_files_are_never_overwritten():
    for path in (settings_path(), scores_path()):
        path.write_text('{"version": 99}')
    with pytest.raises(NewerFileError):
        store_setting("theme", "light")
    warnings = []
    assert BestScores(warnings.append).record(SMALL, False, 100)
    assert len(warnings) == 1 and "newer" in warnings[0]
    assert settings_path().read_text() == scores_path().read_text() == '{"version": 99}'


def test_version_2_scores_open_and_keep_the_shorter_time():
    stale = BestScores(pytest.fail)
    shutil.copy(FIXTURES / "scores-v2.json", scores_path())
    stale.note_time(SMALL, 128, 70_000)
    stale.save()
    scores, day = BestScores(pytest.fail), date(2027, 1, 31)
    assert (scores.get(SMALL, False), scores.time_ms(SMALL, 128)) == (2228, 61_250)
    assert (scores.daily_score(SMALL, day), scores.streak(day)) == (1480, 2)


@pytest.mark.parametrize("is_rewritten", [False, True])
def test_version_1_scores_open(is_rewritten):
    shutil.copy(FIXTURES / "scores-v1.json", scores_path())
    if is_rewritten:
        assert BestScores(pytest.fail).record(Board(2, 2), False, 8)
    scores = BestScores(pytest.fail)
    assert [scores.get(SMALL, False), scores.get(SMALL, True)] == [2228, 7412]
    assert [scores.get(WIDE, False), scores.get(WIDE, True)] == [0, 36120]


def test_two_instances_keep_each_others_best():
    one, other = BestScores(pytest.fail), BestScores(pytest.fail)
    assert one.record(SMALL, False, 500)
    assert not other.record(SMALL, False, 300)
    assert other.record(WIDE, True, 40)
    later = BestScores(pytest.fail)
    assert (later.get(SMALL, False), later.get(WIDE, True)) == (500, 40)


@pytest.mark.parametrize("data", [*DAMAGE, b'{"version": 1, "aided": {"3x3": "9"}}'], ids=len)
def test_damaged_scores_are_set_aside(data):
    scores_path().write_bytes(data)
    warnings = []
    BestScores(warnings.append).record(SMALL, False, 8)
    assert "damaged" in warnings[0]
    assert scores_path().with_suffix(".damaged").read_bytes() == data
    assert BestScores(pytest.fail).get(SMALL, False) == 8


def test_a_bad_score_costs_only_itself():
    scores_path().write_text(
        '{"version": 1, "unaided": {"3x3": "9", "4x3": 5}, "aided": {"3x3": 7}}'
    )
    BestScores(lambda warning: None).record(SMALL, False, 8)
    scores = BestScores(pytest.fail)
    assert [scores.get(SMALL, False), scores.get(WIDE, False), scores.get(SMALL, True)] == [8, 5, 7]
