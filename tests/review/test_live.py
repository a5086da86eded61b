"""A review that grows with its game."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.game.test_game import ACTIONS, act
from tests.games import played_game
from tests.plain_solver import plain_solver
from tests.review.advisors import BOARD, exact, labelled
from tui2048.game.game import Game
from tui2048.review.review import Review, review_game
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source


def answer_all(live, advisor):
    while positions := live.unanswered(3):
        live.answers |= {position: advisor.advise(position) for position in positions}


@given(st.integers(0, 1000), ACTIONS)
def test_expectation_is_start_value_plus_luck_minus_regret_whatever_is_undone(seed, actions):
    game = Game(Board(2, 2), seed)
    live = Review(game, None)
    for action in actions:
        act(game, action)
        answer_all(live, plain_solver(Board(2, 2)))
        assert live.summary == review_game(game.record, plain_solver(Board(2, 2))).summary
    if actions:
        moments = live.moments
        assert [moment.step for moment in moments[1:]] == list(game.steps)
        first, last = moments[0], moments[-1]
        expected = first.expectation + last.totals.luck - last.totals.regret
        assert last.expectation.number == pytest.approx(expected.number)


@pytest.mark.parametrize("source", Source)
def test_its_totals_are_those_of_the_finished_review(source):
    record, advisor = played_game(BOARD, 2, exact(), 0.15), labelled(source, from_age=40)
    live = Review(Game.from_record(record), None)
    answer_all(live, advisor)
    review = review_game(record, advisor)
    assert live == review and len(live.moments) == len(record.turns) + 1
    assert review.moments[5].totals.judged_moves == 5
    assert live.totals.source is source
    assert live.total_regret == pytest.approx(sum(move.regret for move in review.moves))
    assert live.total_luck == pytest.approx(sum(move.luck for move in review.moves))


def test_the_last_move_is_judged_first_and_the_totals_wait_for_the_rest():
    game = Game.from_record(played_game(BOARD, 2, exact(), 0.15))
    live = Review(game, None)
    live.answers |= {position: exact().advise(position) for position in live.unanswered(3)}
    assert live.judgement(game.steps[-1]) == review_game(game.record, exact()).moves[-1].judgement
    assert not live.moments
    assert live.unanswered(2) == [game.start, game.steps[0].after]
