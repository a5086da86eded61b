import contextlib
import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tui2048.db.support.errors import InputError
from tui2048.formats.saved_game import format_saved_game, parse_saved_game
from tui2048.game.aid import Aid
from tui2048.game.game import Game
from tui2048.solver.rules.board import Board, Position
from tui2048.storage.autosave import AutosavedGame, open_game, resume_game
from tui2048.storage.saved_games import saved_game_paths

FIXTURE = Path(__file__).parent.parent / "fixtures" / "stored" / "game-v1.txt"
FIXTURE_2 = FIXTURE.with_name("game-v2.txt")


def play(autosaved, moves):
    for _ in range(moves):
        if not autosaved.game.is_over:
            autosaved.play(autosaved.game.legal_moves[0])
            autosaved.save()
    return autosaved


def left_game(board="3x3", moves=5, when=None):
    autosaved = play(AutosavedGame.new(Board.parse(board), 1), moves)
    autosaved.close()
    if when:
        os.utime(autosaved.file.path, (when, when))
    return autosaved


def resume(board=None):
    return resume_game(board, pytest.fail)


def on_disk(autosaved):
    return parse_saved_game(autosaved.file.path.read_text())


def test_version_1_opens():
    saved = parse_saved_game(FIXTURE.read_text())
    game = Game.from_record(saved.record)
    assert (str(game.position), game.score) == ("2,0,0/4,0,0/4,0,0", 8)
    assert saved.aids == {Aid.HINTS, Aid.UNDO}
    assert saved.started.year == 2026


def test_version_2_opens():
    saved = parse_saved_game(FIXTURE_2.read_text())
    assert saved.record == parse_saved_game(FIXTURE.read_text()).record
    for game in (saved, parse_saved_game(format_saved_game(saved))):
        assert (game.record.goal, game.record.times_ms) == (512, (1840, None, 95))


def test_version_2_keeps_the_marks_of_a_game_played_elsewhere():
    saved = parse_saved_game(FIXTURE.with_name("game-v2-elsewhere.txt").read_text())
    for game in (saved, parse_saved_game(format_saved_game(saved))):
        assert (game.aids, len(game.record.turns)) == ({Aid.ALONG, Aid.IMPORTED}, 2)


def test_version_3_keeps_which_moves_are_unknown(home):
    path = home / "games" / "a.txt"
    path.parent.mkdir(parents=True)
    path.write_text(FIXTURE.with_name("game-v3.txt").read_text())
    autosaved = open_game(path)
    assert [step.played for step in autosaved.game.steps] == ["down", None]
    assert autosaved.game.goal == 512 + 256 + 128
    guess = autosaved.game.steps[-1].turn.move
    for again, unknown in [(autosaved.redo, {2}), (lambda: autosaved.play(guess), set())]:
        autosaved.undo()
        again()
        autosaved.save()
        rewritten = parse_saved_game(format_saved_game(on_disk(autosaved)))
        assert rewritten.record.unknown_moves == autosaved.game.record.unknown_moves == unknown
    autosaved.close()


def test_version_2_is_upgraded_whole_by_the_next_move(home):
    path, text = home / "games" / "a.txt", FIXTURE_2.read_text()
    path.parent.mkdir(parents=True)
    path.write_text(text)
    play(resume(), 1).close()
    assert path.read_text().startswith(text.replace("game 2", "game 3"))


@pytest.mark.parametrize(("wanted", "goal"), [("any", None), (None, None), (256, 256)])
def test_version_1_resumes_with_any_goal_and_is_upgraded_whole_by_the_next_move(home, wanted, goal):
    path, text = home / "games" / "a.txt", FIXTURE.read_text().removesuffix("end\n")
    path.parent.mkdir(parents=True)
    path.write_text(text)
    resume_game(None, pytest.fail, wanted).close()
    assert path.read_text() == text
    resumed = resume_game(None, pytest.fail, wanted)
    resumed.play(resumed.game.legal_moves[0], 700)
    resumed.close()
    assert path.read_text().startswith("tui2048 game 3\n")
    assert text[text.index("seed") :] in path.read_text()
    record = resume().game.record
    assert (record.goal, record.times_ms) == (goal, (None, None, None, 700))


def test_a_game_keeps_its_goal_and_is_not_resumed_for_another():
    play(AutosavedGame.new(Board(3, 3), 1, goal=512), 2).close()
    assert resume_game(None, pytest.fail, 256) is resume_game(None, pytest.fail, None) is None
    assert resume().game.goal == 512


def test_a_game_that_was_given_up_can_be_taken_up_again():
    autosaved = play(AutosavedGame.new(Board(3, 3), 1), 3)
    autosaved.close(give_up=True)
    again = open_game(autosaved.file.path)
    again.resume()
    again.close()
    assert resume().game.record == autosaved.game.record


def test_a_torn_time_is_never_read_as_a_shorter_one():
    text = FIXTURE_2.read_text()
    for cut in range(2, len("left 2 a1 95ms\n")):
        assert parse_saved_game(text[:-cut]).record.times_ms in [(1840, None), (1840, None, None)]


def test_a_resumed_game_goes_on_as_if_never_left():
    left_game(moves=5)
    resumed, unbroken = play(resume(), 5), play(AutosavedGame.new(Board(3, 3), 1), 10)
    assert on_disk(resumed).record == resumed.game.record == unbroken.game.record


def test_undo_aids_and_an_upright_board_survive():
    autosaved = play(AutosavedGame.new(Position((2, 0, 0, 4, 0, 0, 8, 0, 0, 16, 0, 0), 3)), 6)
    autosaved.undo()
    autosaved.close()
    resumed = resume()
    assert resumed.game.record == autosaved.game.record
    assert resumed.aids == {Aid.UNDO, Aid.EDITED}


def test_a_torn_last_line_costs_that_move_alone():
    autosaved = left_game()
    data, turns = autosaved.file.path.read_bytes(), autosaved.game.record.turns
    last_line = len(data.splitlines(keepends=True)[-1])
    for cut in range(1, last_line + 1):
        for padding in (b"", b"\0\0\0"):
            autosaved.file.path.write_bytes(data[:-cut] + padding)
            resumed = resume()
            assert resumed.game.record.turns == (turns if cut == 1 and not padding else turns[:-1])
            play(resumed, 2).close()
            assert on_disk(resumed).record == resumed.game.record


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_game_saved_again_by_an_editor_resumes(encoding):
    autosaved = left_game()
    text = "\n" + autosaved.file.path.read_text() + "\n"
    autosaved.file.path.write_text(text, encoding=encoding, newline="\r\n")
    resumed = play(resume(), 1)
    assert on_disk(resumed).record.turns[:-1] == autosaved.game.record.turns


def test_the_last_unfinished_game_is_resumed_by_board():
    small, wide = left_game("3x3", when=1000), left_game("4x3", when=2000)
    assert left_game("2x2", moves=100).game.is_over
    play(AutosavedGame.new(Board(3, 3)), 3).close(give_up=True)
    assert resume(Board(3, 3)).file.path == small.file.path
    assert resume().file.path == wide.file.path
    assert resume(Board(2, 2)) is None


def test_an_untouched_opening_leaves_no_file():
    AutosavedGame.new(Board(3, 3)).close()
    assert saved_game_paths() == []


def test_a_game_is_its_instances_own_until_that_is_killed():
    script = """
from tui2048.storage.autosave import *
autosaved = AutosavedGame.new(Board(3, 3), 1)
autosaved.play(autosaved.game.legal_moves[0]); autosaved.save()
print(autosaved.game.position, flush=True); input()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as other:
        position = other.stdout.readline().strip()
        assert resume() is None
        other.kill()
    assert str(resume().game.position) == position


def test_a_full_disk_is_reported_and_the_file_repaired_later(monkeypatch):
    autosaved = play(AutosavedGame.new(Board(3, 3), 1), 2)

    def tear(path, mode):
        with open(path, mode) as file:  # noqa: PTH123
            file.write(autosaved.file._text[file.tell() :][:3])
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", tear)
        assert play(autosaved, 3).file.problem == "No space left on device"
    assert play(autosaved, 1).file.problem is None
    assert on_disk(autosaved).record == autosaved.game.record


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("game 1", "game 4", "newer tui2048"),
        ("\nend", "\nfly away", "move 4: cannot read 'fly away'"),
        ("seed 7", "goal 100", "a goal on 3x3 is"),
        ("start ", "start 3,", "first position"),
        ("started 2", "started x", "when the game started"),
    ],
)
def test_a_file_that_cannot_be_resumed_is_reported_and_left_alone(home, old, new, message):
    path, text = home / "games" / "a.txt", FIXTURE.read_text().replace(old, new) + "mark hints\n"
    path.parent.mkdir(parents=True)
    path.write_text(text)
    warnings = []
    assert resume_game(None, warnings.append) is None
    assert message in warnings[0]
    assert path.read_text() == text


@pytest.mark.parametrize("fixture", [FIXTURE, FIXTURE_2], ids=["v1", "v2"])
@given(st.integers(0, 200), st.integers(0, 5), st.text(max_size=6))
def test_damage_gives_a_legal_game_or_an_input_error(fixture, at, length, junk):
    text = fixture.read_text()
    with contextlib.suppress(InputError):
        record = parse_saved_game(text[:at] + junk + text[at + length :]).record
        assert Game.from_record(record).record == record
