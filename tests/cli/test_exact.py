"""`--exact`, and what `db` does with the folders that it leaves."""

import io
import json
import sys

import pytest

import tui2048
from tests.games import played_game, save_game
from tests.plain_solver import plain_solver
from tui2048 import Board, InputError, Source

BOARD = Board(3, 2)
POSITION = "16,8,4/2,0,2"
TRUTH = plain_solver(BOARD).move_values


def test_eval_sweeps_builds_no_table_and_keeps_the_answer(run):
    answer = run(f"eval {POSITION} --exact --json").json
    assert answer["source"] == "exact"
    assert answer["moves"] == pytest.approx(TRUTH(tui2048.parse_position(POSITION)), abs=1e-4)
    assert run("db list --json").json["tables"] == []
    assert tui2048.open_table("3x2", build=False).probe(POSITION).values == answer["moves"]
    assert run(f"eval {POSITION} --exact --dry-run --json").json["sweeps"] == 0


def test_a_stored_exact_value_needs_no_sweep(run, tables):
    tables("3x2")
    assert run(f"eval {POSITION} --exact --json").json["source"] == "exact"
    assert run("db list --json").json["kept"] == []


def test_lines_share_a_sweep_for_each_board_and_keep_their_places(run, monkeypatch):
    lines = f"{POSITION}\nnonsense\n2,2/0,4\n32,8,4/2,0,2\n"
    monkeypatch.setattr(
        sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(lines.encode())))
    )
    status, out, err = run("eval - --exact --goal 64 --progress json")
    answers = [json.loads(line) for line in out.splitlines()]
    assert status == 2
    assert [answer.get("source") for answer in answers] == ["exact", None, None, "exact"]
    assert "a goal on 2x2" in answers[2]["error"]
    assert err.count('"stage": "compiling"') == 1


def test_analyze_gives_the_true_review(run):
    records = [played_game(BOARD, seed) for seed in (1, 2)]
    paths = [save_game(record, day) for day, record in enumerate(records, 1)]
    documents = run("analyze --exact --json", *paths).json
    assert run("db list --json").json["tables"] == []
    for record, document in zip(records, documents, strict=True):
        values = [(TRUTH(step.before), step.turn.move) for step in record.steps()]
        regret = sum(max(moves.values()) - moves[played] for moves, played in values)
        assert document["source"] == "exact"
        assert document["total_regret"] == pytest.approx(regret, abs=0.01)


def test_a_dry_run_forecasts_and_stores_nothing(run, home):
    forecast = run("eval 4,16,8,4/0,4,64,128/2,4,256,2 --exact --dry-run --json --threads 1").json
    assert forecast["expected_seconds"] > 3600
    assert 4e9 < forecast["expected_ram_bytes"] < 6e9
    assert not home.exists()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"eval {POSITION} --dry-run", "needs --exact"),
        (f"eval {POSITION} --exact --goal 256", "a goal on 3x2"),
        ("build-db --board 4x3 --exact --max-age 100", "--max-age gives bounds"),
        ("build-db --board 4x3 --exact --spawn worst", "only for random spawns"),
    ],
)
def test_what_cannot_be_exact_is_refused(run, line, cause):
    status, _, err = run(line)
    assert (status, cause in err) == (2, True), err


def test_db_lists_checks_and_removes_what_is_kept(run, home):
    run(f"eval {POSITION} --exact")
    names = ["3x2-answers", "3x2-patterns", "3x2-restarts"]
    assert [kept["name"] for kept in run("db list --json").json["kept"]] == names
    assert run("db verify").status == 0
    (home / "sweeps" / "3x2-answers" / "answers.npz").write_bytes(b"torn")
    assert "3x2-answers: FAILED" in run("db verify").out
    assert run("db remove 3x2-answers --json").json["removed"] == names[:1]
    assert run("db remove --board 3x2 --json").json["removed"] == names[1:]
    assert run("db list --json").json["kept"] == []


@pytest.mark.parametrize("flag", ["", "--exact"])
def test_damaged_answers_are_named_once_and_the_table_answers(run, home, tables, flag):
    tables("3x2")
    sound = run(f"eval {POSITION} {flag} --json").json
    (path := home / "sweeps" / "3x2-answers" / "answers.npz").parent.mkdir(parents=True)
    path.write_bytes(b"torn")
    outcome = run(f"eval {POSITION} {flag} --json")
    assert outcome.json == sound and outcome.err.count(f"tui2048: {path} is damaged") == 1
    assert path.read_bytes() == b"torn"


def test_a_sweep_sets_damaged_answers_aside(run, home):
    sound = run(f"eval {POSITION} --exact --json").json
    (path := home / "sweeps" / "3x2-answers" / "answers.npz").write_bytes(b"torn")
    assert run(f"eval {POSITION} --exact --json").json == sound
    assert path.with_suffix(".damaged").read_bytes() == b"torn" and run("db verify").status == 0


def test_answers_that_cannot_be_opened_are_passed_over(run, home, tables):
    tables("3x2")
    (home / "sweeps" / "3x2-answers" / "answers.npz").mkdir(parents=True)
    outcome = run(f"eval {POSITION} --json")
    assert outcome.json["source"] == "exact" and "answers.npz" in outcome.err


def test_a_half_removed_folder_can_be_removed(run, home):
    (leftover := home / "sweeps" / "3x2-restarts.deleted").mkdir(parents=True)
    assert run("db remove 3x2-restarts").status == 0
    assert not leftover.exists()


def test_moves_that_all_make_the_goal_need_no_sweep(run, home):
    answer = run("eval 1024,1024,2,4/2,4,8,16/4,8,16,32 --goal 2048 --exact --json").json
    assert (answer["moves"], answer["source"]) == ({"left": 1, "right": 1}, "exact")
    assert run("db list --json").json["kept"] == []


def test_the_api_solves_rows_of_tiles_and_files():
    rows, record = [[16, 8, 4], [2, 0, 2]], played_game(BOARD, seed=4)
    assert tui2048.solve_exactly(rows).probe(POSITION).source is Source.EXACT
    solved = tui2048.solve_exactly([rows, save_game(record)])
    assert len(solved.review(record).moves) == len(record.turns)
    with pytest.raises(TypeError, match="not dict"):
        tui2048.solve_exactly([{}])


def test_a_grid_on_standard_input_is_swept_for(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"16\t8\t4\n2\t\t2\n")))
    answer = run("eval - --exact").json
    assert (answer["position"], answer["source"]) == (POSITION, "exact")


def test_a_bad_line_is_named_before_the_sweep(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(f"{POSITION}\njunk\n".encode())))
    status, _, err = run("eval - --exact --dry-run")
    assert (status, "line 2 is left out of the sweep" in err) == (2, True)


def test_the_api_gives_no_bound_for_a_true_value(tables):
    tables(BOARD, budget=45_000)
    solved = tui2048.solve_exactly(POSITION)
    with solved, pytest.raises(tui2048.NoAdviceError, match="not asked for"):
        solved.new_game_value()


def test_the_api_solves_games_and_positions():
    record = played_game(BOARD, seed=3)
    with tui2048.solve_exactly([record, POSITION]) as solved:
        assert solved.review(record).source is Source.EXACT
        assert solved.probe(POSITION).source is Source.EXACT
        assert solved.new_game_value() == pytest.approx(480.258272, abs=1e-4)
        assert solved.get("64,32,16/2,0,2") is None
    with pytest.raises(InputError, match="one board"):
        tui2048.solve_exactly([POSITION, "2,2/0,4"])
