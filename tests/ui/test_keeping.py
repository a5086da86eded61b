"""A player's game stays theirs: with its moves, score, goal and times, and unaided if it was."""

import types
from contextlib import aclosing

import pytest

from tests.review.advisors import exact, labelled
from tests.ui.driver import playing, running
from tui2048.formats.files import read_game
from tui2048.game import stopwatch
from tui2048.game.aid import Aid
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source
from tui2048.storage.autosave import AutosavedGame, resume_game
from tui2048.storage.reviews import load_past_game, review_past_game
from tui2048.storage.saved_games import saved_game_paths
from tui2048.training.progress import TrainingProgress
from tui2048.ui.navigation import OpenBrowser
from tui2048.ui.services.history import History, follow_history
from tui2048.ui.services.installed_tables import InstalledTables
from tui2048.ui.widgets.board import BoardView
from tui2048.ui.widgets.move_bars import MoveBars

SOME_MOVES = ["left", "down", "right", "up"]


def left_game(goal=None, board="3x2"):
    autosave = AutosavedGame.new(Board.parse(board), 1, goal)
    for _ in range(3):
        autosave.play(autosave.game.legal_moves[0])
    autosave.close(give_up=True)
    return autosave


async def select(player, path):
    """In the list of games."""
    await player.until(lambda: path in [game.path for game in player.app.screen.games])
    row = [game.path for game in player.app.screen.games].index(path)
    await player.press("home", *["down"] * row)


def shows_values(player):
    screen = player.app.screen
    return bool(screen.query_one(MoveBars).advice or screen.query_one(BoardView).best)


@pytest.mark.parametrize("leaving", ["r p", "n n", "e c 8 enter"])
async def test_a_game_that_was_left_resumes_from_the_list_and_then_at_launch(leaving):
    async with playing("3x2", 64) as player:
        await player.press(*SOME_MOVES)
        game, path = player.game, player.state.autosave.file.path
        await player.press(*leaving.split())
        assert not player.game.steps
        await player.press("g")
        await select(player, path)
        await player.click("p resume")
        assert player.app.screen is player.screen
        assert player.game.record == game.record
        assert (player.game.score, player.state.goal) == (game.score, 64)
        assert not player.state.autosave.aids
    assert resume_game(None, pytest.fail).file.path == path


async def test_the_list_judges_each_game_by_its_own_goal():
    for_points, for_goal = left_game(), left_game(64)
    async with running(OpenBrowser()) as player:
        await select(player, for_points.file.path)
        await player.see("last game of 3x2 Skill")
        await select(player, for_goal.file.path)
        await player.see("last game of 3x2 goal 64")
        rows = [line for line in player.text.splitlines() if "unfinished" in line]
        assert sorted((" 64 " in row, row.count("%")) for row in rows) == [(False, 0), (True, 1)]
        await player.press("enter")
        await player.see("Replay 3x2 · goal 64")
        await player.press("end", "p")
        await player.see("Chance of 64")
        assert player.app.screen.state.game.record == for_goal.game.record


@pytest.mark.parametrize(("goal", "expected"), [(None, [None]), (64, [None, 64])])
async def test_training_leaves_out_games_that_were_played_for_another_goal(goal, expected):
    paths = {own: left_game(own).file.path for own in (None, 32, 64)}
    history = History(Board(3, 2), goal)
    async with aclosing(follow_history(history, exact(goal), pytest.fail)) as steps:
        await anext(steps)
    assert set(history.games) == {paths[own] for own in expected}


@pytest.mark.parametrize("source", [Source.EXACT, Source.ESTIMATE])
async def test_the_drill_waits_for_another_advisors_estimates_to_be_judged_again(source):
    autosave = AutosavedGame.new(Board(3, 2), 1)
    while moves := autosave.game.legal_moves:
        autosave.play(moves[0])
    autosave.close()
    review_past_game(load_past_game(autosave.file.path), labelled(source), lambda _: None)
    history = History(Board(3, 2), None)
    async with aclosing(follow_history(history, exact(), pytest.fail)) as steps:
        await anext(steps)
        assert bool(history.cards(TrainingProgress())) == (source is Source.EXACT)
        await anext(steps)
        assert history.cards(TrainingProgress())


async def test_a_game_that_cannot_be_resumed_says_why(tables):
    tables("3x2")
    other_goal, in_use = left_game(64 + 32), left_game()
    in_use.file.claim()
    async with running(OpenBrowser(), tables=InstalledTables("3x2")) as player:
        for autosave, why in [(other_goal, "for 64+32, not points"), (in_use, "another tui2048")]:
            await select(player, autosave.file.path)
            await player.press("p")
            assert why in player.warnings and player.app.screen is player.screen


async def test_a_new_game_keeps_the_goal_unless_the_player_chooses_points():
    async with playing("3x2", 64) as player:
        await player.press("n", "n")
        assert player.state.goal == 64
        await player.press("n", "left", "left", "left", "left", "enter")
        assert (str(player.state.board), player.state.goal) == ("3x2", None)


@pytest.mark.parametrize("way", ["r", "g enter"])
async def test_a_review_in_mid_game_gives_no_hint_and_costs_nothing(way):
    async with playing("3x2") as player:
        await player.press(*SOME_MOVES)
        game = player.game
        for key in way.split():
            await player.press(key)
            await player.see("unfinished" if key == "g" else "Whole game")
        assert shows_values(player)
        await player.press("end")
        await player.see("No hints here")
        assert not shows_values(player)
        await player.press("p")
        assert player.app.screen is player.screen and player.game is game
        assert not player.state.autosave.aids


async def test_the_editor_asks_before_it_gives_a_hint():
    async with playing("3x2") as player:
        await player.press(*SOME_MOVES)
        game = player.game
        await player.advised()
        await player.paste(str(game.position.transposed()))
        await player.see("This is your game")
        await player.press("escape", "e")
        await player.see("This is your game")
        assert not shows_values(player)
        await player.press("enter")
        assert player.game is game and not player.state.autosave.aids
        await player.press("e", "i")
        await player.until(lambda: shows_values(player))
        assert player.state.autosave.aids == {Aid.HINTS}


async def test_a_move_is_timed_while_its_position_is_on_screen(monkeypatch):
    clock = types.SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(stopwatch, "time", clock)
    async with playing("3x2") as player:
        for seconds, key in [(1.5, None), (2, "o"), (60, "escape"), (0.25, None), (9, "b")]:
            await player.advised()
            clock.now += seconds
            await player.press(key or player.game.legal_moves[0])
        await player.until(lambda: len(player.game.steps) == 3)
    assert read_game(str(player.state.autosave.file.path)).times_ms == (1500, 2250, None)


async def test_a_game_left_while_the_disk_refused_it_is_written_later(home):
    home.write_text("a file where the folder should be")
    async with playing("3x2") as player:
        await player.press(*SOME_MOVES)
        record = player.game.record
        await player.press("n", "n")
        home.unlink()
    assert [read_game(str(path)) for path in saved_game_paths()] == [record]
