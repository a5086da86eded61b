"""`play` and `autoplay` as a user runs them."""

import signal
import sys

import pytest

from tui2048.formats.saved_game import parse_saved_game
from tui2048.storage.saved_games import saved_game_paths

in_a_terminal = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")


@pytest.fixture
def terminal(tables):
    from harness.terminal import Terminal

    tables("3x2")
    return lambda line, **environment: Terminal(line.split(), **environment)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "needs a terminal"),
        ("autoplay", "needs a terminal"),
        ("--along", "needs a terminal"),
        ("play --along --seed 1", "with --along you enter them"),
        ("play --goal 100", "a power of two"),
        ("play --from 3,2/0,0", "3 is not a tile"),
        ("play --board 3x3 --from 2,2/0,0", "a 2x2 position, not 3x3"),
        ("play --table nothing", "no table named 'nothing'"),
        ("autoplay --from 2,4/4,2", "no move is left"),
        ("autoplay --from 16,2/0,0 --goal 16", "has reached the goal"),
    ],
)
def test_what_cannot_be_played_is_refused_with_the_cause(line, message, run):
    status, _, err = run(line)
    assert (status, message in err) == (2, True)
    assert saved_game_paths() == []


@pytest.mark.parametrize("speed", ["0", "-3", "nan", "quick"])
def test_a_speed_is_a_positive_number(speed, run):
    status, _, err = run(f"autoplay --speed={speed}")
    assert (status, "a speed is a number" in err) == (2, True)


@in_a_terminal
@pytest.mark.parametrize("ending", ["SIGKILL", "SIGHUP"])
def test_a_killed_game_resumes_at_its_last_move(terminal, ending):
    with terminal("--from 2,4,8/0,0,0 --seed 1") as first:
        first.expect("Move 0")
        first.send("s")
        first.expect("Move 1")
        first.process.send_signal(signal.Signals[ending])
    with terminal("") as second:
        second.expect("3x2.*Move 1")
        second.send("q")
        assert second.wait_for_exit() == 0
    (path,) = saved_game_paths()
    assert len(parse_saved_game(path.read_text()).record.turns) == 1


@in_a_terminal
def test_play_along_asks_for_the_starting_tiles_unless_it_can_resume(terminal):
    with terminal("--along --board 3x2") as first:
        first.expect("Where is the new 2")
        first.send("1f2sf1")
        first.expect("Move 1")
    with terminal("--along") as second:
        second.expect("play along.*Move 1")
        second.send("x")
        second.expect("4,0,0/2,4,0")


@in_a_terminal
def test_a_named_table_sets_the_board_and_the_goal(terminal, tables):
    name = tables("3x2", goal=32).spec.name
    with terminal(f"autoplay --table {name} --speed max") as watched:
        watched.expect(r"Chance of 32 +\d")
        watched.expect(r"Mean of \d")
        watched.send("\x03")
        assert watched.wait_for_exit() == 130


@in_a_terminal
def test_an_ascii_terminal_gets_plain_digits(terminal):
    with terminal("--from 64,4,8/0,0,0", PYTHONIOENCODING="ascii") as played:
        played.expect(" 64 ", 30)


@in_a_terminal
def test_the_daily_game_resumes_and_what_was_shared_is_printed_at_the_end(terminal, tables):
    tables("2x2")
    with terminal("--daily --board 2x2") as first:
        first.expect("2x2 +daily.*Move 0")
        first.send("adq")
        assert first.wait_for_exit() == 0
    with terminal("--daily --board 2x2") as second:
        second.expect("daily.*Move [12]")
        second.send("asdw" * 30)
        second.expect("GAME OVER")
        second.send("\x13q")
        second.expect("No hints, no undo.*Streak: 1 day")
        assert second.wait_for_exit() == 0
    assert len(saved_game_paths()) == 1
