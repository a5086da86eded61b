import csv
import io
import json
import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from tests.formats.writers import rpl1_text, state_log, tablebase_rpl
from tests.games import FIXTURES, IMPORTS, played_game, sample, save_game
from tests.review.advisors import BOARD, exact
from tui2048.cli.analysis import _without_common_folder
from tui2048.formats.files import read_game
from tui2048.formats.games import parse_game
from tui2048.formats.positions import parse_position
from tui2048.game.record import Record, Turn
from tui2048.game.rules import Spawn
from tui2048.review.review import review_game
from tui2048.solver.rules.board import Board, Move

OWN_GAME = FIXTURES / "3x2.txt"


@pytest.fixture(autouse=True)
def table(tables):
    tables("3x2")


def test_json_agrees_with_the_plain_solver(run):
    status, out, err = run("analyze", OWN_GAME, "--json")
    report, truth = json.loads(out), review_game(read_game(str(OWN_GAME)), exact())
    assert (status, err) == (0, "")
    assert (report["board"], report["source"], report["score"]) == ("3x2", "exact", truth.score)
    for total in ("start_value", "total_regret", "total_luck"):
        assert report[total] == pytest.approx(getattr(truth, total), abs=0.05)
    for row, move in zip(report["moves"], truth.moves, strict=True):
        names = ("position", "played", "best", "grade", "source")
        assert [row[name] for name in names] == [str(getattr(move, name)) for name in names]
        assert (row["regret"], row["luck"]) == pytest.approx((move.regret, move.luck), abs=0.01)


def test_csv_has_the_same_moves_as_json(run):
    moves = json.loads(run("analyze", OWN_GAME, "--json")[1])["moves"]
    rows = list(csv.DictReader(io.StringIO(run("analyze", OWN_GAME, "--csv")[1])))
    assert rows == [{name: str(value) for name, value in move.items()} for move in moves]


def test_standard_input(run, monkeypatch):
    data = OWN_GAME.read_text().encode("utf-16")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert run("analyze", "-")[1].splitlines()[1:] == run("analyze", OWN_GAME)[1].splitlines()[1:]


def test_a_goal_or_a_named_table_gives_chances(run, tables):
    name = tables("3x2", goal=64).spec.name
    report = json.loads(run("analyze", OWN_GAME, "--goal", 64, "--json")[1])
    named = json.loads(run("analyze", OWN_GAME, "--table", name, "--json")[1])
    # The risks follow the hints, whose ties a named table cannot break by points.
    assert report | {"costliest": None} == named | {"costliest": None}
    assert (report["goal"], report["end_value"]) == (64, 1)
    assert report["start_value"] + report["total_luck"] - report["total_regret"] == pytest.approx(1)


def test_a_goal_that_no_table_knows_judges_nothing(run):
    start = parse_position("1024,1024,0,0/0,0,0,0/0,0,0,2")
    turns = (Turn(Move.LEFT, Spawn(3, 2)), Turn(Move.RIGHT, Spawn(0, 2)))
    path = save_game(Record(start, turns))
    report = run("analyze --goal 2048 --json", path).json
    assert (report["judged_moves"], sum(report["grades"].values())) == (0, 0)
    assert {report[name] for name in ("source", "best_share", "total_regret", "total_luck")} == {
        None
    }
    assert "build-db --board 4x3 --goal 2048" in run("analyze --goal 2048 --csv", path).err
    assert "No move was judged" in run("analyze --goal 2048", path).out


def test_a_bad_file_does_not_stop_a_batch(run, tmp_path):
    folder = tmp_path / "games"
    (folder / "older").mkdir(parents=True)
    for name in ("-a [1] é.dat", "older/c", ".hidden"):
        shutil.copy(OWN_GAME, folder / name)
    (folder / "b.vrs").write_text("3x3-1_¾ü0¾ûg¾ú", encoding="utf-8")
    status, out, err = run("analyze", folder, tmp_path / "missing", "--json")
    assert status == 2
    assert [os.path.relpath(game["file"], folder) for game in json.loads(out)] == [
        "-a [1] é.dat",
        f"older{os.sep}c",
    ]
    assert "b.vrs: move 1: the replay is cut off" in err and "missing: No such file" in err
    assert "mean of 2" in run("analyze", folder)[1]
    assert len(list(csv.DictReader(io.StringIO(run("analyze", folder, "--csv")[1])))) == 2


def test_a_batch_with_no_good_game_is_an_empty_list(run, tmp_path):
    (tmp_path / "empty").mkdir()
    status, out, err = run("analyze", tmp_path / "empty", "--json")
    assert (status, json.loads(out)) == (2, []) and "no files" in err


def test_a_table_that_cannot_answer_is_a_failure_but_not_bad_input(run, tables):
    name = tables("3x2", moves_only=True).spec.name
    status, out, err = run("analyze", OWN_GAME, "--table", name)
    assert (status, out) == (1, "") and "needs values" in err


def test_the_page_is_written_but_never_over_a_game(run, tmp_path):
    page, game = tmp_path / "page.html", shutil.copy(OWN_GAME, tmp_path)
    for files, title in [([game], "3x2.txt"), ([game, OWN_GAME], "2 games")]:
        assert run("analyze", *files, "--html", page)[0] == 0
        assert f"<h1>{title}</h1>" in page.read_text(encoding="utf-8")
        assert str(tmp_path) not in page.read_text(encoding="utf-8")
    assert run("analyze", "--html", game, OWN_GAME)[0] == 2
    assert read_game(game) == read_game(str(OWN_GAME))


def test_a_page_names_no_folder_though_the_paths_have_no_common_root(run, tmp_path, monkeypatch):
    """As on two drives of Windows."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(OWN_GAME, "mine.txt")
    assert run("analyze", "mine.txt", OWN_GAME, "--html", "page.html")[0] == 0
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert '"Game">mine.txt<' in page and '"Game">3x2.txt<' in page


def test_two_games_never_share_a_label(tmp_path):
    games = [("game.txt", None), (str(tmp_path / "game.txt"), None)]
    labels = [label for label, _ in _without_common_folder(games)]
    assert labels == ["game.txt", f"{tmp_path.anchor}…{os.sep}game.txt"]


def test_export_gives_the_last_game_as_text_or_as_a_new_file(run, tmp_path):
    save_game(played_game(BOARD, 1), day=1)
    last = read_game(str(save_game(played_game(BOARD, 2), day=2)))
    assert parse_game(run("export")[1]) == last
    original, output = FIXTURES / "3x3.vrs", tmp_path / "game.vrs"
    assert run("export", original, "--output", output)[0] == 0
    assert run("export", "--output", output)[0] == 2
    assert output.read_bytes()[12:] == original.read_bytes()[12:]  # After the starting tiles.
    assert read_game(str(output)) == read_game(str(original))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["analyze", OWN_GAME, "--goal", 100], "power of two"),
        (["analyze", OWN_GAME, "--table", "nothing"], "nothing"),
        (["analyze", OWN_GAME, "--html", FIXTURES], "is a folder"),
        (["analyze", OWN_GAME, "--html", FIXTURES / "no" / "page.html"], "no folder"),
        (["analyze", ""], "name cannot be empty"),
        (["export"], "no saved game"),
        (["export", OWN_GAME, "--output", FIXTURES / "no" / "game.vrs"], "no folder"),
        (["replay", FIXTURES / "nothing"], "nothing: "),
        (["replay", OWN_GAME, "--goal", 4096], "power of two"),
        (["replay", OWN_GAME], "needs a terminal"),
        (["drill", OWN_GAME, "--board", "3x3"], "no 3x3 game"),
        (["drill"], "needs a terminal"),
    ],
)
def test_bad_usage(run, arguments, cause):
    status, out, err = run(*arguments)
    assert (status, out) == (2, "") and cause in err


@pytest.mark.parametrize(
    ("name", "board", "totals", "worst"),
    [
        ("verse-3x3.vrs", "3x3", (5469.214, 216.478, 6723.263), (108, 42.5)),
        ("verse-2x4.vrs", "4x2", (2642.600, 305.396, 2890.796), (91, 52.797)),
    ],
)
def test_real_games(run, tables, name, board, totals, worst):
    path = sample(name)
    tables(board)
    report = json.loads(run("analyze", path, "--json")[1])
    found = (report["start_value"], report["total_regret"], report["total_luck"])
    assert found == pytest.approx(totals, abs=0.3)
    costliest = max(report["moves"], key=lambda move: move["regret"])
    assert (costliest["number"], costliest["regret"]) == pytest.approx(worst, abs=0.01)


def test_a_file_of_several_games_is_a_batch_and_each_can_be_named(run, tmp_path):
    games = [played_game(BOARD, seed) for seed in (1, 2)]
    path = tmp_path / "two games.txt"
    path.write_text("\n".join(map(rpl1_text, games)))
    reports = run("analyze --json", path.as_uri()).json
    assert [Path(report["file"]).name for report in reports] == [f"{path.name}#{n}" for n in (1, 2)]
    assert [len(report["moves"]) for report in reports] == [len(game.turns) for game in games]
    assert run("analyze --json", reports[1]["file"]).json["moves"] == reports[1]["moves"]
    assert list(map(parse_game, run("export", f'"{path}"').out.splitlines())) == games
    output = tmp_path / "one game.vrs"
    assert "holds one game, not 2" in run("export", path, "--output", output).err
    assert run("export", f"{path}#2", "--output", output.as_uri()).status == 0
    assert read_game(str(output)) == games[1]


def test_several_dropped_files_in_one_argument(run):
    assert len(run("analyze --json", f"{OWN_GAME.as_uri()}\n'{OWN_GAME}'").json) == 2


def test_each_stretch_is_reviewed_and_the_gap_is_named(run, tmp_path):
    game, path = read_game(str(OWN_GAME)), tmp_path / "gap.rpl"
    data = tablebase_rpl(game)
    path.write_bytes(data[: 25 * 5] + data[25 * 9 :])
    gap = re.compile(r"gap.rpl#2 follows a gap of \d to \d moves after the file's move 5\n")
    status, out, err = run("analyze", path)
    assert (status, err) == (0, "") and "gap.rpl#1\n" in out and gap.search(out)
    outcome, whole = run("analyze --json", path), run("analyze --json", OWN_GAME).json["moves"]
    regrets = [move["regret"] for report in outcome.json for move in report["moves"]]
    assert regrets == [move["regret"] for move in whole[:5] + whole[9:]]
    assert gap.search(outcome.err)


def test_replay_lists_what_is_more_than_one_game(run, monkeypatch):
    opened = []
    monkeypatch.setattr("tui2048.ui.app.run_app", lambda first, _: opened.append(first))
    run("replay", OWN_GAME.as_uri())
    run("replay", IMPORTS / "gap.rpl")
    run("replay --goal 1k", OWN_GAME, IMPORTS)
    assert opened[0].record == read_game(str(OWN_GAME))
    assert [len(game.read().turns) for game in opened[1].games] == [35, 39]
    assert (opened[2].names, opened[2].goal) == ([str(OWN_GAME), str(IMPORTS)], 1024)


def test_an_export_warns_of_each_game_with_unknown_moves(run, tmp_path):
    games, log = [played_game(Board(3, 3), seed) for seed in (1, 2)], tmp_path / "state.txt"
    log.write_text(state_log(*games))
    status, out, err = run("export", log)
    assert (status, err.count("\n")) == (0, 1)
    assert "state.txt#2: The export holds a guess for 2 unknown moves" in err
    for line, game in zip(out.splitlines(), games, strict=True):
        assert list(parse_game(line).positions()) == list(game.positions())[:-1]
