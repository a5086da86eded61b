"""An estimate counts against a move only beyond its margin."""

import dataclasses
import math

import pytest

from tests.games import played_game
from tests.review.advisors import Altered, labelled
from tui2048 import Advice, Board, Grade, Move, Source, parse_position
from tui2048.formats.verse import write_new
from tui2048.review.cards import cards_from
from tui2048.review.certainty import sure_regret
from tui2048.review.grades import grade
from tui2048.review.reports import wording
from tui2048.review.review import review_game
from tui2048.review.why.explain import explain

VALUES = {Move.LEFT: 1000.0, Move.RIGHT: 980.0}


def advice_with(margins, source=Source.ESTIMATE):
    margins = dict(zip(VALUES, margins, strict=False))
    return Advice(Move.LEFT, VALUES, dict.fromkeys(VALUES, source), source, margins=margins)


@pytest.mark.parametrize(
    ("advice", "expected", "sure", "of_hint"),
    [
        (advice_with([], Source.EXACT), Grade.MISTAKE, 20, 0),
        (advice_with([3, 4]), Grade.MISTAKE, 15, 0),
        (advice_with([9, 12]), Grade.INACCURACY, 5, 0),
        (advice_with([15, 20]), Grade.GOOD, 0, 5),
        (advice_with([], Source.BOUND), Grade.GOOD, 0, 0),
    ],
)
def test_a_grade_has_the_benefit_of_the_doubt(advice, expected, sure, of_hint):
    assert (grade(advice, Move.RIGHT), sure_regret(advice, Move.RIGHT)) == (expected, sure)
    assert advice.regret_margin(Move.LEFT) == of_hint


def test_a_total_comes_with_its_range():
    game = played_game(Board(3, 2), seed=1)
    review = review_game(game, labelled(Source.ESTIMATE, margin=2))
    low, high = (end.number for end in review.totals.regret_range)
    margins = [move.judgement.margin for move in review.moves]
    assert 0 <= low < review.total_regret < high
    assert math.hypot(*margins) - 1e-9 <= high - review.total_regret < sum(margins)
    assert "The true regret is very likely" in " ".join(wording.remarks(review))
    assert " ± " in wording.batch_table([("game", review.summary)])[1][6]
    assert review_game(game, labelled(Source.EXACT)).totals.regret_range is None


def test_only_a_mistake_goes_into_the_drill_on_an_estimate():
    def magnified(position, advice):
        advice = labelled(Source.ESTIMATE, margin=1e-6).advise(position)
        values = {move: value + 10**6 for move, value in advice.values.items()}
        return dataclasses.replace(advice, values=values)

    review = review_game(played_game(Board(3, 2), seed=1), Altered(magnified))
    assert review.worst_moves(1)[0].regret > 1
    assert not cards_from(review)


def test_a_move_that_a_table_lacks_is_not_judged():
    def best_alone(position, advice):
        advice = labelled(Source.BOUND).advise(position)
        values = {move: advice.value * (move in advice.best_moves) for move in advice.values}
        return dataclasses.replace(advice, values=values)

    advisor, game = Altered(best_alone), played_game(Board(3, 2), seed=1)
    review = review_game(game, advisor)
    assert {move.grade for move in review.moves} == {Grade.BEST}
    assert review.summary.unvalued_moves
    position = parse_position("32,16,8/0,2,4")
    advice = advisor.advise(position)
    assert not any(sure_regret(advice, move) for move in advice.values)
    rivals = explain(advisor, position).comparisons.values()
    assert any("is not known" in " ".join(rival.sentences) for rival in rivals)


def test_a_gap_within_its_margin_gets_no_cause():
    position = parse_position("32,16,8/0,2,4")
    for margin, is_close in ((1000, True), (1e-6, False)):
        rivals = explain(labelled(Source.ESTIMATE, margin=margin), position).comparisons.values()
        assert any("too close to call" in " ".join(rival.sentences) for rival in rivals) == is_close


def test_eval_and_analyze_give_margins_on_4x3(run, tmp_path):
    position = "4,16,8,4/0,4,64,128/2,4,256,2"
    answer = run(f"eval {position} --json").json
    assert answer["margins"].keys() == answer["moves"].keys()
    assert answer["best"] != "down"
    assert 0 < answer["margins"]["down"] < answer["value"] - answer["moves"]["down"]
    assert " ± " in run(f"eval {position}").out

    (path := tmp_path / "game.txt").write_text(write_new(played_game(Board(4, 3), seed=1)))
    report = run("analyze --json", path).json
    assert report["total_regret_low"] < report["total_regret"] < report["total_regret_high"]
    assert any(move["margin"] > 0 for move in report["moves"])
