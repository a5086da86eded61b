import dataclasses
import re
from html.parser import HTMLParser

import pytest

from tests.games import played_game
from tests.review.advisors import BOARD, exact, labelled, only_ages
from tui2048.formats.positions import parse_position
from tui2048.game.record import Record
from tui2048.review.reports import data_report, html_report, text_report, wording
from tui2048.review.review import review_game
from tui2048.solver.tables.source import Source
from tui2048.storage.summary_json import summary_from_json, summary_to_json

GAME = played_game(BOARD, 2, exact(), sloppiness=0.15)
REVIEW = review_game(GAME, exact())
NASTY_NAME = "=<img src=x>\x1b[31m[b]&.vrs"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        if self.tags[-1:] not in (["style"], ["script"]):
            self.text += f" {data}"


def every_report(review, name="game"):
    games = [(name, review.summary)]
    return [
        text_report.game_report(name, review),
        text_report.batch_report(games),
        Page(html_report.game_page(name, review)).text,
        Page(html_report.batch_page(games)).text,
    ]


def test_the_text_draws_the_worst_move_with_what_was_better():
    (worst,) = REVIEW.worst_moves(1)
    report = text_report.game_report("game", REVIEW)
    card = report.split("Costliest moves\n\n")[1].split("\n\n")[0]
    assert f"Move {worst.number}: {worst.grade}, regret {worst.regret:.1f}" in card
    assert re.search(f"{worst.best} .* best", card) and re.search(f"{worst.played} .* played", card)
    drawn = " ".join(re.findall("│(.*)│", card)).split()
    assert drawn == [str(tile or "·") for tile in worst.position.tiles]
    assert max(map(len, report.splitlines())) < 80


@pytest.mark.parametrize("source", [Source.BOUND, Source.ESTIMATE])
def test_no_inexact_figure_goes_unmarked(source):
    for report in every_report(review_game(GAME, labelled(source))):
        figures = re.findall(r"(\S?)[+−]?\b[0-9,]+\.[0-9]+\b(?!%)", report)
        assert figures and set(figures) <= {"≈", "≥"}
        assert source in report and "exact" not in report.replace("--exact", "")
        assert not re.search("(regret|Regret|Luck) +≥", report)


def test_exact_figures_are_plain():
    for report in every_report(REVIEW):
        assert f"{REVIEW.total_regret:.1f}" in report
    # A level is an estimate, whatever the values.
    assert not set("≈≥") & set(report.replace("a mean score of ≈", ""))


def test_a_file_name_stays_text():
    for report in every_report(REVIEW, NASTY_NAME):
        assert r"=<img src=x>\x1b[31m[b]&.vrs" in report
    assert data_report.game_row(NASTY_NAME, REVIEW.summary)["file"].startswith("'=")


def test_the_page_needs_nothing_else():
    html = html_report.game_page("game", REVIEW)
    page = Page(html)
    assert not {"src", "href"} & page.attributes
    assert not re.search(r"https?:|url\(|@import", html)
    assert page.tags.count("article") == len(REVIEW.worst_moves(6))
    mistakes = sum(move.is_mistake for move in REVIEW.moves)
    assert html.split('id="chart"')[1].split("</svg>")[0].count("<title>Move") == mistakes > 0


@pytest.mark.parametrize("goal", [None, 8, 128])
@pytest.mark.parametrize("moves", [0, 1, 20])
def test_short_games_and_flat_charts(goal, moves):
    review = review_game(Record(GAME.start, GAME.turns[:moves]), exact(goal))
    for report in every_report(review):
        assert "unfinished" in report


def test_moves_without_values_are_owned_up_to():
    review = review_game(GAME, only_ages(range(20, 40)))
    for report in every_report(review):
        assert f"leave out {len(GAME.turns) - len(review.moves)} moves" in report
    document = data_report.game_document("game", review)
    assert len(document["moves"]) == len(GAME.turns)
    assert document["start_value"] is document["moves"][0]["regret"] is None


def test_a_report_that_judged_nothing_says_so():
    steps = list(GAME.steps())
    review = review_game(Record(steps[-2].before, GAME.turns[-2:]), exact(8))
    for report in every_report(review):
        assert "No move was judged" in report and "not judged" in report
        assert "exact" not in report and not re.search(r"\b0\.0+%|100\.0%", report)
    row = data_report.game_row("game", review.summary)
    assert (row["judged_moves"], row["source"], row["total_regret"]) == (0, None, None)


def test_a_game_that_was_not_judged_stays_out_of_the_means():
    judged = review_game(GAME, exact(64)).summary
    unjudged = review_game(Record(REVIEW.moves[-1].position, GAME.turns[-1:]), exact(64)).summary
    _, first, _, means = wording.batch_table([("a", judged), ("b", unjudged)])
    assert unjudged.is_unjudged and means[4:] == first[4:]


def test_the_board_that_a_report_draws_can_be_pasted_back():
    card = text_report.game_report("game", REVIEW).split("Costliest moves\n\n")[1].split("\n\n")[0]
    assert parse_position(card) == REVIEW.worst_moves(1)[0].position


def test_an_unknown_move_is_said_to_be_so_and_is_not_judged():
    worst = REVIEW.worst_moves(1)[0]
    review = review_game(dataclasses.replace(GAME, unknown_moves={worst.number}), exact())
    assert review.moves == tuple(move for move in REVIEW.moves if move != worst)
    assert review.total_regret == pytest.approx(REVIEW.total_regret - worst.regret)
    row = list(data_report.move_rows(review))[worst.number - 1]
    assert (row["played"], row["regret"], row["luck"], row["grade"]) == (None,) * 4
    assert all("played" not in row.note for row in wording.move_rows(review, worst.number - 1))
    remarks = " ".join(wording.remarks(review))
    assert "leave out 1 unknown move," in remarks and "no table" not in remarks
    assert "unknown move, not judged" in html_report.game_page("log", review, {})
    assert summary_from_json(summary_to_json(review.summary), None).unknown_moves == 1


def test_a_game_whose_only_move_is_unknown_says_why_it_is_not_judged():
    review = review_game(Record(GAME.start, GAME.turns[:1], unknown_moves={1}), exact())
    assert wording.remarks(review) == [
        "No move was judged: the record does not tell which were played."
    ]
