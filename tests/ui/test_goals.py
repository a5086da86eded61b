"""Choosing a goal, making it, and playing on."""

import dataclasses

import pytest

from tests.games import played_game, save_game
from tests.plain_solver import plain_solver
from tests.ui.driver import playing, running
from tui2048.game.game import usual_goals
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.goals import goal_name
from tui2048.storage.autosave import AutosavedGame
from tui2048.storage.drill_progress import load_progress
from tui2048.storage.settings import store_setting
from tui2048.ui.navigation import AddToDrill, OpenReplay
from tui2048.ui.services.installed_tables import InstalledTables


def test_the_usual_goals_are_runs_of_the_largest_tiles():
    names = "128 256 256+128 512 512+256 512+256+128 1024 1024+512 1024+512+256"
    assert list(map(goal_name, usual_goals(Board(3, 3)))) == names.split()
    assert usual_goals(Board(2, 2)) == [8, 16, 16 + 8, 32, 32 + 16, 32 + 16 + 8]


async def test_the_goal_is_chosen_for_the_selected_board():
    async with playing("3x2") as player:
        await player.press("n", "left")
        await player.see("Play for ← 128+64+32 →")
        await player.press("down")
        await player.see("Play for ← points →")
        await player.click("←")
        await player.press("enter")
        assert (str(player.state.board), player.game.goal) == ("2x2", 32 + 16 + 8)
        await player.see("Chance of 32+16+8")


async def test_with_the_assistant_off_the_goal_shows_and_making_it_is_announced_once():
    store_setting("assistant", "off")
    async with playing("8,8/0,8", 16 + 8) as player:
        await player.see("2x2 goal 16+8")
        await player.press("left")
        await player.see("2x2 ★ 16+8")
        await player.press(player.game.legal_moves[0])
        assert player.warnings.count("You made 16+8!") == 1


async def test_after_the_goal_the_best_move_plays_for_points():
    async with playing("8,8,0/0,2,0", 16) as player:
        await player.advised()
        await player.press("left", *"bbbb")
        await player.until(lambda: len(player.game.steps) == 5)
        for_points = plain_solver(player.state.board)
        for step in player.game.steps[1:]:
            assert step.turn.move in for_points.advise(step.before).best_moves
        expected = player.game.score + for_points.advise(player.game.position).value
        await player.see(f"Expected final score {expected:.1f}")
        await player.see("Regret since move 1 0.0")
    async with playing(player.state.autosave) as resumed:
        assert (resumed.game.goal, resumed.state.aims.current) == (16, (None, 1))


async def test_the_next_tile_is_a_key_away_and_undo_brings_back_each_aim():
    async with playing("8,8,0/0,2,0", 16) as player:
        for keys, words in [
            ("c", "Chance of 16"),
            ("left", "Expected final score"),
            ("c", "★ 16 next 32"),
            ("c", "Expected final score"),
            ("right c", "Chance of 32"),
            ("u", "Expected final score"),
            ("u", "Chance of 16"),
        ]:
            await player.press(*keys.split())
            await player.see(words)
            await player.advised()
            assert player.screen.feed.advisor.goal == player.state.goal


async def test_beyond_the_largest_tile_the_next_goal_has_one_more_tile():
    async with playing("128,32,32/2,4,0", 128 + 64) as player:
        await player.press("left", "c")
        await player.see("★ 128+64 next 128+64+32")


async def test_autoplay_pauses_at_a_players_goal_and_can_go_on_to_the_end():
    async with playing("8,8/0,2", 16, speed=1000) as player:
        game = player.game
        await player.press("p")
        await player.see("Paused")
        assert player.state.has_reached_goal and not game.is_over
        await player.press("space")
        await player.see("GAME OVER")
        assert player.game is game
        await player.press("space")
        await player.until(lambda: player.screen.autoplayer.results.count)
        assert player.game.goal == player.screen.feed.advisor.goal == 16


async def test_a_named_table_plays_nothing_beyond_its_goal(tables):
    named = InstalledTables(tables("3x2", goal=32).spec.name)
    async with playing("16,16,0/0,2,0", 32, tables=named) as player:
        await player.press("left", "b", "p", "c")
        await player.see("Goal 32 reached")
        assert player.warnings.count("knows no best move beyond it") == 2
        assert len(player.game.steps) == 1


def saved_text(board, goal):
    record = dataclasses.replace(played_game(Board.parse(board), 1), goal=goal)
    return save_game(record).read_text()


@pytest.mark.parametrize("is_replay", [False, True])
@pytest.mark.parametrize(("board", "goal"), [("2x2", None), ("3x2", None), ("3x2", 32)])
async def test_a_pasted_game_is_judged_by_its_own_goal(is_replay, board, goal):
    first = dataclasses.replace(played_game(Board(3, 2), 2), goal=64)
    async with running(OpenReplay(first)) if is_replay else playing("3x2", 64) as player:
        await player.paste(saved_text(board, goal))
        assert (player.app.screen is player.screen, player.app.screen.goal) == (False, goal)


async def test_a_goal_that_was_asked_for_holds_for_pasted_games_that_allow_it():
    async with running(OpenReplay(played_game(Board(3, 2), 2), goal=64)) as player:
        await player.paste(saved_text("2x2", None))
        assert player.app.screen is player.screen and "a goal on 2x2 is" in player.warnings
        await player.paste(saved_text("3x2", 32))
        assert (player.app.screen is player.screen, player.app.screen.goal) == (False, 64)


async def test_the_drill_takes_no_goal_that_it_could_not_read_back():
    async with playing("2x2") as player:
        player.app.post_message(AddToDrill(player.game.position, 64))
        await player.press()
        assert "Not added to the drill: a goal on 2x2" in player.warnings
    assert not load_progress().cards_on(Board(2, 2), 64)


async def test_a_game_resumed_beyond_its_goal_gets_a_verdict_on_that_goal():
    autosave = AutosavedGame.new(Board(3, 2), 1, 16)
    while not autosave.game.is_over:
        autosave.play(plain_solver(Board(3, 2)).advise(autosave.game.position).best)
    last = autosave.undo().turn.move
    async with playing(autosave) as player:
        await player.press(last)
        await player.until(lambda: player.state.verdict)
        assert player.state.verdict.goal == 16
