"""Choosing a goal, making it, and playing on."""

from tests.plain_solver import plain_solver
from tests.ui.driver import playing
from tui2048.game.usual_goals import usual_goals
from tui2048.solver.rules.board import Board
from tui2048.storage.settings import store_setting
from tui2048.ui.services.installed_tables import InstalledTables


def test_the_usual_goals_end_with_the_boards_ultimate_one():
    assert usual_goals(Board(3, 3)) == [128, 256, 256 + 128, 512, 512 + 256, 1024, 1024 + 512]
    assert usual_goals(Board(2, 2)) == [8, 16, 16 + 8, 32, 32 + 16]


async def test_the_goal_is_chosen_for_the_selected_board():
    async with playing("3x2") as player:
        await player.press("n", "left")
        await player.see("Play for ← 128+64 →")
        await player.press("down")
        await player.see("Play for ← points →")
        await player.click("←")
        await player.press("enter")
        assert (str(player.state.board), player.game.goal) == ("2x2", 32 + 16)
        await player.see("Chance of 32+16")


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
        await player.see("Regret after move 1 0.0")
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
            assert player.screen.fetcher.advisor.goal == player.state.goal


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
        assert player.game.goal == player.screen.fetcher.advisor.goal == 16


async def test_a_named_table_plays_nothing_beyond_its_goal(tables):
    named = InstalledTables(tables("3x2", goal=32).spec.name)
    async with playing("16,16,0/0,2,0", 32, tables=named) as player:
        await player.press("left", "b", "p", "c")
        await player.see("Goal 32 reached")
        assert player.warnings.count("knows no best move beyond it") == 2
        assert len(player.game.steps) == 1
