"""Filtering and deleting saved games, and keeping games from elsewhere."""

import os
import threading

import pytest

from tests.conftest import ROOT
from tests.games import played_game, save_game
from tests.ui.driver import playing, running
from tui2048.formats.files import read_game
from tui2048.game.aid import Aid
from tui2048.solver.rules.board import Board
from tui2048.storage.autosave import AutosavedGame, open_game, resume_game
from tui2048.storage.saved_games import keep_game, saved_game_paths
from tui2048.ui.navigation import OpenBrowser, OpenReplay
from tui2048.ui.screens.browser import screen as browser
from tui2048.ui.screens.browser.text import columns_for
from tui2048.ui.services import pace, past_games

REPLAYS = ROOT / "tests" / "fixtures" / "replays"
FOREIGN = read_game(str(REPLAYS / "3x2.txt"))


def saved(board="2x2", goal=None, aid=None, time_ms=None):
    autosave = AutosavedGame.new(Board.parse(board), 1, goal)
    if aid:
        autosave.add_aid(aid)
    autosave.play(autosave.game.legal_moves[0], time_ms)
    autosave.close()
    return autosave.file.path


def listed(player):
    return {game.path for game in player.app.screen.games}


async def test_autoplays_games_are_listed_apart_and_each_filter_narrows_the_rest():
    helped, for_goal = saved(aid=Aid.AUTOPLAY, time_ms=5), saved("3x2", 96)
    watched = saved(aid=Aid.AUTOPLAY)
    for _ in ("read", "cached"):
        async with running(OpenBrowser()) as player:
            await player.see("1 more by autoplay")
            for name, paths in [
                ("1 game · 2x2", {helped}),
                ("1 game · 3x2", {for_goal}),
                ("1 game · goal 64+32", {for_goal}),
                ("1 game · by autoplay", {watched}),
                ("2 games", {helped, for_goal}),
            ]:
                await player.press("f")
                await player.see(name)
                assert listed(player) == paths


async def test_neither_a_judged_game_nor_a_key_goes_through_the_whole_list(monkeypatch):
    for day in range(1, 21):
        save_game(played_game(Board(2, 2), day), day=day)
    made, series = [], browser.Series
    monkeypatch.setattr(browser, "Series", lambda *given: made.append(given) or series(*given))
    monkeypatch.setattr(pace, "_LEAST_SECONDS", 600)
    async with running(OpenBrowser()) as player:
        await player.see("Verdict on your last 20 games")
        assert len(made) < 10
        made.clear()
        await player.press("down", "end")
        assert not made and player.screen.query_one("Chart").plot.cursor == 0


async def test_the_first_games_are_judged_and_stay_selected_while_the_rest_are_read(monkeypatch):
    paths = [save_game(played_game(Board(2, 2), day), day=day) for day in (1, 2, 3)]
    os.utime(paths[2], (0, 0))  # The newest game is read last.
    may_go_on, load = threading.Event(), past_games.load_past_game

    def held_load(path, goal):
        if path == paths[2]:
            may_go_on.wait(30)
        return load(path, goal)

    monkeypatch.setattr(past_games, "_GAMES_PER_BATCH", 2)
    monkeypatch.setattr(past_games, "load_past_game", held_load)
    async with running(OpenBrowser()) as player:
        await player.see("Verdict on your last 2 games")
        await player.press("down")
        may_go_on.set()
        await player.see("Verdict on your last 3 games")
        assert player.screen._selected.path == paths[0]


async def test_deleting_takes_a_confirmation_and_spares_the_game_in_play(home):
    old = saved()
    async with playing() as player:
        await player.press(player.game.legal_moves[0], "g")
        current, screen = player.state.autosave.file.path, player.app.screen
        await player.until(lambda: len(screen.games) == 2 and not screen._activity)
        rows = [game.path for game in screen.games]
        await player.press(*["down"] * rows.index(current), "x", "enter")
        assert "it is open for play" in player.warnings
        await player.press("home", *["down"] * rows.index(old), "x", "x", "y", "escape")
        assert set(saved_game_paths()) == {old, current}
        await player.press("x", "enter")
        assert listed(player) == set(saved_game_paths()) == {current}
    assert not list(home.rglob(f"{old.stem}*"))


async def test_a_game_from_a_file_is_saved_from_its_replay_and_then_listed():
    async with running(OpenBrowser()) as player:
        await player.paste(str(REPLAYS / "3x2.txt"))
        await player.click("a add to games")
        assert "a add to games" not in player.text
        await player.press("escape")
        await player.see("imported")
    assert [read_game(str(path)) for path in saved_game_paths()] == [FOREIGN]


async def test_a_folder_is_added_once_the_player_agrees(tmp_path):
    folder = tmp_path / "my games"
    folder.mkdir()
    for name in ("one", "copy"):
        (folder / name).write_bytes((REPLAYS / "3x2.txt").read_bytes())
    (folder / "notes").write_text("no game")
    async with running(OpenBrowser()) as player:
        await player.paste(f"'{folder}'")
        await player.click("a add all to games")
        await player.see("Add 2 games")
        assert "Left out" in player.warnings and not saved_game_paths()
        await player.press("enter")
        await player.until(lambda: "Added 1 game." in player.warnings)
        await player.press("escape")
        await player.until(lambda: len(listed(player)) == 1)


async def test_a_game_that_cannot_be_saved_says_why(home):
    home.write_text("a file where the folder should be")
    async with running(OpenReplay(FOREIGN)) as player:
        await player.press("a")
        assert "Cannot save the game" in player.warnings


def test_a_kept_game_has_its_times_and_is_copied_again_only_if_damaged():
    whole = read_game(str(REPLAYS / "3x3.vrs"))
    record = type(whole)(whole.start, whole.turns[:5], times_ms=whole.times_ms)
    path = keep_game(record)
    assert keep_game(record) == path and resume_game(None, pytest.fail) is None
    assert read_game(str(path)).times_ms == record.times_ms
    copy = open_game(path)
    assert copy.aids == {Aid.IMPORTED}
    copy.undo()
    copy.close()
    assert keep_game(record) == path and read_game(str(path)) == copy.game.record
    path.write_text("damaged")
    assert read_game(str(keep_game(record))) == record
    assert set(saved_game_paths()) == {path, keep_game(record)} and path.read_text() == "damaged"


def test_the_goal_column_is_as_wide_as_the_longest_goal():
    columns = columns_for(120, {512, 1024 + 512 + 256})
    assert columns["Goal"] == len(" 1024+512+256")
    assert "Goal" not in columns_for(120, set())
