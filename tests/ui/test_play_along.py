"""Following a game that is played elsewhere."""

import pytest

from tests.ui.driver import playing, running
from tui2048.formats.files import read_game
from tui2048.game.aid import Aid
from tui2048.game.game import Game
from tui2048.solver.rules.board import Board, Position
from tui2048.storage.autosave import AutosavedGame, resume_game
from tui2048.storage.saved_games import saved_game_paths
from tui2048.storage.scores import BestScores
from tui2048.storage.settings import Assistant
from tui2048.ui.navigation import OpenStartingTiles
from tui2048.ui.widgets.board import BoardView

BOARD = Board(2, 2)


def along(**options):
    return playing(AutosavedGame.new(Position((2, 2, 0, 0), 2), is_along=True), **options)


def keys_for(cell, tile):
    return [*"f"[: tile == 4], str(cell + 1)]


def board_shown(player):
    return str(player.app.screen.query_one(BoardView).position)


async def test_a_whole_game_from_elsewhere_is_entered_in_one_burst():
    real = Game(BOARD, 1)
    keys = [key for at, tile in enumerate(real.start.tiles) if tile for key in keys_for(at, tile)]
    while not real.is_over:
        move, spawn = real.play(real.legal_moves[-1]).turn
        keys += [move.value, *keys_for(*spawn)]
    assert "f" in keys
    async with running(OpenStartingTiles(BOARD), toasts=False) as player:
        await player.press(*keys)
        for words in ("GAME OVER", f"Score {real.score}", "play along", "Regret"):
            await player.see(words)
    assert [read_game(str(path)) for path in saved_game_paths()] == [real.record]
    assert BestScores(pytest.fail).get(BOARD, aided=False) == 0


@pytest.mark.parametrize("size", [(80, 24), (26, 11)], ids=str)
async def test_a_move_waits_for_its_tile_and_undo_takes_back_one_entry_at_a_time(size):
    async with along(size=size) as player:
        await player.advised()
        assert player.state.hint
        await player.press("3", "up", "left", "down", "1", "p")
        await player.see("Where is the new 2?")
        assert board_shown(player) == "4,0/0,0" and not player.game.steps
        await player.click("(4)")
        assert (board_shown(player), player.game.score) == ("4,0/0,2", 4)
        await player.press("u", "f", "2")
        assert board_shown(player) == "4,4/0,0"
        await player.press("u", "u")
        assert board_shown(player) == "2,2/0,0" and "Where" not in player.text
        await player.press("y")
        assert board_shown(player) == "4,4/0,0"


async def test_the_best_move_waits_for_its_tile_too():
    async with along() as player:
        await player.advised()
        await player.press("b", "b")
        assert player.state.waiting_move is player.state.advice.best and not player.game.steps


async def test_wrong_starting_tiles_are_entered_again_and_leave_no_game():
    async with playing("3x2") as player:
        await player.press("n")
        await player.click("Play along")
        await player.press("enter", "1", "1", "u", "2", "3")
        assert board_shown(player) == "0,2,2/0,0,0"
        await player.press("u", "t", "f", "1", "6")
        assert board_shown(player) == "4,0/0,0/0,2"
        assert player.state.autosave.aids <= {Aid.ALONG, Aid.HINTS}
        await player.press("n", "p", "enter")
        assert not player.state.is_along and player.state.assistant is Assistant.COACH
    assert not saved_game_paths()


async def test_it_resumes_as_play_along_and_stays_so_through_the_editor():
    async with along() as player:
        await player.press("left", "4", "down")
        record = player.game.record
    ordinary = AutosavedGame.new(BOARD, 1)
    ordinary.play(ordinary.game.legal_moves[0])
    ordinary.close()
    async with playing(resume_game(None, pytest.fail, only_along=True)) as player:
        assert player.game.record == record and player.state.is_along
        await player.press("e", "8", "enter")
        assert {Aid.ALONG, Aid.EDITED} <= player.state.autosave.aids
    assert ordinary.file.claim()
