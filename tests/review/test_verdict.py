import dataclasses
import math
from statistics import fmean

import pytest

import tui2048
from tests.games import played_game
from tests.review.advisors import BOARD, exact, labelled, only_ages
from tui2048.db.support.errors import InputError
from tui2048.formats.positions import parse_position
from tui2048.game.record import Record, Turn
from tui2048.game.rules import Spawn, slide
from tui2048.review.grades import Grade
from tui2048.review.review import review_game
from tui2048.review.verdict import wording
from tui2048.review.verdict.level import Evidence, Sample, estimate_level
from tui2048.review.verdict.verdict import Verdict
from tui2048.review.verdict.wording import phase_rows
from tui2048.review.verdict.yardstick import yardstick_for
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import BOARDS, Board
from tui2048.solver.tables.source import Source

SLOPPY = played_game(BOARD, 2, exact(), sloppiness=0.15)
PERFECT = played_game(BOARD, 2, exact(), sloppiness=0)
LOST = parse_position("8,32,8/16,4,0")


def verdict_on(record, advisor=None):
    return review_game(record, advisor or exact()).verdict


def with_worst_move(start, advisor):
    values = advisor.advise(start).values
    move = min(values, key=values.get)
    cell = slide(start, move).afterstate.tiles.index(0)
    return Record(start, (Turn(move, Spawn(cell, 2)),))


@pytest.mark.parametrize("goal", [None, 64])
def test_accuracy_is_the_product_of_played_over_best(goal):
    product, score = 1.0, 0
    for step in SLOPPY.steps():
        advice = exact(goal).advise(step.before)
        banked = 0 if goal else score
        if advice.value and not step.before.has_made(goal):
            product *= (banked + advice.values[step.turn.move]) / (banked + advice.value)
        score += step.points
    assert 0 < product < 1
    assert verdict_on(SLOPPY, exact(goal)).accuracy == Value.exact(pytest.approx(product))


def test_throwing_a_goal_away_has_accuracy_0_and_a_lost_position_costs_nothing():
    advisor = exact(64)
    advices = {
        position: advisor.advise(position)
        for seed in range(20)
        for position in played_game(BOARD, seed).positions()
        if not position.is_dead
    }
    thrown = next(p for p, each in advices.items() if each.value > min(each.values.values()) == 0)
    assert advisor.advise(LOST).value == 0
    assert verdict_on(with_worst_move(thrown, advisor), advisor).accuracy.number == 0
    assert verdict_on(with_worst_move(LOST, advisor), advisor).accuracy.number == 1


def test_perfect_play():
    verdict = verdict_on(PERFECT)
    assert (verdict.accuracy.number, verdict.longest_run) == (1, len(PERFECT.turns))
    assert (verdict.weakest_phase, verdict.level.band) == (None, "master")
    assert verdict.level.mean_score.number == pytest.approx(480.258, abs=0.1)
    assert verdict.level.low.number < 0.95 * verdict.level.mean_score.number


def test_a_run_ends_at_a_worse_move_and_at_one_not_judged():
    review = review_game(SLOPPY, exact())
    marks = "".join("b" if move.grade is Grade.BEST else " " for move in review.moves)
    assert review.verdict.longest_run == max(map(len, marks.split())) < marks.count("b")
    ages = [position.age for position in PERFECT.positions()]
    assert verdict_on(PERFECT, only_ages({*ages[:6], *ages[7:11]})).longest_run == 5


@pytest.mark.parametrize("sloppiness", [0.2, 1])
def test_the_level_of_many_games_is_their_mean_score(sloppiness):
    games = [played_game(BOARD, seed, exact(), sloppiness) for seed in range(80)]
    reviews = [review_game(game, exact()) for game in games]
    level = Verdict.combined([review.verdict for review in reviews]).level
    mean_score = fmean(review.score for review in reviews)
    assert level.mean_score.number == pytest.approx(mean_score, rel=0.15)
    assert level.low.number < level.mean_score.number < level.high.number < 1.5 * level.low.number


def test_luck_does_not_move_the_level():
    games = [played_game(BOARD, seed, exact(), sloppiness=0) for seed in range(20)]
    reviews = sorted((review_game(game, exact()) for game in games), key=lambda each: each.score)
    told = [review for review in reviews if review.verdict.level]
    assert told[-1].score > 1.5 * told[0].score
    assert {review.verdict.level.band for review in told} == {"master"}


def test_an_opening_alone_is_too_short_to_tell():
    verdict = verdict_on(Record(PERFECT.start, PERFECT.turns[:14]))
    assert verdict.level is None
    assert wording.verdict_lines(verdict) == [
        "Skill: too short to tell.",
        "Accuracy 100.0%. Longest run: 14 best moves.",
    ]


def test_one_early_blunder_in_flawless_play_settles_nothing():
    def level_after_blunder(at_age):
        samples = [Sample(age, 5400, 0) for age in range(4, at_age, 2)]
        samples.append(Sample(at_age, 5400, 5000))
        return estimate_level(Board(3, 3), Evidence.of(Board(3, 3), samples))

    assert level_after_blunder(40) is level_after_blunder(140) is None
    assert wording.band_name(level_after_blunder(300)).startswith("perhaps")


@pytest.mark.parametrize("board", BOARDS, ids=str)
def test_on_every_board_more_regret_is_a_lower_level(board):
    yardstick = yardstick_for(board)
    assert math.fsum(each.points for each in yardstick.stretches) == pytest.approx(1, abs=1e-4)
    value, ages = yardstick.best_mean / 2, range(4, board.max_age, 2)
    levels = [
        estimate_level(
            board, Evidence.of(board, [Sample(age, value, loss * value) for age in ages])
        )
        for loss in (0, 0.001, 0.01, 0.1)
    ]
    scores = [level.mean_score.number for level in levels]
    assert scores[0] == pytest.approx(yardstick.best_mean)
    assert scores[0] > scores[1] > scores[2] > scores[3] > 0


def test_a_game_from_a_set_up_position_gets_the_level_of_whole_games():
    later = Record(list(PERFECT.positions())[15], PERFECT.turns[15:])
    assert verdict_on(later).level.mean_score.number == pytest.approx(480.258, abs=0.1)


def test_a_goal_has_no_level_and_a_game_not_judged_has_nothing():
    verdict = verdict_on(SLOPPY, exact(64))
    assert verdict.level is None
    assert wording.verdict_lines(verdict)[0] == f"Skill {int(verdict.skill.number)} of 100."
    empty = verdict_on(Record(parse_position("2,2,0/0,0,0")))
    assert (empty.games, empty.accuracy, empty.level, empty.weakest_phase) == (0, None, None, None)
    assert wording.verdict_lines(empty) == []
    assert Verdict.combined([empty, verdict_on(SLOPPY)]) == verdict_on(SLOPPY)


def test_a_ratio_of_bounds_is_an_estimate():
    verdict = verdict_on(SLOPPY, labelled(Source.BOUND, from_age=40))
    assert verdict.accuracy.source is Source.ESTIMATE
    assert wording.accuracy_line(verdict).startswith("Accuracy ≈")
    assert wording.skill_line(verdict).startswith("Skill ≈")


def test_estimated_regret_widens_the_range():
    sure, unsure = (
        Verdict.combined([verdict_on(SLOPPY, advisor)] * 50).level
        for advisor in (exact(), labelled(Source.ESTIMATE, margin=5))
    )
    assert unsure.mean_score == sure.mean_score
    assert unsure.low.number < sure.low.number < sure.high.number < unsure.high.number


def test_regret_is_shared_out_by_phase_and_by_pace():
    review = review_game(SLOPPY, exact())
    worst = review.worst_moves(1)[0]
    times = [None, *[1000] * (len(SLOPPY.turns) - 1)]
    times[worst.number - 1] = 299
    verdict = verdict_on(dataclasses.replace(SLOPPY, times_ms=tuple(times)))
    assert {pace: loss.moves for pace, loss in verdict.by_pace.items()} == {
        0: 1,
        1000: len(times) - 2,
    }
    assert verdict.by_pace[0].regret.number == worst.regret
    assert list(map(wording.pace_name, (0, 300, 10_000))) == [
        "under 0.3 s",
        "0.3 to 1 s",
        "over 10 s",
    ]
    regrets = dict.fromkeys(verdict.by_phase, 0.0)
    for move in review.moves:
        regrets[max(32, 2 * max(move.position.tiles))] += move.regret
    assert regrets == pytest.approx({t: loss.regret.number for t, loss in verdict.by_phase.items()})
    assert verdict.weakest_phase == max(regrets, key=regrets.get)
    assert review.verdict.by_pace == {}


def test_a_goals_regret_is_shown_for_100_moves():
    verdict = verdict_on(SLOPPY, exact(64))
    heading, *_, last = phase_rows(verdict)
    loss = verdict.by_phase[64]
    assert (heading[2], last[2]) == (
        "Regret per 100",
        f"{100 * loss.regret.number / loss.moves:.3%}",
    )


def test_games_combine_in_any_grouping_but_only_for_one_goal():
    sloppy, perfect = verdict_on(SLOPPY), verdict_on(PERFECT)
    three = Verdict.combined([Verdict.combined([sloppy, sloppy]), perfect])
    weights = 2 * len(SLOPPY.turns), len(PERFECT.turns)
    assert three.accuracy.number == pytest.approx(fmean((sloppy.accuracy.number, 1), weights))
    assert (three.games, three.longest_run) == (3, perfect.longest_run)
    assert three.judged_moves == 2 * len(SLOPPY.turns) + len(PERFECT.turns)
    with pytest.raises(InputError, match="one goal"):
        Verdict.combined([sloppy, verdict_on(SLOPPY, exact(64))])
    with pytest.raises(InputError, match="at least one"):
        Verdict.combined([])


def test_the_api_takes_one_review_or_any_number():
    reviews = [review_game(game, exact()) for game in (SLOPPY, PERFECT)]
    assert tui2048.verdict_of(reviews[0]) == verdict_on(SLOPPY)
    assert tui2048.verdict_of(iter(reviews)).games == 2
    with pytest.raises(TypeError, match="not Record"):
        tui2048.verdict_of(SLOPPY)
