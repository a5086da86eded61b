import io
import json
import os
import sys

import pytest

from tui2048.formats.grids import is_grid_line
from tui2048.formats.position_list import PositionList
from tui2048.formats.positions import parse_position
from tui2048.solver.advice.advice import NoAdviceError
from tui2048.solver.advice.advisor import open_advisor
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.spec import SpawnRule


def test_it_builds_a_quick_table_with_progress_on_standard_error(run):
    outcome = run("eval 2,0,0/0,0,2 --json")
    assert "building 3x2" in outcome.err
    answer = outcome.json
    assert (answer["board"], answer["position"], answer["source"]) == (
        "3x2",
        "2,0,0/0,0,2",
        "exact",
    )
    assert answer["value"] == answer["moves"][answer["best"]] == pytest.approx(480.986, abs=0.005)
    assert sorted(answer["best_moves"]) == ["down", "left", "right", "up"]


def test_text(run, tables):
    tables("3x3")
    lines = run("eval 4 2 . / 32 4 2 / 128 64 8").out.splitlines()
    assert [line.split() for line in lines[-2:]] == [
        ["right", "4,239.9", "best"],
        ["up", "4,197.4", "−42.5"],
    ]


def test_a_dead_position(run):
    answer = run("eval 2,4/4,2 --json").json
    assert (answer["best"], answer["value"], answer["moves"]) == (None, 0, {})


def test_a_goal_that_is_there_already(run):
    assert run("eval 32,0,0/0,0,0 --goal 16 --json").json["moves"] == {"right": 1, "down": 1}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("0,0,0/0,0,0/0,0,0", "empty"),
        ("1024,1024,0/0,0,0/0,0,0", "add up to 2048"),
        ("3,0/0,2", "3 is not a tile"),
        ("2,2/0,0 --goal 100", "power of two"),
        ("2,2/0,0 --goal 64", "from 8 to 32"),
        ("2,2/0,0 --table nope", "no table named 'nope'"),
    ],
)
def test_bad_input(run, arguments, cause):
    outcome = run(f"eval {arguments}")
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16", "utf-16-be"])
def test_lines_in_and_json_lines_out(run, monkeypatch, encoding):
    data = "2,2/0,0\r\n\r\nnonsense!\r\n2,0,0/0,0,2\r\n".encode(encoding)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    outcome = run("eval -")
    first, bad, last = map(json.loads, outcome.out.splitlines())
    assert (outcome.status, first["board"], bad["line"], last["board"]) == (2, "2x2", 3, "3x2")


def answers(run, monkeypatch, text, flags=""):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    lines = map(json.loads, run(f"eval - {flags}").out.splitlines())
    return [line.get("position") or line["line"] for line in lines]


@pytest.mark.parametrize(
    "grid",
    [
        "4 2 0\n8 0 0\n\n",
        "4\t2\t\n8\t\t\n\n",
        "4;2;0\n8;0;0\n\n",
        "array([[4, 2, 0],\n       [8, 0, 0]], dtype=uint16)\n",
        "[[4.000000e+00 2. 0.]\n [8. 0. 0.]]\n",
        "+---+---+---+\n| 4 | 2 |   |\n+---+---+---+\n| 8 |   |   |\n+---+---+---+\n\n",
        "┌───────┐  Move 3: good\n│ 4 2 · │  left 1,204.5\n│ 8 · · │\n└───────┘\n",
    ],
)
def test_grids_among_lines(run, monkeypatch, tables, grid):
    tables("3x2")
    text = f"{grid}{grid}2,2/0,0\n{grid.rstrip(chr(10))}\n2 2;0 4\n[[2,0],[0,4]]\n4 2\n2 0"
    tables("2x2")
    wide = "4,2,0/8,0,0"
    expected = [wide, wide, "2,2/0,0", wide, "2,2/0,4", "2,0/0,4", "4,2/2,0"]
    assert answers(run, monkeypatch, text) == expected


@pytest.mark.parametrize("line", ["2,2 0,4", "2, 2 ., 4", "2 2|0 4", "2,2;0,4"])
def test_a_line_with_two_rows_is_no_row_of_a_grid(run, monkeypatch, tables, line):
    tables("2x2")
    assert answers(run, monkeypatch, f"{line}\n{line}\n") == ["2,2/0,4"] * 2


@pytest.mark.parametrize("line", ["2 . . . . . . . 2", "2,.,.,.,4,.,.,.,2", "2 - - - 4 - - - 2"])
def test_a_position_on_one_line_is_no_row_however_few_its_tiles(line):
    assert not is_grid_line(line)


def test_a_row_with_blank_cells_is_one_row():
    assert all(map(is_grid_line, ["4,,2,8", "| 4 |   | 2 | 8 |", "4\t\t2\t8", "4, 2,8"]))


def test_every_bad_line_is_answered(run, monkeypatch):
    assert answers(run, monkeypatch, "\n2,2,2\n3\nnonsense\n") == [2, 3, 4]


def test_a_trainers_list(run, monkeypatch, tables):
    tables("3x3")
    first, second = "0,0,2/0,0,0/8,4,2", "0,0,2/0,0,0/1024,4,2"
    assert answers(run, monkeypatch, "321000001 note\r\n:21000001\r\n") == [first, second]
    assert answers(run, monkeypatch, "321000001\n:21000001") == [first, second]
    assert answers(run, monkeypatch, "321000001\n", "--trainer") == [first]


@pytest.mark.parametrize(
    ("sent", "patience"),
    [("2,2/0,0\n", None), ("2 2\n0 0\n\n", None), ("2 2\n0 0\n", 0.01), ("2,2,2\n", 0.01)],
)
def test_a_program_that_waits_for_its_answer_gets_it(sent, patience):
    reading, writing = os.pipe()
    with open(reading, "rb", buffering=0) as pipe:  # noqa: PTH123
        entries = iter(PositionList(pipe.read, patience))
        for _ in range(2):
            os.write(writing, sent.encode())
            assert next(entries).text == sent.strip()
        os.close(writing)
        assert not list(entries)


def test_variants_answer_only_when_named(run, tables):
    tables("3x2", spawn=SpawnRule.BEST)
    tables("3x2", max_age=20)
    assert run("eval 2,0,0/0,0,2 --json").json["value"] == pytest.approx(480.986, abs=0.005)
    assert run("eval 2,0,0/0,0,2 --json --table 3x2-best").json["value"] > 520
    horizon = run("eval 2,0,0/0,0,2 --json --table 3x2-age20").json
    assert (horizon["source"], horizon["value"] < 50) == ("bound", True)
    assert run("eval 2,2/0,0 --table 3x2-best").status == 2


def test_an_endgame_table_is_found_for_what_it_holds(run, tables):
    tables("4x3", start=parse_position("8192,4096,2048,1024/64,128,256,512/2,0,0,2"))
    answer = run("eval 4,2,0,0/64,128,256,512/8192,4096,2048,1024 --json").json
    assert answer["source"] == "exact"


def test_a_position_outside_every_goal_table_says_what_to_build(run):
    outcome = run("eval 2,2,0,0/0,0,0,0/0,0,0,0 --goal 4096")
    assert outcome.status == 1
    assert "tui2048 build-db --board 4x3 --goal 4096" in outcome.err


def test_a_moves_only_table_serves_games_from_a_normal_start(run, tables):
    tables("3x2", moves_only=True)
    opening, later = parse_position("2,0,0/0,0,2"), parse_position("16,4,2/2,2,0")
    advice = open_advisor(Board(3, 2)).advise(later, origin=opening)
    assert not advice.has_values
    with pytest.raises(NoAdviceError, match="normal start"):
        open_advisor(Board(3, 2)).advise(later, origin=later)
    assert "normal start" in run(f"eval {later} --table 3x2-moves").err
    assert advice.best in run(f"eval {later} --json").json["best_moves"]


def test_damage_is_an_error_that_names_the_file_and_the_cure(run, tables):
    path = tables("2x2").folder / "keys.bin"
    data = path.read_bytes()
    path.write_bytes(data[:16] + bytes(8) + data[24:])
    outcome = run("eval 2,2/0,0 --json")
    assert (outcome.status, outcome.out) == (1, "")
    assert str(path) in outcome.err
    assert "db remove 2x2" in outcome.err


DAMAGE = {
    "header": ("keys.bin", lambda data: bytes(8) + data[8:]),
    "shards": ("keys.bin", lambda data: data[:16] + bytes(8) + data[24:]),
    "length": ("values.bin", lambda data: data[:-8]),
    "manifest": ("manifest.json", lambda data: data[:-9]),
}


def damage(table, kind):
    name, change = DAMAGE[kind]
    path = table.folder / name
    path.write_bytes(change(path.read_bytes()))
    return f"{path} is damaged"


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_table_is_passed_over_only_if_another_serves(run, tables, kind):
    fine, coarse = tables("2x2"), tables("2x2", precision=2)
    complaint = damage(fine, kind)
    outcome = run("eval 2,2/0,0 --json")
    assert (outcome.json["precision"], outcome.err.count(complaint)) == (0.25, 1)
    assert run("eval 2,2/0,0 --table 2x2").status == 1
    damage(coarse, kind)
    outcome = run("eval 2,2/0,0")
    assert outcome.status == 1 and "is damaged" in outcome.err


@pytest.mark.parametrize("kind", DAMAGE)
def test_the_estimator_answers_in_place_of_a_damaged_table(run, tables, kind):
    complaint = damage(tables("4x3", budget=8_000_000), kind)
    outcome = run("eval 2,2,0,0/0,0,0,0/0,0,0,0 --json")
    assert outcome.json["source"] == "estimate" and complaint in outcome.err


def test_a_goal_that_is_there_needs_no_table(run):
    answer = run("eval 512,2,0,0/0,0,0,0/0,0,0,0 --goal 512 --json").json
    assert (answer["moves"], answer["source"]) == ({"right": 1, "down": 1}, "exact")


def test_a_coarse_table_says_so_and_does_not_stand_in_for_a_fine_one(run, tables):
    tables("3x2", precision=0)
    assert "exact, to within 0.5" in run("eval 2,0,0/0,0,2 --table 3x2-p0").out
    assert run("eval 2,0,0/0,0,2 --json").json["precision"] == 2**-8


def test_damage_to_a_variant_stays_its_own(run, tables):
    (tables("3x2", max_age=20).folder / "values.bin").write_bytes(b"")
    assert run("eval 2,0,0/0,0,2 --json").json["source"] == "exact"


def test_a_goal_of_two_tiles_is_named_by_them_and_given_as_their_sum(run):
    named, summed = (run(f"eval 64,16,16/4,2,0 --json --goal {goal}") for goal in ("64+32", 96))
    assert named.json == summed.json
    assert named.json["goal"] == 96
    assert named.json["value"] == 1
    assert "chance of making 64+32" in run("eval 64,16,8/4,2,0 --goal 96").out
