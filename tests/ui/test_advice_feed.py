"""The feed's answers and what it hides, with no screen."""

import asyncio
import threading

from tests.review.advisors import BOARD, Altered, exact, only_ages
from tui2048.game.aid import Aid
from tui2048.game.game import Game
from tui2048.review.review import Review
from tui2048.storage.autosave import AutosavedGame
from tui2048.ui.services.advice_feed import AdviceFeed, HintGuard, PlayGuard, review_in_background

POSITION = Game(BOARD, 1).position


async def answered(feed):
    running = asyncio.create_task(feed.run(lambda: None))
    try:
        return await asyncio.wait_for(feed.current_answer(), 30)
    finally:
        running.cancel()


async def test_advice_that_is_not_wanted_is_fetched_but_not_shown():
    wishes = []
    feed = AdviceFeed(HintGuard(None), is_wanted=lambda: bool(wishes))
    feed.use(exact())
    feed.follow_position(POSITION, None)
    assert await answered(feed) == exact().advise(POSITION)
    assert feed.shown(POSITION) is None
    wishes.append("now")
    assert feed.shown(POSITION) == exact().advise(POSITION)


def test_the_game_in_progress_is_hidden_until_it_is_aided_and_showing_it_is_a_hint():
    playing = AutosavedGame.new(BOARD, 1)
    feed = AdviceFeed(HintGuard(playing))
    feed.follow_position(POSITION, None, exact().advise(POSITION))
    assert feed.shown(POSITION) is None and not playing.aids
    assert "count as a hint" in feed.why_not_shown(POSITION)
    playing.add_aid(Aid.UNDO)
    assert feed.shown(POSITION) == exact().advise(POSITION)
    assert playing.aids == {Aid.UNDO, Aid.HINTS}


async def test_a_late_answer_of_the_advisor_before_is_dropped():
    has_begun, may_finish = threading.Event(), threading.Event()
    feed, review = AdviceFeed(HintGuard(None)), Review(Game(POSITION), None)
    feed.use(Altered(lambda _, advice: has_begun.set() or (may_finish.wait(30) and advice)))
    feed.follow(review)
    answer = asyncio.create_task(answered(feed))
    await asyncio.to_thread(has_begun.wait, 30)
    feed.use(only_ages([]))
    may_finish.set()
    assert await answer == "build a table"
    assert feed.why_not_shown(POSITION) == "No value here: build a table"


async def test_a_review_asks_only_for_what_is_not_known():
    game, asked = Game(BOARD, 1), []
    step = game.play(game.legal_moves[0])
    advisor = Altered(lambda position, advice: asked.append(position) or advice)
    known = {step.before: exact().advise(step.before)}
    review = await review_in_background(game.record, advisor, known=known)
    assert asked == [step.after] and len(review.moves) == 1


def test_the_games_own_screen_shows_a_hint_before_it_counts():
    playing = AutosavedGame.new(BOARD, 1)
    feed = AdviceFeed(PlayGuard(playing))
    feed.follow_position(POSITION, None, exact().advise(POSITION))
    assert feed.shown(POSITION) == exact().advise(POSITION) and not playing.aids
    feed.guard.mark_aided()
    assert playing.aids == {Aid.HINTS}
