import os

from tui2048.db.support.files import replacing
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
    assert len(synced) == 1
