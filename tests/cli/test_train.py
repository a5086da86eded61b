import pytest

import tui2048.ui.app
from tests.games import FIXTURES, played_game, save_game
from tui2048.solver.rules.board import Board
from tui2048.training.plan import Difficulty, Plan
from tui2048.ui.navigation import OpenDrill, OpenPlayout

LIST = "# Hard ones\n```\n4,2,0/32,4,2/128,64,8  a note\n\n2 0 0\n4 8 0\n4 0 16\n"
LISTED = ["4,2,0/32,4,2/128,64,8", "2,0,0/4,8,0/4,0,16"]


@pytest.fixture
def opened(monkeypatch):
    """The requests that the app was started with."""
    requests = []
    monkeypatch.setattr(tui2048.ui.app, "run_app", lambda first, table: requests.append(first))
    return requests


def test_flags_make_the_plan(run, opened):
    assert (
        run("train --playout --board 4x3 --phase 1024 --worst-tiles --difficulty hard").status == 0
    )
    plan = Plan(Board(4, 3), None, 1024, Difficulty.HARD, True)
    assert opened[0].plan == plan and isinstance(opened[0].first, OpenPlayout)


def test_drill_leads_into_training_on_the_board_played_last(run, opened):
    save_game(played_game(Board(3, 2), 1))
    run("drill --goal 32")
    run("train --goal 512")
    assert [request.plan for request in opened] == [Plan(Board(3, 2), 32), Plan(Board(3, 3), 512)]
    assert isinstance(opened[0].first, OpenDrill) and opened[1].first is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_list_of_positions_is_drilled_beside_games(run, opened, tmp_path, encoding):
    (tmp_path / "list").write_text(LIST, encoding)
    assert run("train", tmp_path / "list", FIXTURES / "3x3.vrs") == (0, "", "")
    assert [str(card.position) for card in opened[0].first.cards] == LISTED
    assert len(opened[0].first.records) == 1


def test_bad_entries_are_named_and_the_rest_is_drilled(run, opened, tmp_path):
    (tmp_path / "list").write_text(LIST + "2,3/0,0\n2,4/4,2\n2,0/2,0\n")
    status, _, err = run("drill", tmp_path / "list")
    assert status == 2 and "line 8: 3 is not a tile" in err and "line 9: there is no choice" in err
    assert [str(card.position) for card in opened[0].first.cards] == LISTED
    assert "Only 3x3 is drilled" in opened[0].warnings[-1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("train --phase 100", "64, 128, 256, 512, 1024; not 100"),
        ("train --goal 256 --phase 512", "64, 128, 256; not 512"),
        ("train --puzzles some-file", "files are for the drill"),
        ("train no-such-file", "no-such-file"),
    ],
)
def test_bad_usage(run, line, cause):
    status, _, err = run(line)
    assert status == 2 and cause in err
