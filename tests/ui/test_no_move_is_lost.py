"""Random keys and restarts, checked after each against a model of the games that a player made."""

import itertools
import random
import types
from datetime import datetime, timedelta

import pytest

from tests.plain_solver import plain_solver
from tests.ui.driver import playing
from tui2048.formats.files import read_game
from tui2048.solver.rules.board import MOVES, Board
from tui2048.storage import autoplay_games, autosave
from tui2048.storage.autosave import AutosavedGame, resume_game
from tui2048.storage.settings import store_setting
from tui2048.ui.screens.browser.screen import BrowserScreen
from tui2048.ui.screens.confirm import ConfirmScreen
from tui2048.ui.screens.play.autoplayer import Autoplayer

BOARD = Board(2, 2)
LAUNCHES, ACTIONS_A_LAUNCH = 3, 7
KEYS_IN_THE_GAME = ["u", "y", "p", "escape", "n n", "r", "r end p", "g", "g p", "e", "e enter"]
KEYS_IN_THE_GAME += ["g x", "g x enter", "g down x enter", "n p enter 1 f 3"]
KEYS_ELSEWHERE = ["p", "p", "enter", "end", "down", "right", "minus", "escape", "x", "f", "1", "2"]


@pytest.fixture(autouse=True)
def repeatable(monkeypatch):
    """Autoplay moves only when the test says, and soon deletes. Games start a minute apart."""

    async def stand_still(_):
        pass

    minutes = (datetime(2025, 1, 1) + timedelta(minutes=count) for count in itertools.count())
    monkeypatch.setattr(autosave, "datetime", types.SimpleNamespace(now=lambda: next(minutes)))
    monkeypatch.setattr(Autoplayer, "run", stand_still)
    monkeypatch.setattr(autoplay_games, "RECENT_GAMES", 1)
    store_setting("animation", False)


class RandomPlayer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.games = {}
        """By file: each game in which a move was played by hand, as it was last seen."""
        self.player = None

    async def act(self):
        if self.player.app.screen is not self.player.screen:
            await self.press_and_check(self.random.choice(KEYS_ELSEWHERE))
            return
        # These cost no drawing, so there can be many.
        for _ in range(self.random.randrange(8)):
            if self.random.random() < 0.6:
                self.move_by_hand()
            else:
                self.watch_autoplay(games=self.random.choice([1, 1, 5]))
            self.check_files()
        await self.press_and_check(self.random.choice(KEYS_IN_THE_GAME))

    async def press_and_check(self, keys):
        before, was_along = self.player.game, self.player.state.is_along
        for key in keys.split():
            await self.press(key)
        after = self.player.game
        if self.is_unfinished_by_hand(before) and after is not before:
            is_other_kind = was_along != self.player.state.is_along
            assert is_other_kind or after.steps or after.start != before.position, (
                "it went on without its score"
            )

    def is_unfinished_by_hand(self, game):
        return not game.is_over and any(game is known for known in self.games.values())

    async def press(self, keys):
        if keys == "enter" and isinstance(self.player.app.screen, ConfirmScreen):
            self.agree_to_delete()
        await self.player.press(*keys.split())
        if isinstance(screen := self.player.app.screen, BrowserScreen):
            await self.player.until(lambda: screen._activity != "reading…")

    def agree_to_delete(self):
        """Only the selected game may go, and not even that one while it is being played."""
        path = self.player.app.screen_stack[-2]._selected.path
        if path != self.player.state.autosave.file.path:
            self.games.pop(path, None)

    def move_by_hand(self):
        game = self.player.game
        if self.random.random() < 0.5 or game.is_over:
            self.player.screen.action_undo()
        moves = len(game.steps)
        for move in self.random.choices(MOVES, k=2):
            self.player.screen.action_move(move)
            # In play along, half of the moves are left waiting for their tile.
            if (afterstate := self.player.state.afterstate) and self.random.random() < 0.5:
                self.player.screen.action_put_tile(afterstate.tiles.index(0))
        if len(game.steps) > moves:
            self.games[self.player.state.autosave.file.path] = game

    def watch_autoplay(self, games):
        screen, state = self.player.screen, self.player.state
        if not (state.is_autoplay or state.is_along):
            screen.action_autoplay()
        while state.is_autoplay and games:
            game, position = state.game, state.game.position
            state.review.answers[position] = plain_solver(BOARD, state.goal).advise(position)
            screen.autoplayer.step()
            assert state.game is game or not self.is_unfinished_by_hand(game), "autoplay left it"
            if state.game.is_over or state.has_reached_goal:
                games -= 1
        state.save()

    def check_files(self):
        for path, game in self.games.items():
            if self.player.state.autosave.file.path == path:
                game = self.games[path] = self.player.game
            record = read_game(str(path))
            assert (record, record.goal) == (game.record, game.goal)
            assert record.times_ms == game.record.times_ms

    async def resume_each_from_the_list(self):
        player = self.player
        while player.app.screen is not player.screen:
            await self.press("escape")
        for path, game in self.games.items():
            if not game.is_over:
                await self.press("g")
                row = [listed.path for listed in player.app.screen.games].index(path)
                await self.press("down " * row + "p")
                assert (player.game.record, player.game.score) == (game.record, game.score)
                assert player.game.goal == game.goal


@pytest.mark.parametrize("seed", range(3))
async def test_no_move_played_by_hand_ever_disappears(seed):
    user = RandomPlayer(seed)
    for launch in range(LAUNCHES):
        game_seed, goal = user.random.getrandbits(32), user.random.choice([None, None, 16])
        game = resume_game(BOARD, pytest.fail, goal or "any")
        if game and (known := user.games.get(game.file.path)):
            assert (game.game.record, game.game.goal) == (known.record, known.goal)
        is_along = (seed + launch) % 3 == 2
        game = game or AutosavedGame.new(BOARD, game_seed, goal, is_along)
        async with playing(game, seed=game_seed, size=(30, 12)) as user.player:
            for _ in range(ACTIONS_A_LAUNCH):
                await user.act()
                user.check_files()
            if launch == LAUNCHES - 1:
                await user.resume_each_from_the_list()
        user.check_files()
    assert user.games
