"""Pasted text and dropped files, on every screen."""

import pytest

from tests.formats.writers import rpl1_text
from tests.games import IMPORTS, played_game, save_game
from tests.ui.driver import playing, running
from tui2048.formats.files import read_game
from tui2048.solver.rules.board import Board, Position
from tui2048.storage.autosave import open_game
from tui2048.storage.saved_games import keep_game, saved_game_paths
from tui2048.ui.navigation import OpenBrowser, OpenEditor, OpenReplay, OpenStartingTiles

GAMES = [played_game(Board(2, 2), seed) for seed in (1, 2)]


@pytest.fixture
def files(tmp_path):
    paths = [tmp_path / "my game.txt", tmp_path / "[b]é.txt"]
    for path, game in zip(paths, GAMES, strict=True):
        path.write_text(rpl1_text(game))
    return paths


@pytest.mark.parametrize(
    ("keys", "screen"),
    [
        ("", "PlayScreen"),
        ("e", "EditorScreen"),
        ("et", "EditorScreen"),
        ("?", "HelpScreen"),
        ("o", "SettingsMenu"),
        ("n", "NewGameMenu"),
        ("v", "WhyScreen"),
        ("g", "BrowserScreen"),
        ("gi", "PromptScreen"),
        ("br", "ReplayScreen"),
        ("brt", "SideLineScreen"),
        ("t", "TrainingScreen"),
    ],
)
async def test_a_dropped_file_opens_on_any_screen(files, keys, screen):
    async with playing() as player:
        await player.advised()
        await player.type(*keys)
        assert type(player.app.screen).__name__ == screen
        await player.paste(files[0].as_uri() + "\r\n")
        await player.see("my game.txt")
        assert player.app.screen.record == GAMES[0]


async def test_several_dropped_files_are_listed_and_a_missing_one_is_named(files, tmp_path):
    async with running(OpenStartingTiles(Board(2, 2))) as player:
        await player.paste(" ".join(f'"{path}"' for path in [*files, tmp_path / "gone"]))
        await player.see("[b]é.txt 2x2")
        await player.until(lambda: "gone: " in player.warnings)
        await player.press("down", "enter")
        assert player.app.screen.record == GAMES[1]


async def test_replays_pasted_into_the_prompt_are_all_read_and_added():
    async with running(OpenBrowser()) as player:
        await player.type("i")
        await player.paste("\r".join(map(rpl1_text, GAMES)))
        await player.see("add all to games")
        await player.type("a", "enter", "escape")
        await player.until(lambda: len(player.screen.games) == 2)
    assert {read_game(str(path)) for path in saved_game_paths()} == set(GAMES)


async def test_the_saved_games_are_not_offered_as_new_ones():
    folder = save_game(GAMES[0]).parent
    async with playing() as player:
        await player.paste(str(folder))
        await player.until(lambda: "day-1.txt" in player.text and "reading" not in player.text)
        assert "add all" not in player.text


async def test_a_gap_is_named_in_the_list():
    async with running(OpenBrowser(), size=(100, 24)) as player:
        await player.paste(str(IMPORTS / "gap.rpl"))
        await player.see("gap.rpl#2 follows a gap of 1 to 2 moves after the file's move 35")


async def test_a_game_that_was_played_on_is_not_added_again():
    record = read_game(str(IMPORTS / "unfinished.vrs"))
    copy = open_game(keep_game(record))
    copy.play(copy.game.legal_moves[0])
    copy.close()
    async with running(OpenReplay(record), advisor=lambda *_: None) as player:
        await player.press("a")
        assert "you have played on" in player.warnings
    assert [read_game(str(path)) for path in saved_game_paths()] == [copy.game.record]


async def test_the_editor_takes_tiles_in_thousands():
    async with running(OpenEditor(Position.empty(Board(4, 3))), advisor=lambda *_: None) as player:
        await player.press("1", "K", "right", "2", "K", "right", "4", "k", "8")
        assert str(player.screen.position) == "1024,2048,4,0/0,0,0,0/0,0,8,0"
        await player.press("right", "K", "2")
        assert player.screen.position.rows[1] == (0, 0, 0, 2)
        await player.type("t")
        await player.paste("1k 2 .\n_ 4 .\n. . .")
        assert str(player.screen.position) == "1024,2,0/0,4,0/0,0,0"
