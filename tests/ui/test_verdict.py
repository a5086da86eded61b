import dataclasses
import threading

from tests.games import played_game, save_game
from tests.review.advisors import BOARD, exact
from tests.ui.driver import playing, running
from tui2048.game.aid import Aid
from tui2048.game.record import Record
from tui2048.review.review import review_game
from tui2048.review.verdict import wording
from tui2048.review.verdict.verdict import Verdict
from tui2048.storage.autosave import AutosavedGame
from tui2048.ui.navigation import OpenBrowser, OpenReplay
from tui2048.ui.widgets.chart import Chart

GAMES = [played_game(BOARD, seed, exact(), sloppiness=0.15) for seed in (2, 3, 4)]


def verdict_on(*records):
    return Verdict.combined([review_game(record, exact()).verdict for record in records])


def one_move_from_the_end():
    """A game of best moves with its last taken back, and that move."""
    autosave = AutosavedGame.new(BOARD, 1, None)
    while not autosave.game.is_over:
        autosave.play(exact().advise(autosave.game.position).best)
    return autosave, autosave.undo().turn.move


async def test_game_over_gives_the_verdict_and_undo_takes_it_away():
    autosave, last = one_move_from_the_end()
    async with playing(autosave) as player:
        await player.press(last)
        await player.see("Skill 100 of 100, master")
        await player.see(f"Accuracy 100.0%, run of {len(player.game.steps)}")
        assert "r review" in player.text
        await player.press("u")
        assert player.state.verdict is None and "Accuracy" not in player.text
        await player.see("Skill so far 100 of 100")


async def test_a_game_that_goes_on_after_its_goal_is_judged_by_that_goal():
    async with playing("2x2", 8) as player:
        await player.advised()
        while not player.game.is_over:
            await player.press(player.game.legal_moves[0])
        await player.until(lambda: player.state.verdict)
        assert (player.state.goal, player.state.verdict.goal) == (None, 8)


async def test_no_key_waits_for_the_verdict_and_a_late_one_is_dropped(monkeypatch):
    has_begun, may_finish, has_finished = (threading.Event() for _ in range(3))

    def slow_review(record, advisor, progress, known):
        has_begun.set()
        may_finish.wait(30)
        review = review_game(record, advisor)
        has_finished.set()
        return review

    monkeypatch.setattr("tui2048.ui.services.advice_feed.review_game", slow_review)
    autosave, last = one_move_from_the_end()
    async with playing(autosave) as player:
        await player.press(last)
        await player.until(has_begun.is_set)
        await player.press("u")
        assert not player.game.is_over and not has_finished.is_set()
        may_finish.set()
        await player.until(has_finished.is_set)
        await player.advised()
        assert player.state.verdict is None


async def test_a_replay_opens_on_the_verdict():
    verdict = verdict_on(GAMES[0])
    async with running(OpenReplay(GAMES[0], None)) as player:
        await player.see(f"Accuracy {wording.format_accuracy(verdict)}")
        await player.see(f"Skill {wording.format_skill(verdict)} of 100")
        await player.see(f"Weakest phase {wording.phase_name(BOARD, verdict.weakest_phase)}")


async def test_the_list_judges_the_latest_games_of_your_own_together(monkeypatch):
    monkeypatch.setattr("tui2048.ui.services.history._GAMES_IN_A_VERDICT", 2)
    save_game(GAMES[0], 1)
    save_game(dataclasses.replace(GAMES[1], times_ms=(100,)), 2)
    save_game(GAMES[2], 3, [Aid.HINTS])
    save_game(Record(GAMES[0].start, GAMES[0].turns[:20]), 4, [Aid.PLAYOUT])
    async with running(OpenBrowser(None), size=(120, 40)) as player:
        await player.see("Verdict on your last 2 games of 3x2, 1 with hints or undo")
        for words in (*wording.verdict_lines(verdict_on(*GAMES[1:])), "under 0.3 s"):
            await player.see(words)
        await player.see(wording.format_accuracy(verdict_on(GAMES[0])))
        assert len(player.screen.query_one(Chart).plot.values) == len(GAMES)
        await player.pilot.resize_terminal(80, 24)
        await player.until(lambda: "under 0.3 s" not in player.text and "of 100" in player.text)


async def test_the_list_sorts_by_skill_with_openings_last_and_the_chart_stays_by_date():
    opening = Record(GAMES[0].start, GAMES[0].turns[:3])
    records = {save_game(game, day): game for day, game in enumerate([*GAMES, opening], 1)}
    skills = {path: verdict_on(game).skill for path, game in records.items()}
    *whole, short = records
    async with running(OpenBrowser(None)) as player:
        await player.see("Verdict on your last 4 games")
        await player.press("s")
        await player.see("4 games · by skill")
        by_skill = sorted(whole, key=lambda path: -skills[path].number)
        assert [game.path for game in player.screen.games] == [*by_skill, short]
        assert by_skill != whole[::-1]
        plot = player.screen.query_one(Chart).plot
        assert (plot.values, plot.cursor) == ([*map(skills.get, whole)], whole.index(by_skill[0]))
        await player.press("s")
        scores = [game.score for game in player.screen.games]
        assert scores == sorted(scores, reverse=True)
        await player.press("s")
        assert [game.path for game in player.screen.games] == [short, *whole[::-1]]
