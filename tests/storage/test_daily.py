from datetime import date

import pytest

from tui2048.game.aid import Aid
from tui2048.game.daily import daily_date, daily_seed
from tui2048.game.game import Game
from tui2048.solver.rules.board import BOARDS, Board, Move
from tui2048.storage.autosave import resume_game
from tui2048.storage.daily import new_daily, resume_daily
from tui2048.storage.scores import BestScores

BOARD, DAY = Board(3, 3), date(2027, 1, 31)
MOVES = [Move.LEFT, Move.DOWN, Move.RIGHT, Move.UP] * 3


def started(goal=None):
    return new_daily(BOARD, DAY, goal, BestScores(pytest.fail))


def played(autosave, moves=MOVES):
    for move in moves:
        autosave.play(move)
    return autosave


def test_a_days_tiles_never_change():
    """Players of every release and on every system compare their games."""
    game = played(started()).game
    assert (str(game.start), str(game.position)) == ("0,0,0/0,0,0/0,2,2", "8,8,2/2,2,4/0,4,2")


def test_each_board_and_day_has_its_own_game_and_no_other_is_daily():
    days = DAY, date(2027, 2, 1)
    games = {(day, Game(board, daily_seed(board, day))) for board in BOARDS for day in days}
    assert len({game.seed for _, game in games}) == 2 * len(BOARDS)
    assert all(daily_date(game) == day for day, game in games)
    for seed in (0, -1, -daily_seed(BOARD, DAY), daily_seed(Board(4, 3), DAY), -(10**39)):
        assert daily_date(Game(BOARD, seed)) is None


@pytest.mark.parametrize("give_up", [False, True])
def test_undo_quitting_and_resuming_change_no_tile(give_up):
    first = played(started(), MOVES[:5])
    detour = first.game.legal_moves[-1]
    first.play(detour)
    first.undo()
    first.close(give_up)
    resumed = played(resume_daily(BOARD, DAY), MOVES[5:])
    assert resumed.file.path == first.file.path
    assert resumed.game.record == played(started()).game.record
    resumed.close()
    assert resume_game(None, pytest.fail).day == DAY
    assert resume_daily(BOARD, date(2027, 2, 1)) is resume_daily(Board(4, 3), DAY) is None


def test_a_second_try_counts_as_undo_even_if_the_first_is_deleted():
    started().close()  # Only looked at.
    first = played(started())
    first.close()
    assert (first.aids, started().aids) == (set(), {Aid.UNDO})
    assert resume_daily(BOARD, DAY, goal=256) is None
    first.file.path.unlink()
    scores = BestScores(pytest.fail)
    scores.note_daily(BOARD, DAY, 100)
    scores.save()
    assert started().aids == {Aid.UNDO}


def test_a_streak_spans_boards_and_months_and_ends_after_a_day_missed():
    scores = BestScores(pytest.fail)
    for board, day in [(BOARD, date(2027, 1, 28)), (BOARD, DAY), (Board(4, 3), date(2027, 2, 1))]:
        scores.note_daily(board, day, 8)
    scores.save()
    stored = BestScores(pytest.fail)
    assert [stored.streak(date(2027, 2, day)) for day in (1, 2, 3)] == [2, 2, 0]


@pytest.mark.parametrize("flag", ["--seed 1", "--along", "--from 2,2/0,0"])
def test_what_would_change_the_days_tiles_is_refused(run, flag):
    status, _, error = run(f"play --daily {flag}")
    assert (status, f"cannot go with {flag.split()[0]}" in error) == (2, True)
