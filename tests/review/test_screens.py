import asyncio
import contextlib

import pytest
from textual import events

from tests.games import played_game, save_game
from tests.plain_solver import plain_solver
from tests.review.advisors import BOARD, exact, labelled, only_ages
from tests.ui.given_advisors import GivenAdvisors
from tui2048.formats.games import parse_game
from tui2048.formats.positions import parse_position
from tui2048.formats.verse import write_new
from tui2048.review.cards import Card
from tui2048.review.review import review_game
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source
from tui2048.storage.drill_progress import load_progress, progress_path
from tui2048.storage.saved import Mark
from tui2048.ui.app import Tui2048App
from tui2048.ui.screens.review.browser import BrowserScreen
from tui2048.ui.screens.review.drill import DrillScreen
from tui2048.ui.screens.review.replay import ReplayScreen
from tui2048.ui.widgets.board import BoardView
from tui2048.ui.widgets.chart import Chart

GAME = played_game(BOARD, 2, exact(), sloppiness=0.15)
REVIEW = review_game(GAME, exact())
WORST = REVIEW.worst_moves(1)[0]


def shown(app):
    return "\n".join(strip.text for strip in app.screen._compositor.render_strips())


async def sees(pilot, text):
    """Wait until the text is on screen."""
    for _ in range(300):
        await pilot.pause()
        if text in shown(pilot.app):
            return shown(pilot.app)
        await asyncio.sleep(0.02)
    pytest.fail(f"no {text!r} in\n{shown(pilot.app)}")


@contextlib.asynccontextmanager
async def running(screen, until, open_advisor=plain_solver):
    app = Tui2048App(screen, GivenAdvisors(open_advisor))
    async with app.run_test(size=(80, 24), notifications=True) as pilot:
        await sees(pilot, until)
        yield pilot


async def test_replay_steps_and_jumps():
    screen = ReplayScreen(GAME)
    mistakes = [move.number - 1 for move in REVIEW.moves if move.is_mistake]
    async with running(screen, "Whole game") as pilot:
        for keys, index in [
            ("left", 0),
            ("right right left", 1),
            ("end right", len(GAME.turns)),
            ("N", mistakes[-1]),
            ("N n n", mistakes[-1]),
            ("g 1 2 enter", 11),
            ("g x enter", 11),
            ("w w", REVIEW.worst_moves(2)[1].number - 1),
            ("home w", WORST.number - 1),
        ]:
            await pilot.press(*keys.split())
            assert screen.index == index, keys
            assert screen.query_one(BoardView).position == REVIEW.moments[index].position
        board = screen.query_one(BoardView)
        assert (board.played, board.best) == (WORST.played, (WORST.best,))
        await sees(pilot, f"regret {WORST.regret:.1f}")
        await pilot.click(Chart, offset=(1, 1))
        assert screen.index == 0
        await pilot.press("c")
        assert screen.query_one(Chart).values[-1] == pytest.approx(REVIEW.total_regret)


async def test_replay_plays_to_the_end_and_survives_any_size():
    screen = ReplayScreen(GAME)
    async with running(screen, "Whole game") as pilot:
        await pilot.press("space", *"++++")
        await sees(pilot, "Game over")
        for size in [(200, 60), (50, 16), (10, 3)]:
            await pilot.resize_terminal(*size)
        assert (screen.speed, screen.index) == (60, len(GAME.turns))


async def test_replay_plays_on_exports_and_drills(monkeypatch):
    started = []
    monkeypatch.setattr(Tui2048App, "play_from", lambda app, *where: started.append(where))
    async with running(ReplayScreen(GAME), "Whole game") as pilot:
        await pilot.press("end", "p", "w", "p", "e")
        assert started == [(WORST.position, None)]
        assert parse_game(pilot.app.clipboard) == GAME
        await pilot.press("d")
        await sees(pilot, "Which move is best?")
        assert pilot.app.screen.query_one(BoardView).position == WORST.position


async def test_replay_marks_estimates_and_gets_by_without_values():
    async with running(
        ReplayScreen(GAME), "Whole game", lambda *_: labelled(Source.BOUND)
    ) as pilot:
        text = await sees(pilot, f"≈{REVIEW.total_regret:.1f}")
        assert "bound" in text and f"≥{REVIEW.start_value:.1f}" in text
        assert f"≈{max(moment.expected for moment in REVIEW.moments):.0f}" in text
    async with running(ReplayScreen(GAME), "could not be", lambda *_: only_ages([])) as pilot:
        await pilot.press("right")
        await sees(pilot, "Move 2 of")


async def test_the_browser_lists_charts_and_opens_games():
    save_game(GAME, day=1)
    save_game(played_game(BOARD, 1, exact(), sloppiness=0), day=2)
    save_game(played_game(BOARD, 3), day=3, marks=[Mark.AUTOPLAY])
    save_game(played_game(Board(2, 2), 3), day=4)
    save_game(GAME, day=5).write_text("tui2048 game 1\nnonsense")
    screen = BrowserScreen()
    async with running(screen, "Left out") as pilot:
        await pilot.app.workers.wait_for_complete()
        pilot.app.clear_notifications()
        await pilot.press("end")
        text = await sees(pilot, "Regret per move on 3x2")
        oldest = next(line for line in text.splitlines() if "▶" in line).split()
        assert {"3x2", str(REVIEW.score), f"{REVIEW.total_regret:.1f}"} <= set(oldest)
        assert screen.query_one(Chart).values == [REVIEW.total_regret / len(GAME.turns), 0]
        await pilot.press("enter")
        assert pilot.app.screen.record == GAME
        await pilot.press("escape")
        assert pilot.app.screen is screen


async def test_a_pasted_replay_or_file_name_opens(tmp_path):
    path = tmp_path / "my [b]game.vrs"
    path.write_bytes(write_new(GAME).encode("latin-1"))
    async with running(BrowserScreen(), "No saved games yet") as pilot:
        pilot.app.post_message(events.Paste(write_new(GAME)[:-1]))
        await sees(pilot, f"move {len(GAME.turns)}: the replay is cut off")
        for text, name in [(write_new(GAME), "pasted"), (f"'{path}' ", path.name)]:
            pilot.app.post_message(events.Paste(text))
            await sees(pilot, name)
            assert pilot.app.screen.record == GAME
            await pilot.press("escape")


async def test_the_drill_hides_the_answer_and_remembers_a_miss():
    save_game(GAME)
    screen = DrillScreen()
    async with running(screen, "Which move is best?") as pilot:
        board = screen.query_one(BoardView)
        assert (board.position, board.best) == (WORST.position, ())
        assert f"{exact().state_value(WORST.position):.1f}" not in shown(pilot.app)
        await pilot.press("enter", WORST.played, WORST.best)
        await sees(pilot, "✗ The best move is")
        await pilot.press("enter")
        await sees(pilot, "Which move is best?")
        assert board.position != WORST.position
    assert [(card.position, card.answers, card.misses) for card in load_progress()] == [
        (WORST.position, 1, 1)
    ]
    async with running(DrillScreen(), "Right 0 of 1 so far") as pilot:
        await pilot.press(WORST.best)
        await sees(pilot, "comes back tomorrow")


@pytest.mark.parametrize("move", ["left", "right"])
async def test_any_move_that_ties_is_right(move):
    cards = [Card(parse_position("2,0,2/4,0,4"), None, 1)]
    async with running(DrillScreen(BOARD, cards=cards), "Which move is best?") as pilot:
        await pilot.press("up", move)
        await sees(pilot, "✓ Right")
        await pilot.press("enter")
        await sees(pilot, "1 of 1 right at the first try")


async def test_the_drill_goes_on_without_saving_over_a_newer_file(home):
    home.mkdir()
    progress_path().write_text('{"version": 9}')
    async with running(DrillScreen(BOARD, records=[GAME]), "Which move is best?") as pilot:
        await sees(pilot, "not being saved")
        await pilot.press("x")
        await sees(pilot, "✗ The best move is")
    assert progress_path().read_text() == '{"version": 9}'


async def test_the_drill_with_nothing_to_practise():
    async with running(DrillScreen(BOARD), "Nothing to practise") as pilot:
        await pilot.press("left", "x", "enter", "p", "question_mark")
        await sees(pilot, "ties for")
