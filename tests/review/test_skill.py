"""Skill ranks simulated players' games rightly, where accuracy does not."""

from itertools import product
from statistics import fmean, median

import pytest

from harness import players
from tests.games import played_game
from tests.review.advisors import BOARD, exact
from tui2048.game.record import Record, Turn
from tui2048.game.rules import place, slide, spawns_in
from tui2048.review.review import review_game
from tui2048.review.verdict import wording
from tui2048.review.verdict.verdict import Verdict
from tui2048.solver.advice.advisor import open_advisor
from tui2048.solver.rules.board import MOVES, Board
from tui2048.solver.rules.moves import unpack


def as_record(game, board):
    positions, turns = [unpack(state, board) for state in game.states.tolist()], []
    for before, move, after in zip(positions, game.moves, [*positions[1:], None], strict=True):
        afterstate = slide(before, MOVES[move]).afterstate
        outcomes = {spawn: place(afterstate, spawn) for spawn in spawns_in(afterstate)}
        spawn = next(s for s, p in outcomes.items() if (p == after if after else p.is_dead))
        turns.append(Turn(MOVES[move], spawn))
    return Record(positions[0], tuple(turns))


@pytest.fixture
def advisor(tables):
    tables("3x3")
    return open_advisor(Board(3, 3))


def reviews_of(player, advisor):
    games = players.play_games(advisor, player, 30, seed=1)
    return [review_game(as_record(game, advisor.board), advisor) for game in games]


@pytest.mark.slow
def test_a_long_good_game_ranks_above_a_short_bad_one(advisor):
    good, bad = (reviews_of(player, advisor) for player in map(players.softmax, (0.03, 0.1)))
    pairs = [
        (long.verdict, short.verdict)
        for long, short in product(good, bad)
        if len(long.steps) > 2 * len(short.steps) and short.verdict.skill
    ]
    assert len(pairs) > 200
    assert fmean(long.accuracy.number < short.accuracy.number for long, short in pairs) > 0.25
    assert fmean(long.skill.number > short.skill.number for long, short in pairs) > 0.98


@pytest.mark.slow
def test_skill_does_not_fall_as_a_game_goes_on(advisor):
    long = [one for one in reviews_of(players.softmax(0.03), advisor) if len(one.steps) > 240]
    halves = [
        review_game(Record(one.start, one.record.turns[: len(one.steps) // 2]), advisor)
        for one in long
    ]
    pairs = [(half.verdict, whole.verdict) for half, whole in zip(halves, long, strict=True)]
    pairs = [(half, whole) for half, whole in pairs if half.skill]
    assert len(pairs) >= 8
    assert median(whole.accuracy.number / half.accuracy.number for half, whole in pairs) < 0.85
    assert abs(median(whole.skill.number - half.skill.number for half, whole in pairs)) < 3


@pytest.mark.parametrize("goal", [None, 32, 64])
def test_skill_runs_from_random_play_to_the_best_also_for_a_goal(goal):
    def verdict(sloppiness):
        games = (played_game(BOARD, seed, exact(goal), sloppiness) for seed in range(40))
        return Verdict.combined([review_game(game, exact(goal)).verdict for game in games])

    best, fair, blind = map(verdict, (0, 0.2, 1))
    assert wording.format_skill(best) == "100"
    assert 90 > fair.skill.number > 40 > 20 > blind.skill.number


@pytest.mark.parametrize("goal", [None, 64])
def test_an_opening_has_no_skill(goal):
    opening = played_game(BOARD, 2, exact(goal), sloppiness=0, most_moves=8)
    assert review_game(opening, exact(goal)).verdict.skill is None


def test_the_running_skill_follows_moves_and_undos():
    record = played_game(BOARD, 2, exact(), sloppiness=0.15)
    review = review_game(record, exact())
    for undos, redos in [(0, 0), (9, 2), (0, 3), (1, 0), (4, 9)]:
        for change in [review.game.undo] * undos + [review.game.redo] * redos:
            change()
        assert review.skill.number == pytest.approx(review.verdict.skill.number)
