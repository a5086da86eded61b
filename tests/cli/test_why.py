"""Explanations in `eval`, in `analyze` and in the API."""

import html
import io
import json
import sys

import pytest
from pytest import approx

import tui2048
from tests.games import played_game, save_game
from tests.review.advisors import BOARD, exact
from tests.review.why.plain import Plain
from tui2048.db.tables.layout import VALUES
from tui2048.review.review import review_game
from tui2048.solver.advice.advisor import open_advisor

POSITION = "64,8,2/8,0,2"
SENTENCE = (
    "Left stakes the game on the tile that lands at the bottom right, and splits the 2s that were "
    "ready to merge. After left, a 4 at the bottom right (10%) ends the game."
)


def check_interface(answer):
    advisor = open_advisor(BOARD, answer["goal"])
    plain, position = Plain(advisor), tui2048.parse_position(answer["position"])
    assert answer["why"].keys() == answer["moves"].keys()
    for move, why in answer["why"].items():
        mean = sum(spawn["chance"] * spawn["value"] for spawn in why["spawns"])
        assert why["points"] + mean == approx(answer["moves"][move], rel=1e-3, abs=1e-6)
        afterstate = plain.play(position, tui2048.Move(move))[0]
        empty = [cell for cell, tile in enumerate(afterstate.tiles) if not tile]
        spawns = [(spawn["cell"], spawn["tile"], spawn["source"]) for spawn in why["spawns"]]
        assert spawns == [(cell, tile, "exact") for cell in empty for tile in (2, 4)]
        assert why["risk"] == approx([plain.risk(afterstate, moves) for moves in range(11)])
        assert why["risk_sources"] == ["exact"] * 11
        assert bool(why["sentences"]) == (move != answer["best"])


@pytest.mark.parametrize("goal", ["", "--goal 64"])
def test_json(run, tables, goal):
    tables(BOARD, goal=64 if goal else None)
    check_interface(run(f"eval 32,16,2/8,0,2 --why --json {goal}").json)
    assert "why" not in run(f"eval 32,16,2/8,0,2 --json {goal}").json


def test_exact_follows_the_hints_with_no_table(run):
    check_interface(run("eval 32,16,2/8,0,2 --why --exact --json").json)
    assert run("db list --json").json["tables"] == []


def test_exact_where_every_move_makes_the_goal(run):
    answer = run("eval 8,8,2/8,8,4 --goal 16 --why --exact --json").json
    assert answer["moves"] == dict.fromkeys(["left", "right", "up", "down"], 1)
    assert answer["why"].keys() == answer["moves"].keys()


def test_a_damaged_table_for_the_next_tile_matters_only_if_it_is_asked_for(run, tables, home):
    tables(BOARD)
    folder = home / "tables" / "3x2-goal64"
    assert run("build-db --board 3x2 --goal 64").status == 0
    (folder / VALUES).write_bytes(b"")
    assert run("eval 32,16,2/8,0,2 --why").status == 0
    assert run("eval 32,16,2/8,0,2 --why --next-tile").status == 1


def test_a_list(run, tables, monkeypatch):
    tables(BOARD)
    lines = f"{POSITION}\nnonsense\n2,4,8/4,8,16\n".encode()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(lines))))
    living, bad, dead = map(json.loads, run("eval - --why").out.splitlines())
    assert living["why"]["left"]["sentences"][0] == SENTENCE
    assert [fact["name"] for fact in living["why"]["left"]["facts"]] == ["dead_end", "pair_split"]
    assert living["why"]["down"]["facts"] == []
    assert bad["line"] == 2 and dead["why"] == {}


def test_text_and_the_next_tile(run, tables):
    tables(BOARD)
    text = run(f"eval {POSITION} --why").out
    assert SENTENCE in " ".join(text.split()) and "game over" in text and "Chance of" not in text
    assert max(map(len, text.splitlines())) < 80
    why = run("eval 32,16,2/8,0,2 --why --next-tile --json").json["why"]
    chances = {move: fields["next_tile_chance"] for move, fields in why.items()}
    assert chances == run("eval 32,16,2/8,0,2 --goal 64 --json").json["moves"]
    assert "Chance of 64" in run("eval 32,16,2/8,0,2 --why").out


def test_options_that_make_no_sense_are_refused(run, tmp_path):
    assert "needs --why" in run(f"eval {POSITION} --next-tile").err
    assert "add --json" in run("analyze --why", tmp_path).err


@pytest.mark.parametrize("sweep", ["", "--exact"])
def test_analyze_explains_the_costliest_moves(run, tables, tmp_path, sweep):
    if not sweep:
        tables(BOARD)
    record = played_game(BOARD, 2, exact(), sloppiness=0.15)
    file, page = save_game(record), tmp_path / "page.html"
    costliest = run(f"analyze --json {sweep}", file).json["costliest"]
    worst = review_game(record, exact()).worst_moves(6)
    assert [entry["number"] for entry in costliest] == [move.number for move in worst]
    text = " ".join(run(f"analyze {sweep} --html", page, file).out.split())
    for entry, move in zip(costliest, worst, strict=True):
        why = entry["why"][move.played]
        assert len(entry["why"]) == 2 and set(why["risk_sources"]) == {"exact"}
        said = " ".join(why["sentences"])
        assert said and said in text and said in html.unescape(page.read_text(encoding="utf-8"))


def test_a_batch_is_explained_only_on_request(run, tables):
    tables(BOARD)
    file = save_game(played_game(BOARD, 2, exact(), sloppiness=0.15))
    assert "costliest" not in run("analyze --json", file.parent).json[0]
    assert run("analyze --json --why", file.parent).json == [run("analyze --json", file).json]


def test_the_api(tables):
    tables(BOARD)
    tables(BOARD, goal=64)
    table, tile_table = tui2048.open_table("3x2"), tui2048.open_table("3x2", goal=64)
    left = table.explain(POSITION, tile_table)["left"]
    assert isinstance(left, tui2048.MoveExplanation) and left.sentences[0] == SENTENCE
    assert (left.cause, left.next_tile, left.next_tile_chance) == ("line", 64, 1.0)
    assert [(step.cell, step.tile, step.reply) for step in left.line] == [(5, 4, None)]
    with pytest.raises(tui2048.InputError, match="for a goal"):
        table.explain(POSITION, table)
