"""A move that a table of the best afterstates does not hold loses at least so much."""

import dataclasses

import pytest

from tests.games import played_game
from tests.review.advisors import BOARD, best_afterstates, exact
from tui2048.cli.evaluation import _move_lines
from tui2048.game.record import Record
from tui2048.review.cards import cards_from
from tui2048.review.certainty import is_proof_worth_telling, is_unknown, sure_regret
from tui2048.review.grades import Grade, format_lag, format_move_value, grade
from tui2048.review.reports import data_report, html_report, text_report, why_text
from tui2048.review.review import review_game
from tui2048.review.why.explain import explain
from tui2048.solver.advice.advice import Advice
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board, Move
from tui2048.solver.tables.source import Source
from tui2048.storage.drill_progress import card_from_json, card_to_json
from tui2048.storage.summary_json import summary_to_json

GOAL = 64
TABLE = best_afterstates(GOAL, share=0.95)
GAME = played_game(BOARD, 4, exact(GOAL), sloppiness=0.5)
LEFT, UP = Move.LEFT, Move.UP


def for_a_goal(least):
    sources = {LEFT: Source.EXACT, UP: Source.BOUND}
    advice = Advice(LEFT, {LEFT: 0.8, UP: 0.0}, sources, Source.EXACT, leaving_moves=(UP,))
    return dataclasses.replace(advice, least_regrets={UP: least})


def lacking_moves(review):
    moves = [move for move in review.moves if move.judgement.regret.source is Source.BOUND]
    assert moves
    return moves


@pytest.mark.parametrize(
    ("least", "expected", "lag", "value"),
    [
        (0.004, Grade.INACCURACY, "loses ≥0.400%", "≤79.600%"),
        (0.04, Grade.MISTAKE, "loses ≥4.000%", "≤76.000%"),
        (0.4, Grade.BLUNDER, "loses ≥40.000%", "≤40.000%"),
    ],
)
def test_it_is_graded_and_shown_by_what_it_loses_at_least(least, expected, lag, value):
    advice = for_a_goal(least)
    assert (grade(advice, UP), sure_regret(advice, UP)) == (expected, least)
    assert (format_lag(advice, UP, GOAL), format_move_value(advice, UP, GOAL)) == (lag, value)


def test_eval_keeps_it_apart_from_the_value_and_in_line_with_the_other_moves():
    assert list(_move_lines(for_a_goal(0.04), GOAL)) == [
        "  left      80.000%           best",
        "  up       ≤76.000%  loses ≥4.000%",
    ]


def test_a_least_regret_of_nothing_says_nothing():
    assert is_unknown(for_a_goal(0.0), UP) and format_lag(for_a_goal(0.0), UP, GOAL) == "unknown"


def test_for_points_no_margin_forgives_what_is_proven():
    sources = {LEFT: Source.EXACT, UP: Source.ESTIMATE}
    doubtful = Advice(LEFT, {LEFT: 1000, UP: 970}, sources, Source.EXACT, margins={LEFT: 0, UP: 50})
    proven = dataclasses.replace(doubtful, least_regrets={UP: 20})
    assert (grade(doubtful, UP), grade(proven, UP)) == (Grade.GOOD, Grade.MISTAKE)
    assert (sure_regret(proven, UP), format_lag(proven, UP, None)) == (20, "≈−30.0")


def test_a_proof_is_told_unless_a_small_board_is_known_whole():
    whole = Advice(LEFT, {LEFT: 1.0}, {LEFT: Source.EXACT}, Source.EXACT)
    assert not is_proof_worth_telling(whole, BOARD)
    assert is_proof_worth_telling(whole, Board(4, 3))
    assert is_proof_worth_telling(for_a_goal(0.1), BOARD)
    assert not is_proof_worth_telling(
        dataclasses.replace(whole, source=Source.ESTIMATE), Board(4, 3)
    )


def test_a_review_counts_it_as_a_bound_on_the_true_regret():
    review, truth = review_game(GAME, TABLE), review_game(GAME, exact(GOAL))
    for move in lacking_moves(review):
        assert 0 < move.regret < truth.moves[move.number - 1].regret
        assert (move.luck, move.judgement.luck, move.source) == (0.0, None, Source.BOUND)
        assert move not in review.moves_by_luck()
    assert review.totals.regret == Value(
        pytest.approx(sum(move.regret for move in review.moves)), Source.BOUND
    )
    assert review.totals.luck == Value(
        pytest.approx(sum(move.luck for move in review.moves)), Source.ESTIMATE
    )
    assert review.moments[lacking_moves(review)[0].number - 1].totals.luck.source is Source.EXACT
    assert summary_to_json(review.summary)["luck_source"] == "estimate"
    assert review.verdict.accuracy.source is Source.ESTIMATE


def test_it_is_judged_even_if_it_leads_out_of_the_table():
    review = review_game(GAME, TABLE)
    assert any(review.moments[move.number].advice is None for move in lacking_moves(review))


def test_reports_say_so():
    review = review_game(GAME, TABLE)
    move = lacking_moves(review)[0]
    why = {move.number: explain(TABLE, move.position)}
    text = " ".join(text_report.game_report("game", review, why).split())
    said = f"{move.grade} or worse, loses at least {move.regret:.3%}"
    assert said in text and said in html_report.game_page("game", review, why)
    assert f"Regret ≤−{review.total_regret:.3%}" in text
    assert f"Accuracy ≤{review.verdict.accuracy.number:.1%}" in text
    assert "Luck ≈" in text
    assert "Its luck is not known" in text and "grades forgive" not in text
    row = data_report.game_document("game", review)["moves"][move.number - 1]
    assert (row["regret"], row["luck"], row["source"]) == (move.regret, 0.0, "bound")


def test_its_card_is_stored_with_a_bound():
    number = lacking_moves(review_game(GAME, TABLE))[0].number
    cards = cards_from(review_game(Record(GAME.start, GAME.turns[:number]), TABLE))
    assert cards[0].cost.source is Source.BOUND
    assert card_from_json(card_to_json(cards[0])) == cards[0]


def test_an_explanation_gives_the_least_loss_and_leaves_out_the_tiles_that_it_lacks():
    explanations = [
        (move, explain(TABLE, move.position)) for move in lacking_moves(review_game(GAME, TABLE))
    ]
    for move, explanation in explanations:
        comparison = explanation.against(move.played)
        assert (comparison.gap, comparison.line) == (move.judgement.regret, None)
        said = " ".join(comparison.sentences).split(" loses at least ")
        assert said[1].startswith(f"{100 * move.regret:.3f} percentage points")
    gapped = [one for move, one in explanations if not one.moves[move.played].is_whole]
    assert gapped and "–" in why_text.explanation_text(gapped[0])
