import shutil
from concurrent.futures import ThreadPoolExecutor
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


def test_each_setting_is_stored_without_losing_the_others():
    store_setting("theme", "light")
    store_setting("assistant", Assistant.OFF)
    assert load_settings() == Settings(theme="light", assistant=Assistant.OFF)


def test_settings_that_are_stored_at_once_are_all_kept():
    changes = {"theme": "light", "animation": False, "large_digits": False}
    with ThreadPoolExecutor(len(changes)) as pool:
        list(pool.map(store_setting, changes, changes.values()))
    assert load_settings() == Settings(**changes)


WRONG_FIELDS = [b'"theme": []', b'"layout": "abc"', b'"keymap": 5', b'"keymap": {"play.undo": 1}']


@pytest.mark.parametrize(
    "data", [*DAMAGE, *(b'{"version": 2, %s}' % field for field in WRONG_FIELDS)], ids=len
)
def test_damaged_settings_are_reported_and_then_set_aside(data):
    settings_path().write_bytes(data)
    with pytest.raises(UnreadableFileError, match=r"settings\.json is damaged"):
        load_settings()
    store_setting("animation", False)
    assert load_settings() == Settings(animation=False)
    assert settings_path().with_suffix(".damaged").read_bytes() == data


def test_newer_files_are_never_overwritten():
    for path in (settings_path(), scores_path()):
        path.write_text('{"version": 99}')
    with pytest.raises(NewerFileError):
        store_setting("theme", "light")
    warnings = []
    assert BestScores(warnings.append).record(SMALL, False, 100)
    assert len(warnings) == 1 and "newer" in warnings[0]
    assert settings_path().read_text() == scores_path().read_text() == '{"version": 99}'


def test_version_1_scores_open():
    shutil.copy(FIXTURES / "scores-v1.json", scores_path())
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
