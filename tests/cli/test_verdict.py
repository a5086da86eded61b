import csv
import dataclasses
import io

import pytest

from tests.games import played_game, save_game
from tests.review.advisors import BOARD, exact
from tui2048.review.review import review_game
from tui2048.review.verdict import wording
from tui2048.review.verdict.verdict import Verdict

GAMES = [played_game(BOARD, seed, exact(), sloppiness=0.15) for seed in (2, 3, 4)]
GAMES[0] = dataclasses.replace(GAMES[0], times_ms=(100, 200, 5000))
VERDICTS = [review_game(game, exact()).verdict for game in GAMES]


@pytest.fixture
def paths(tables):
    tables("3x2")
    return [save_game(game, day) for day, game in enumerate(GAMES, 1)]


def assert_same(fields, verdict):
    level = verdict.level
    names = "skill", "accuracy", "level", "level_low", "level_high"
    figures = verdict.skill, verdict.accuracy, level.mean_score, level.low, level.high
    for name, figure in zip(names, figures, strict=True):
        assert float(fields[name]) == pytest.approx(figure.number, rel=0.001)
    assert int(fields["longest_run"]) == verdict.longest_run
    assert (fields["band"], int(fields["weakest_phase"])) == (level.band, verdict.weakest_phase)


def csv_rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_one_game_in_every_form(run, paths, tmp_path):
    report = run("analyze", paths[0], "--json").json
    assert_same(report, VERDICTS[0])
    assert [(pace["from_ms"], pace["moves"]) for pace in report["by_pace"]] == [(0, 2), (3000, 1)]
    assert sum(each["regret"] for each in report["by_phase"]) == pytest.approx(
        report["total_regret"]
    )
    assert_same(csv_rows(run("analyze", *paths, "--csv")[1])[0], VERDICTS[0])
    text = run("analyze", paths[0], "--html", tmp_path / "page.html")[1]
    for shown in (text, (tmp_path / "page.html").read_text(encoding="utf-8")):
        for words in (*wording.verdict_lines(VERDICTS[0]), "under 0.3 s"):
            assert words in " ".join(shown.split())


def test_several_games_together_in_every_form(run, paths, tmp_path):
    whole = Verdict.combined(VERDICTS)
    (document,) = run("analyze", *paths, "--verdict", "--json").json
    (row,) = csv_rows(run("analyze", *paths, "--verdict", "--csv")[1])
    assert_same(document, whole)
    assert_same(row, whole)
    assert (document["games"], document["source"], row["board"]) == (3, "exact", "3x2")
    alone = run("analyze", *paths, "--verdict")[1]
    assert alone.strip() in run("analyze", *paths, "--html", tmp_path / "page.html")[1]
    for shown in (alone, (tmp_path / "page.html").read_text(encoding="utf-8")):
        for words in ("3 judged games of 3x2", *wording.verdict_lines(whole), "from 32 to 64"):
            assert words in " ".join(shown.split())


def test_each_goal_has_its_own_verdict(run, paths, tables):
    tables("3x2", goal=64)
    for_goal = save_game(dataclasses.replace(GAMES[1], goal=64), day=9)
    points, goal = run("analyze", *paths, for_goal, "--verdict", "--json").json
    assert (points["games"], goal["games"], goal["goal"], goal["level"]) == (3, 1, 64, None)


def test_verdict_alone_writes_no_page(run, paths, tmp_path):
    status, _, error = run("analyze", paths[0], "--verdict", "--html", tmp_path / "page.html")
    assert (status, "--html" in error) == (2, True)
