import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.games import played_game
from tests.plain_solver import plain_solver
from tests.review.advisors import BOARD, exact, labelled, moves_only, only_ages
from tui2048.db.support.errors import InputError
from tui2048.formats.positions import parse_position
from tui2048.game.record import Record, Turn
from tui2048.game.rules import Spawn, slide
from tui2048.review.grades import Grade
from tui2048.review.reports import data_report, html_report, text_report
from tui2048.review.reports.data_report import move_rows
from tui2048.review.reports.wording import phase_table
from tui2048.review.review import review_game
from tui2048.review.verdict.verdict import Verdict
from tui2048.review.verdict.wording import phase_name
from tui2048.solver.advice.advice import NoAdviceError
from tui2048.solver.rules.board import Board, Move
from tui2048.solver.tables.source import Source
from tui2048.text.values import format_regret

GAME = played_game(BOARD, 2, exact(), sloppiness=0.15)
seeds, sloppiness = st.integers(0, 10_000), st.sampled_from([0, 0.1, 1])


@given(seeds, sloppiness)
def test_a_finished_game_scores_its_start_value_plus_luck_minus_regret(seed, sloppy):
    review = review_game(played_game(BOARD, seed, exact(), sloppy), exact())
    assert review.is_finished
    assert review.score == pytest.approx(
        review.start_value + review.total_luck - review.total_regret
    )


@given(seeds, st.integers(0, 6))
def test_an_unfinished_game_adds_up_with_what_is_still_to_come(seed, moves):
    review = review_game(played_game(BOARD, seed, exact(), 0.1, moves), exact())
    to_come = exact().state_value(review.moments[-1].position)
    assert not review.is_finished
    assert review.end_value == pytest.approx(review.score + to_come)
    assert review.end_value == pytest.approx(
        review.start_value + review.total_luck - review.total_regret
    )


@given(seeds, sloppiness)
def test_with_a_goal_the_chances_add_up_to_made_or_missed(seed, sloppy):
    review = review_game(played_game(BOARD, seed, exact(32), sloppy), exact(32))
    assert review.end_value == (review.largest_tile >= 32)
    assert review.end_value == pytest.approx(
        review.start_value + review.total_luck - review.total_regret
    )


def test_moves_after_the_goal_is_made_are_not_judged():
    review = review_game(GAME, exact(32))
    before_goal = [step for step in GAME.steps() if max(step.before.tiles) < 32]
    assert 0 < len(review.moves) == len(before_goal) < len(GAME.turns)
    assert (
        review.moves_after_goal
        == review.summary.moves_after_goal
        == len(GAME.turns) - len(before_goal)
    )
    best = [step.turn.move in exact(32).advise(step.before).best_moves for step in before_goal]
    assert review.best_share == sum(best) / len(best)


def test_a_move_after_the_goal_has_its_figures_in_json_and_no_grade():
    last = list(move_rows(review_game(GAME, exact(32))))[-1]
    figures = [last[name] for name in ("regret", "luck", "source", "best", "grade")]
    assert figures == [0, 0, "exact", last["played"], None]


def test_luck_averages_nothing_over_the_spawns():
    start = parse_position("16,8,4/2,0,0")
    empty = [
        cell for cell, tile in enumerate(slide(start, Move.RIGHT).afterstate.tiles) if not tile
    ]
    lucks = {
        (cell, tile): review_game(
            Record(start, (Turn(Move.RIGHT, Spawn(cell, tile)),)), exact()
        ).total_luck
        for cell in empty
        for tile in (2, 4)
    }
    assert min(lucks.values()) < -1
    mean = sum(luck * (0.9 if tile == 2 else 0.1) for (_, tile), luck in lucks.items())
    assert mean == pytest.approx(0, abs=1e-9)


def test_best_play_has_no_regret_and_no_worst_moves():
    review = review_game(played_game(BOARD, 1, exact(), sloppiness=0), exact())
    assert (review.total_regret, review.best_share, review.worst_moves(5)) == (0, 1, [])


def test_each_move_that_ties_is_its_own_best():
    start = parse_position("2,0,2/4,0,4")
    for move in (Move.LEFT, Move.RIGHT):
        (judged,) = review_game(Record(start, (Turn(move, Spawn(4, 2)),)), exact()).moves
        assert (judged.best, judged.grade) == (move, Grade.BEST)


def test_the_worst_moves_come_first_with_what_was_better():
    review = review_game(GAME, exact())
    first, second = review.worst_moves(2)
    values = exact().move_values(first.position)
    assert first.regret == max(move.regret for move in review.moves) > second.regret > 0
    assert first.regret == values[first.best] - values[first.played]
    assert GAME.turns[first.number - 1].move == first.played


def test_a_reports_phases_are_the_verdicts_and_share_out_every_move():
    review = review_game(GAME, exact())
    losses = review.verdict.by_phase
    assert [(row[0], row[1], row[3]) for row in phase_table(review)[1:]] == [
        (phase_name(BOARD, tile), str(loss.moves), format_regret(loss.regret, None))
        for tile, loss in losses.items()
    ]
    assert sum(loss.moves for loss in losses.values()) == len(GAME.turns)
    assert sum(loss.regret.number for loss in losses.values()) == pytest.approx(review.total_regret)


def test_all_the_reports_on_a_game_share_one_verdict(monkeypatch):
    calls, work_out = [], Verdict.from_moments
    monkeypatch.setattr(
        Verdict, "from_moments", lambda *given: calls.append(given) or work_out(*given)
    )
    review = review_game(GAME, exact())
    for report in (text_report.game_report, html_report.game_page, data_report.game_document):
        report("game", review)
    assert len(calls) == 1


def test_one_estimate_makes_the_totals_estimates():
    review = review_game(GAME, labelled(Source.ESTIMATE, from_age=40))
    assert review.source is Source.ESTIMATE
    # A move's luck rests on the position after it too.
    assert [move.source is Source.EXACT for move in review.moves] == [
        step.after.age < 40 for step in GAME.steps()
    ]


def test_moves_without_values_are_left_out():
    review = review_game(GAME, only_ages(range(20, 40)))
    assert review.start_value is None
    assert [move.number for move in review.moves] == [
        number
        for number, step in enumerate(GAME.steps(), 1)
        if step.before.age >= 20 and step.after.age < 40
    ]


@pytest.mark.parametrize(
    ("advisor", "error", "cause"),
    [
        (only_ages([]), NoAdviceError, "build a table"),
        (moves_only(), NoAdviceError, "moves only"),
        (plain_solver(Board(2, 2)), InputError, "on 3x2, not 2x2"),
    ],
)
def test_an_advisor_that_cannot_judge_says_why(advisor, error, cause):
    with pytest.raises(error, match=cause):
        review_game(GAME, advisor)


def test_a_regret_stays_exact_when_only_the_next_position_is_estimated():
    review = review_game(
        played_game(BOARD, 2, exact(), 0.15), labelled(Source.ESTIMATE, from_age=40)
    )
    last_exact = [move for move in review.moves if move.position.age < 40][-1].judgement
    assert (last_exact.regret.source, last_exact.luck.source) == (Source.EXACT, Source.ESTIMATE)


def test_running_totals_and_the_verdict_can_be_had_from_a_review():
    review = review_game(GAME, exact())
    running = review.running_totals()
    assert [totals.judged_moves for totals in running] == list(range(len(GAME.turns) + 1))
    assert running[20].luck.number == pytest.approx(sum(move.luck for move in review.moves[:20]))
    assert running[-1] == review.totals
    assert Verdict.of(review) == review.verdict
