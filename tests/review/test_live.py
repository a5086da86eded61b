import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.game.test_game import ACTIONS, act
from tests.games import played_game
from tests.plain_solver import plain_solver
from tests.review.advisors import BOARD, exact, labelled
from tui2048.game.game import Game
from tui2048.review.live import LiveReview
from tui2048.review.review import review_game
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source


def answer_all(live, advisor):
    while positions := live.unanswered(3):
        live.answers |= {position: advisor.advise(position) for position in positions}


@given(st.integers(0, 1000), ACTIONS)
def test_expectation_is_start_value_plus_luck_minus_regret_whatever_is_undone(seed, actions):
    game = Game(Board(2, 2), seed)
    live = LiveReview(game, None)
    for action in actions:
        act(game, action)
        answer_all(live, plain_solver(Board(2, 2)))
    if actions:
        moments = live.moments()
        assert [moment.step for moment in moments[1:]] == list(game.steps)
        first, last = moments[0], moments[-1]
        expected = first.expectation + last.totals.luck - last.totals.regret
        assert last.expectation.number == pytest.approx(expected.number)


@pytest.mark.parametrize("source", Source)
def test_its_totals_are_those_of_the_finished_review(source):
    record, advisor = played_game(BOARD, 2, exact(), 0.15), labelled(source, from_age=40)
    live = LiveReview(Game.from_record(record), None)
    answer_all(live, advisor)
    review = review_game(record, advisor)
    running = live.moments()[-1].totals
    assert review.running_totals()[-1] == running
    assert review.running_totals()[5].judged_moves == 5
    assert running.source is review.totals.source is source
    assert running.best_share == review.best_share
    for ours, theirs in [
        (running.regret, review.totals.regret),
        (running.luck, review.totals.luck),
    ]:
        assert (ours.number, ours.source) == (pytest.approx(theirs.number), theirs.source)
