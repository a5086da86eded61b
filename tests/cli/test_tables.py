import csv
import json

import pytest

from tui2048.db.tables.store import Slot


def test_build_reports_and_does_not_build_twice(run):
    first = run("build-db --board 2x3 --json")
    assert "finding positions" in first.err
    assert "\r" not in first.err
    table = first.json
    assert (table["board"], table["source"], table["states"]) == ("3x2", "exact", 21_752)
    assert table["bytes"] == sum(path.stat().st_size for path in Slot("3x2").complete().iterdir())
    assert 0 < table["move_table_bytes"] < table["bytes"]
    again = run("build-db --board 3x2 --json")
    assert (again.err, again.json["built"], again.json["value"]) == ("", False, table["value"])
    assert run("build-db --board 3x2 --force --json").json["built"]


def test_progress_for_programs(run):
    lines = run("build-db --board 3x2 --progress json").err.splitlines()
    stages = [json.loads(line)["stage"] for line in lines]
    assert list(dict.fromkeys(stages)) == ["compiling", "forward", "backward"]


def test_a_dry_run_writes_nothing(run, home):
    cost = run("build-db --board 4x3 --full --dry-run --json").json
    assert cost["expected_afterstates"] == pytest.approx(739_648_886_170, rel=0.1)
    assert run("build-db --dry-run --json").json["expected_disk_bytes"] == pytest.approx(
        107e6, rel=0.1
    )
    assert not (home / "tables").exists()


def test_the_optimal_table_is_forecast_at_its_measured_size(run):
    cost = run("build-db --board 4x3 --exact --budget 5GB --dry-run --json").json
    assert cost["expected_afterstates"] == pytest.approx(3_201_556_077, rel=0.1)


def test_an_endgame_that_locks_up_is_forecast_as_small(run):
    cost = run("build-db --from 8192,4096,2048,1024/64,128,256,512/2,0,0,2 --dry-run --json").json
    assert (cost["expected_afterstates"], cost["fits"]) == (1062, True)


def test_a_build_that_cannot_fit_says_so_first(run, home, monkeypatch):
    monkeypatch.setattr("shutil.disk_usage", lambda _: type("Usage", (), {"free": 10**9}))
    outcome = run("build-db --board 4x3 --full")
    assert outcome.status == 1
    assert all(words in outcome.err for words in ("TB of disk", "there is 1.0 GB", "--budget"))
    assert not (home / "tables").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--board 4x4", "no 4x4 board"),
        ("--board 3x3 --from 2,2/0,0", "is a 2x2 position"),
        ("--from 16,2/0,0 --goal 16", "already reached"),
        ("--from 16,2/0,0 --max-age 8", "before the first age"),
        ("--precision 33", "at most 32"),
        ("--goal 64 --precision 4", "at least 8 bits"),
        ("--threads 0", "at least 1"),
        ("--budget lots", "not a size"),
        ("--budget 0", "budget"),
        ("--board 4x3 --moves-only", "cannot be moves-only"),
        ("--full --budget 1GB", "not allowed with"),
    ],
)
def test_bad_options(run, arguments, cause):
    outcome = run(f"build-db {arguments}")
    assert outcome.status == 2
    assert cause in outcome.err


def test_list_verify_and_remove(run, tables):
    assert run("db list --json").json == {"tables": [], "kept": []}
    tables("2x2"), tables("3x2"), tables("3x2", goal=32)
    Slot("4x2").partial.mkdir()
    listed = {table["name"]: table["state"] for table in run("db list --json").json["tables"]}
    assert listed == dict.fromkeys(["2x2", "3x2", "3x2-goal32"], "complete") | {"4x2": "unfinished"}
    assert run("db verify --board 3x2").out == "3x2: sound\n3x2-goal32: sound\n"

    (Slot("3x2").complete() / "moves.bin").write_bytes(b"")
    assert "unreadable" in run("db list 3x2").out
    failed = run("db verify --board 3x2")
    assert (failed.status, failed.out) == (1, "3x2: FAILED\n3x2-goal32: sound\n")

    assert run("db remove").status == run("db remove ..").status == 2
    assert run("db remove --board 3x2 --json").json == {"removed": ["3x2", "3x2-goal32"]}
    assert run("db remove 4x2").status == 0
    assert [table["name"] for table in run("db list --json").json["tables"]] == ["2x2"]


def test_a_table_that_is_being_built_is_not_removed(run, tables):
    tables("2x2")
    with Slot("2x2").locked(lambda: None):
        outcome = run("db remove 2x2")
    assert (outcome.status, "being built" in outcome.err) == (1, True)
    assert Slot("2x2").complete()


def test_stats_as_plots_csv_and_json(run):
    ages = run("db stats --board 3x2 --json").json["ages"]
    rows = list(csv.DictReader(run("db stats 3x2 --csv").out.splitlines()))
    assert [int(row["states"]) for row in rows] == [age["states"] for age in ages]
    assert sum(age["afterstates"] for age in ages) == 14_883
    assert len({age["keys_sha256"] for age in ages if age["afterstates"]}) > 100
    assert (ages[-1]["afterstates"], ages[-1]["best_value"]) == (0, None)
    assert run("db stats --board 3x2").out.count("└") == 7


def test_count_keeps_no_table(run, home):
    counted = run("db count --board 3x2 --json").json
    assert (counted["states"], counted["afterstates"]) == (21_752, 14_883)
    assert all(age["key_bits"] > 0 for age in counted["ages"] if age["afterstates"])
    assert not (home / "tables").exists()
    assert run("db count --board 4x3").status == 2


def test_a_budget_far_above_the_whole_table_fits(run):
    assert run("build-db --board 3x2 --budget 1000TB --json").json["states"] == 21_752


def test_what_a_crash_left_behind_is_cleared(run, tables, home):
    folder = tables("2x2").folder
    for leftover in ("2x2.replaced", "2x2.partial", "3x2.deleted"):
        (folder.parent / leftover).mkdir()
        (folder.parent / leftover / "checkpoint.npz.new").touch()
    assert run("build-db --board 2x2 --force").status == run("db remove 3x2").status == 0
    assert [path.name for path in folder.parent.glob("[0-9]*")] == ["2x2"]
    assert not list(folder.glob("checkpoint*"))
