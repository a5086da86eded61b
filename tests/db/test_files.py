import errno
import os
import stat
import sys
import time

import pytest

from tui2048.db.support.files import replacing
from tui2048.db.tables.store import Slot
from tui2048.storage.documents import read_document, write_document
from tui2048.storage.game_file import GameFile


def test_tables_wait_for_the_disk_and_a_players_files_do_not(tmp_path, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", synced.append)
    write_document(tmp_path / "scores.json", 1, {"best": 4})
    game = GameFile(tmp_path / "game.txt")
    game.begin_with(b"moves")
    game.save()
    game.close(remove_lock=True)
    assert read_document(tmp_path / "scores.json", 1) == {"best": 4}
    assert game.path.read_bytes() == b"moves"
    assert not synced

    with replacing(tmp_path / "checkpoint") as file:
        file.write(b"hours of work")
    assert synced


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot open a folder")
def test_a_new_name_is_synced_with_the_folders_that_lead_to_it(home, monkeypatch):
    events, replace = [], os.replace
    monkeypatch.setattr(os, "fsync", lambda file: events.append(os.fstat(file).st_ino))
    monkeypatch.setattr(os, "replace", lambda *paths: events.append(replace(*paths) or "renamed"))
    slot = Slot("2x2")
    slot.partial.mkdir(parents=True)
    with replacing(path := slot.partial / "checkpoint") as file:
        file.write(b"hours of work")
    own, *folders = (one.stat().st_ino for one in (path, slot.partial, home / "tables", home))
    assert events == [own, "renamed", *folders]
    events.clear()
    slot.publish()
    assert events == ["renamed", *folders[1:]]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot open a folder")
def test_a_folder_that_cannot_be_synced_is_no_failure_but_a_broken_disk_is(tmp_path, monkeypatch):
    def sync(file):
        if stat.S_ISDIR(os.fstat(file).st_mode):
            raise OSError(number, os.strerror(number))

    monkeypatch.setattr(os, "fsync", sync)
    number = errno.EINVAL
    with replacing(tmp_path / "checkpoint") as file:
        file.write(b"new")
    assert (tmp_path / "checkpoint").read_bytes() == b"new"
    number = errno.EIO
    with pytest.raises(OSError, match=os.strerror(number)), replacing(tmp_path / "checkpoint"):
        pass


@pytest.fixture
def reader(tmp_path, monkeypatch):
    """Has a file open. Windows then refuses to replace it, and other systems are made to."""
    path, replace = tmp_path / "checkpoint", os.replace
    path.write_bytes(b"old")

    def replace_unless_open(*paths):
        if not file.closed:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(*paths)

    if sys.platform != "win32":
        monkeypatch.setattr(os, "replace", replace_unless_open)
    with path.open("rb") as file:
        yield file


@pytest.mark.parametrize("sync", [True, False])
def test_a_file_is_replaced_once_its_reader_lets_go(tmp_path, monkeypatch, reader, sync):
    steps = iter([reader.read, reader.read, reader.close])
    monkeypatch.setattr(time, "sleep", lambda _: next(steps)())
    with replacing(tmp_path / "checkpoint", sync=sync) as file:
        file.write(b"new")
    assert reader.closed and (tmp_path / "checkpoint").read_bytes() == b"new"


@pytest.mark.parametrize(("sync", "seconds"), [(True, 5), (False, 0.25)])
def test_a_reader_that_stays_costs_only_the_new_file(tmp_path, monkeypatch, reader, sync, seconds):
    pauses = []
    monkeypatch.setattr(time, "sleep", pauses.append)
    with pytest.raises(PermissionError), replacing(tmp_path / "checkpoint", sync=sync) as file:
        file.write(b"new")
    assert sum(pauses) == pytest.approx(seconds)
    assert [path.read_bytes() for path in tmp_path.glob("checkpoint*")] == [b"old"]
