"""The play screen with real tables, and the builds that it runs."""

import subprocess
import sys
import threading

import psutil

from tests.games import played_game
from tests.ui.driver import playing
from tui2048.formats.positions import parse_position
from tui2048.solver.build import count
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.catalog import tables_for
from tui2048.ui.services import table_build
from tui2048.ui.services.installed_tables import InstalledTables

FIRST_BUILD_SECONDS = 240


def build_by(monkeypatch, script):
    monkeypatch.setattr(table_build, "build_command", lambda _: [sys.executable, "-c", script])


async def test_the_first_run_builds_while_the_game_goes_on():
    async with playing("2,4/0,8", hint=True, tables=InstalledTables()) as player:
        await player.see("the 2x2 solver")
        await player.press("down")
        assert player.game.steps and "no advice yet" in player.text
        await player.see("2x2 exact", FIRST_BUILD_SECONDS)
        await player.see("Last move ↓ best")
    assert len(tables_for(Board(2, 2), None)) == 1


async def test_a_moves_only_table_gives_hints_from_a_normal_start_alone(tables):
    tables("3x2", moves_only=True)
    async with playing("3x2", hint=True, tables=InstalledTables()) as player:
        await player.see("exact, moves only", FIRST_BUILD_SECONDS)
        await player.press(*"bbb")
        await player.until(lambda: len(player.game.steps) == 3)
        await player.see("Expected final score no value")
        await player.paste("64,2,32/2,0,4")
        await player.see("No value here: the moves-only")
        await player.see("B build the 3x2 table")


async def test_a_long_build_is_only_offered_and_can_be_stopped(monkeypatch):
    line = '{"stage": "forward", "fraction": 0.25, "rate": 1e6, "seconds_left": 600}'
    build_by(monkeypatch, f"import sys, time; print({line!r}, file=sys.stderr); time.sleep(60)")
    children = psutil.Process().children
    others = children()
    async with playing("4x3", 4096, hint=True, tables=InstalledTables()) as player:
        await player.see("Chance of 4096 no value", FIRST_BUILD_SECONDS)
        await player.see("B build the 4x3 goal 4096 table: about")
        await player.press("B", *"BSAD", "space")  # As with Caps Lock on.
        await player.see("Build the 4x3 goal 4096 table?")
        assert "GB of disk" in player.text
        await player.press("escape")
        assert children() == others and "B build" in player.text
        await player.press("B", "enter")
        await player.see("25%, 10 min left")
        await player.click("B stop")
        await player.until(lambda: children() == others)
        await player.press("B")
        await player.click("enter go ahead")
        await player.see("25%")
    assert children() == others


async def test_no_table_is_offered_while_hints_that_need_none_get_ready(monkeypatch):
    gate, open_advisor = threading.Event(), InstalledTables.open
    monkeypatch.setattr(
        InstalledTables, "open", lambda *args: gate.wait(60) and open_advisor(*args)
    )
    async with playing("4x3", hint=True, tables=InstalledTables()) as player:
        await player.until(lambda: player.app.advisors.loader(Board(4, 3), None).offer)
        await player.press("left", "down")
        assert "Loading the estimator" in player.text and "B build" not in player.text
        gate.set()
        await player.see("B build the 4x3 table", FIRST_BUILD_SECONDS)


async def test_a_failed_build_says_why(monkeypatch):
    build_by(monkeypatch, "raise SystemExit('tui2048: the [disk] is full')")
    async with playing(tables=InstalledTables()) as player:
        await player.see("the [disk] is full B try again")


async def test_a_damaged_table_is_named_with_its_cure_and_the_game_goes_on(tables):
    (tables("2x2").folder / "moves.bin").write_bytes(b"")
    async with playing("2,4/0,8", size=(140, 40), tables=InstalledTables()) as player:
        await player.until(lambda: "moves.bin is damaged" in player.warnings)
        await player.see("remove")
        await player.press("down")
        assert player.game.steps


_WARM_UP_THEN_BUILD = """
from tui2048.solver.advice import answers, oracles
from tui2048.solver.build.build import build_table
from tui2048.solver.passes import evaluate
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.spec import TableSpec
from tui2048.ui.services import warm_up
from tui2048.ui.services.installed_tables import InstalledTables

kernels = [answers._clear, oracles.look_up, evaluate.value_states, evaluate.value_afterstates]
kernels += [evaluate.encode_values, evaluate.value_of]
warm_up.load_backward_pass()
warm_up.load_look_ups()
print({len(kernel.signatures) for kernel in kernels})
build_table(TableSpec(Board(3, 2)))
InstalledTables().open(Board(3, 2), None)
print({len(kernel.signatures) for kernel in kernels})
"""


def test_the_warm_up_compiles_kernels_as_the_build_and_the_first_hint_call_them():
    output = subprocess.check_output([sys.executable, "-c", _WARM_UP_THEN_BUILD], text=True)
    assert output.split() == ["{1}", "{1}"]


def test_an_endgame_is_offered_before_a_corridor_that_costs_more():
    board, endgame = Board(4, 3), parse_position("16,2,16,4/4,8,2,8/2,0,0,0")
    assert InstalledTables().offer(board, 32, None).spec.budget
    assert InstalledTables().offer(board, 32, endgame).spec.start == endgame
    assert InstalledTables().offer(board, 4096, endgame).spec.budget


def test_only_a_locked_board_gets_a_trial_forward_pass(monkeypatch):
    tried = []
    monkeypatch.setattr(count, "count_if_small", lambda spec, limit: tried.append(spec.start))
    board, locked = Board(4, 3), parse_position("128,1024,128,512/1024,128,512,256/2,0,0,2")
    for step in played_game(board, 1, most_moves=12).steps():
        assert InstalledTables().offer(board, 8192, step.after).spec.budget
    assert tried == []
    InstalledTables().offer(board, 8192, locked)
    assert tried == [locked]
