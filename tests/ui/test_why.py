import math
import threading

import pytest
from textual.geometry import Size

from tests.plain_solver import plain_solver
from tests.review.advisors import Altered, exact, labelled, moves_only
from tests.ui.driver import playing, running
from tui2048.cli.streams import _ASCII_FALLBACKS
from tui2048.formats.positions import parse_position
from tui2048.game.aid import Aid
from tui2048.game.record import Record, Turn, play_turn
from tui2048.game.rules import Spawn
from tui2048.review.reports.wording import name_step, risk_table
from tui2048.review.why.explain import explain
from tui2048.review.why.words import format_chance
from tui2048.solver.rules.board import BOARDS, Move, Position
from tui2048.solver.tables.source import Source
from tui2048.storage.autosave import AutosavedGame
from tui2048.text.phrases import format_move
from tui2048.ui.navigation import OpenEditor, OpenReplay, OpenWhy
from tui2048.ui.screens.why.boards import HeatBoard, choose_why_layout

RISKY = parse_position("32,16,8/0,4,2")
"""Down ends the game."""
OPEN = parse_position("16,8,0/4,2,2")
LONG = parse_position("2,8,2/2,4,2")
"""The line that hurts after up has six steps."""


async def explained(player):
    await player.until(lambda: getattr(player.app.screen, "explanation", None))
    await player.until(lambda: not any(w.node is player.app.screen for w in player.app.workers))
    await player.press()
    return player.app.screen


@pytest.mark.parametrize("size", [(80, 24), (120, 40), (40, 16)], ids=str)
async def test_snapshot(size, snapshot, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with running(OpenWhy(RISKY, played=Move.DOWN), size=size) as player:
        await explained(player)
        assert player.text == snapshot


async def test_every_sign_has_an_ascii_form(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with running(OpenWhy(parse_position("128,16,8/0,4,2"))) as player:
        await explained(player)
        assert {sign for sign in player.text if not sign.isascii()} <= _ASCII_FALLBACKS.keys()


async def test_the_figures_are_those_of_the_chosen_move():
    explanation = explain(exact(), OPEN)
    async with running(OpenWhy(OPEN), size=(120, 40)) as player:
        screen = await explained(player)
        for move, comparison in explanation.comparisons.items():
            await player.press(move, explanation.advice.best)
            assert screen.query(HeatBoard).last().position == comparison.other.afterstate
            await player.see(" ".join(comparison.sentences))
            await player.see(" ".join([move, *map(format_chance, comparison.other.risk)]))
            chance = plain_solver(OPEN.board, 32).advise(OPEN).value_of(move)
            await player.see(f"after {move} {format_chance(chance)}")
        assert "is the best move" in player.warnings


async def test_the_line_that_hurts_is_stepped_through():
    async with running(OpenWhy(RISKY, played=Move.DOWN)) as player:
        screen = await explained(player)
        board, comparison = screen.query(HeatBoard).last(), screen.comparison
        for position in (RISKY, *(step.position for step in comparison.line.steps)):
            await player.press("space")
            assert board.position == position
        await player.see("top left 90% −283.1 END")
        await player.press("space")
        assert board.position == comparison.other.afterstate
        for size in [(200, 60), (26, 11), (10, 3)]:
            await player.pilot.resize_terminal(*size)


async def test_a_long_line_shows_its_end_its_cells_and_its_share_of_the_gap():
    comparison = explain(exact(), LONG).against(Move.UP)
    *_, last = steps = comparison.line.steps
    share = math.prod(step.chance for step in steps) * last.loss.number / comparison.gap.number
    async with running(OpenWhy(LONG, played=Move.UP), size=(120, 40)) as player:
        await explained(player)
        await player.see(f"likely, and {share:.0%} of the gap")
        await player.see(f"{len(steps)} {format_move(steps[-2].reply)} then a {name_step(last)}")
        assert " 1 ↑ up" not in player.text
        await player.press("space", "space")
        await player.see(f"▶ 1 ↑ up then a {name_step(steps[0])}")


async def test_each_risk_table_has_the_column_that_a_sentence_quotes():
    position = parse_position("4,8,2/2,4,4")
    assert "in 7" in risk_table(explain(exact(), position))[0]
    async with running(OpenWhy(position, played=Move.RIGHT), size=(60, 24)) as player:
        await player.see("ends within 7 moves")
        await player.see(" 7 10 moves")


@pytest.mark.parametrize("is_best", [True, False])
async def test_in_a_game_it_explains_a_worse_move_or_the_position_and_is_a_hint(is_best):
    values = exact().advise(OPEN).values
    move = (max if is_best else min)(values, key=values.get)
    async with playing(str(OPEN)) as player:
        await player.press(move, "v")
        screen = await explained(player)
        subjects = [player.game.position, OPEN] if is_best else [OPEN, player.game.position]
        assert screen.explanation.position == subjects[0]
        assert Aid.HINTS in player.state.autosave.aids
        await player.press("tab")
        assert (await explained(player)).explanation.position == subjects[1]


async def test_in_play_along_it_explains_the_move_that_waits_for_its_tile():
    async with playing(AutosavedGame.new(OPEN, 1, is_along=True)) as player:
        await player.press("up", "v")
        assert (await explained(player)).comparison.other.move is Move.UP


async def test_the_move_that_ended_a_game_is_explained_without_aiding_it():
    autosave = AutosavedGame.new(RISKY, 1)
    autosave.play(Move.DOWN)
    aids = autosave.aids
    async with playing(autosave) as player:
        await player.press("v")
        assert (await explained(player)).explanation.position == RISKY
        assert autosave.aids == aids


async def test_the_editor_shows_the_game_in_progress_only_as_a_hint():
    async with playing("3x2") as player:
        await player.type("e", "v")
        await player.see("count as a hint")
        assert not player.state.autosave.aids
        await player.type("i")
        await explained(player)
        assert player.state.autosave.aids == {Aid.HINTS}


async def test_a_line_through_an_unfinished_games_position_is_withheld(tmp_path):
    comparison = next(one for one in explain(exact(), OPEN).comparisons.values() if one.line)
    turn = Turn(comparison.other.move, comparison.line.steps[0].spawn)
    async with running(OpenReplay(Record(OPEN, (turn,)), saved_as=tmp_path / "game")) as player:
        await player.type("home", "v")
        await explained(player)
        await player.press("space")
        await player.see("would be a hint for your game")
        assert "hurts" not in player.text


async def test_keys_do_not_wait_and_a_late_answer_is_dropped():
    gate, last = threading.Event(), play_turn(OPEN, Turn(Move.UP, Spawn(5, 2)), 1)
    slow = Altered(lambda position, advice: (position == OPEN or gate.wait(30)) and advice)
    async with running(OpenWhy(last.after, last=last), advisor=lambda *_: slow) as player:
        await player.see("your last move")
        await player.press("tab")
        await player.see("the position now")
        gate.set()
        assert (await explained(player)).explanation.position == last.after


async def test_keys_typed_before_the_screen_is_up_count():
    async with running(OpenEditor(OPEN)) as player:
        await player.press("v", "space", "up")
        assert (await explained(player)).comparison.other.move is Move.UP


async def test_it_carries_the_source_or_says_what_is_missing():
    async with running(OpenWhy(OPEN), advisor=lambda *_: labelled(Source.ESTIMATE)) as player:
        screen = await explained(player)
        assert "3x2 · estimate" in player.text
        cells = [cell for board in screen.query(HeatBoard) for cell in board.notes.values()]
        assert cells and all("≈" in band.text for cell in cells for band in cell)
    async with running(OpenWhy(OPEN), advisor=lambda *_: moves_only()) as player:
        await player.see("a moves-only table has no values")


@pytest.mark.parametrize("board", BOARDS, ids=str)
def test_the_parts_fit(board):
    for position in (Position.empty(board), Position.empty(board).transposed()):
        for width in range(52, 220, 7):
            for height in range(16, 70, 3):
                layout = choose_why_layout(position, Size(width, height))
                text = layout.sentence_lines + layout.table_lines + layout.line_lines
                assert layout.width <= width
                assert text + layout.board.height + 2 + 4 * layout.gap <= height - 3


async def test_the_editors_text_field_has_its_own_footer():
    async with running(OpenEditor(OPEN)) as player:
        await player.type("t")
        assert " ".join(player.text.splitlines()[-1].split()) == "enter set the position esc back"
        await player.type("escape")
        await player.see("enter play")
