import threading

import pytest

from tests.games import played_game, save_game
from tests.review.advisors import BOARD, Altered, exact, moves_only
from tests.ui.driver import playing, running
from tui2048.formats.positions import parse_position
from tui2048.game.aid import Aid
from tui2048.game.record import Record
from tui2048.game.rules import Spawn, slide
from tui2048.review.cards import Card
from tui2048.review.spawn_choice import best_spawn, worst_spawn
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Move
from tui2048.storage.drill_progress import load_progress
from tui2048.storage.settings import store_setting
from tui2048.ui.navigation import OpenDrill, OpenReplay, OpenSideLine

START = parse_position("32,16,2/0,8,0")
GAME = played_game(BOARD, 2, exact(), sloppiness=0.15)


def keys_for(turn):
    """A move and its tile, while tiles are entered by hand."""
    return [turn.move, *["f"] * (turn.spawn.tile == 4), str(turn.spawn.cell + 1)]


async def test_a_replay_branches_and_is_as_it_was_afterwards():
    path = save_game(GAME)
    saved, position = path.read_bytes(), list(GAME.positions())[20]
    advice = exact().advise(position)
    worst = min(advice.values, key=advice.values.get)
    async with running(OpenReplay(GAME, saved_as=path)) as player:
        await player.see("Whole game")
        await player.type("pagedown", "pagedown")
        before = player.text
        await player.press(f"shift+{worst}")
        await player.see(f"regret {advice.regret_of(worst).number:.1f}")
        assert "exact · from move 21" in player.text
        line = player.app.screen.line
        (step,) = line.steps
        await player.press("u", "u")
        assert line.position == position
        await player.press("y")
        assert line.steps == [step]
        await player.type("escape")
        assert player.text == before
        await player.click(f"{advice.values[worst]:.1f}")
        assert [step.turn.move for step in player.app.screen.line.steps] == [worst]
    assert path.read_bytes() == saved


async def test_a_drill_branches_only_after_its_answer():
    async with running(OpenDrill(BOARD, cards=[Card(START, None, Value.exact(1))])) as player:
        await player.see("Which move is best?")
        await player.type("v", "left")
        assert player.app.screen is player.screen
        await player.type("right")
        assert player.app.screen.line.steps[0].turn.move is Move.RIGHT
        await player.type("escape", "v")
        await player.see("After left")
    assert [card.answers for card in load_progress().cards.values()] == [1]


async def test_each_rule_chooses_its_tile(snapshot, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    store_setting("animation", False)
    afterstate = slide(START, Move.LEFT).afterstate
    async with running(OpenSideLine(START, move=Move.LEFT)) as player:
        line = player.screen.line
        for choose in (best_spawn, worst_spawn):
            await player.press("tab", "r")
            await player.until(lambda: line.steps)
            assert [step.turn.spawn for step in line.steps] == [choose(exact(), afterstate)]
        await player.press("tab", "r", "right", "1", "f")
        await player.see("Where is the new 4?")
        await player.click("(6)")
        assert [step.turn.spawn for step in line.steps] == [Spawn(5, 4)]
        await player.press("down")
        await player.until(lambda: not line.review.unanswered(1))
        await player.press()
        assert player.text == snapshot


@pytest.mark.parametrize(("last_key", "moves"), [("f", ["left", "right"]), ("u", [])])
async def test_moves_wait_for_a_slow_tile_and_an_undo_drops_it(last_key, moves):
    gate = threading.Event()
    slow = Altered(lambda _, advice: gate.wait(30) and advice)
    start = parse_position("0,4,0/0,8,0")
    async with running(OpenSideLine(start), advisor=lambda *_: slow) as player:
        await player.press("tab", "tab", "left", "right", last_key)
        line = player.screen.line
        assert not line.steps
        gate.set()
        await player.until(lambda: not (line.pending or line.review.unanswered(1)))
        assert [step.turn.move for step in line.steps] == moves


async def test_without_values_the_player_chooses_the_tile():
    async with running(OpenSideLine(START), advisor=lambda *_: moves_only()) as player:
        await player.press("tab", "left")
        await player.see("Where is the new 2?")
        assert "The best tile is not known" in player.warnings


async def test_a_line_that_reaches_the_game_in_progress_is_a_hint():
    async with playing("3x2") as player:
        await player.press(player.game.legal_moves[0])
        turn, autosave = player.game.record.turns[0], player.state.autosave
        await player.press("r", "home", "t", "shift+tab", *keys_for(turn), *Move, "b")
        await player.see("This is your game")
        line = player.app.screen.line
        assert line.position == player.game.position and not (line.pending or autosave.aids)
        await player.type("i")
        await player.see(f"{exact().state_value(line.position):.1f}")
        assert autosave.aids == {Aid.HINTS}


async def test_a_saved_game_that_can_go_on_gives_nothing_away():
    unfinished = Record(GAME.start, GAME.turns[:9])
    async with running(OpenReplay(unfinished, saved_as=save_game(unfinished))) as player:
        for key in "tv":
            await player.type("end", key, "i")
            await player.see("No hints here: your saved game")
            await player.type("escape")
