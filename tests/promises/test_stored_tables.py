"""The second promise: each kind of table that a release stored still opens and answers."""

import json
import shutil

import pytest

import tui2048
from tests.conftest import ROOT
from tests.promises.answers import answer, new_game_and_contents

TABLES = sorted((ROOT / "tests" / "fixtures").glob("release-*/tables/*"))


@pytest.fixture(params=TABLES, ids=lambda path: f"{path.parents[1].name}/{path.name}")
def stored(request, home):
    """A release's table, of which the test's home has a copy."""
    shutil.copytree(request.param, home / "tables" / request.param.name)
    return request.param


def test_it_is_listed_as_it_was_built_and_verifies(stored, run):
    about = json.loads((stored / "manifest.json").read_text("utf-8"))["about"]
    (listed,) = run("db list --json").json["tables"]
    assert (listed["name"], listed["state"]) == (stored.name, "complete")
    assert {name: listed[name] for name in about["spec"]} == about["spec"]
    assert listed["value"] == pytest.approx(about["value"])
    assert run("db verify").out == f"{stored.name}: sound\n"
    ages = run("db stats --json", stored.name).json["ages"]
    assert sum(age["states"] for age in ages) == about["states"]


def test_it_gives_the_recorded_answers(stored):
    lines = (stored.parents[1] / f"{stored.name}.jsonl").read_text("utf-8").splitlines()
    whole, *asked = map(json.loads, lines)
    with tui2048.open_table(name=stored.name) as table:
        value, contents = new_game_and_contents(table)
        assert contents == whole["contents"]
        # On 4x3 that value is the estimator's, and a later one may be better.
        assert value == pytest.approx(whole["value"], rel=1e-3 if table.board.cells == 12 else 1e-9)
        for question in asked:
            expected = question["answer"]
            if expected:
                expected["values"] = pytest.approx(expected["values"])
            assert answer(table, question["position"], question["origin"]) == expected, question
