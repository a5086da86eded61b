import dataclasses
import functools
import json
import random

import pytest

import tui2048
from tests.games import played_game, save_game
from tests.review.advisors import BOARD, exact, labelled
from tui2048.game.game import Game
from tui2048.game.rules import random_opening, slide
from tui2048.review.facts.vocabulary import KINDS
from tui2048.review.reports.html_report import batch_page
from tui2048.review.reports.text_report import verdict_report
from tui2048.review.review import review_game
from tui2048.solver.tables.source import Source
from tui2048.storage.summary_json import summary_from_json, summary_to_json

GAMES = 30


@functools.cache
def grabbing_game(seed, share=0.5):
    """In this share of its moves it merges all that it can. The others are best."""
    generator = random.Random(seed)
    game = Game(random_opening(BOARD, generator), seed)
    while not game.is_over:
        advice = exact().advise(game.position)
        points = {move: slide(game.position, move).points for move in advice.values}
        greediest = max(advice.values, key=lambda move: (points[move], advice.values[move]))
        game.play(greediest if generator.random() < share else advice.best)
    return game.record


def grabbing_games():
    return [grabbing_game(seed) for seed in range(GAMES)]


def habits_in(records, advisor=None):
    return tui2048.verdict_of(review_game(each, advisor or exact()) for each in records).habits


def test_a_planted_habit_is_named_with_the_players_own_mistakes():
    reviews = [review_game(record, exact()) for record in grabbing_games()]
    habit = tui2048.verdict_of(reviews).habits[0]
    grabs = [
        move
        for review in reviews
        for move in review.moves
        if move.is_mistake
        if slide(move.position, move.played).points > slide(move.position, move.best).points
    ]
    regret = sum(move.regret for move in grabs)
    assert (habit.name, habit.moves, habit.trend) == ("early_merge", len(grabs), "steady")
    assert habit.regret.number == pytest.approx(regret)
    assert habit.sentence == (
        "You take a merge now when waiting is better: "
        f"{len(grabs)} times, {regret / GAMES:.1f} points a game."
    )
    costliest = dict.fromkeys(move.position for move in sorted(grabs, key=lambda m: -m.regret))
    assert set(habit.examples) <= set(costliest) and habit.examples[0] == next(iter(costliest))


@pytest.mark.parametrize("sloppiness", [0, 0.05, 0.3])
def test_a_player_who_slips_at_random_has_none(sloppiness):
    assert not habits_in(played_game(BOARD, seed, exact(), sloppiness) for seed in range(GAMES))


def test_a_habit_fades_or_grows_by_the_order_of_the_games():
    games = [grabbing_game(seed, 0.9 if seed < GAMES / 2 else 0.05) for seed in range(GAMES)]
    assert habits_in(games)[0].trend == "fading"
    assert habits_in(games[::-1])[0].trend == "growing"


def test_the_cost_of_estimated_mistakes_is_shown_as_an_estimate():
    habit = habits_in(grabbing_games(), labelled(Source.ESTIMATE))[0]
    assert habit.regret.source is Source.ESTIMATE and "≈" in habit.sentence


def test_the_evidence_survives_the_cache():
    summary = review_game(grabbing_game(0), exact()).summary
    assert summary.verdict.slips[0].groups
    assert summary_from_json(json.loads(json.dumps(summary_to_json(summary))), None) == summary


def test_the_web_page_shows_a_habit_on_boards():
    games = [("game", review_game(record, exact()).summary) for record in grabbing_games()]
    section = batch_page(games).split('<section class="habit">')[1].split("</section>")[0]
    assert "You take a merge now" in section and section.count("<figure>") == 3


def test_a_habit_is_shown_on_boards_that_stand_either_way():
    verdict = tui2048.verdict_of(review_game(each, exact()) for each in grabbing_games())
    slip = verdict.habits[0].costliest[0]
    upright = slip._replace(position=slip.position.transposed())
    vars(verdict)["habits"] = (dataclasses.replace(verdict.habits[0], costliest=(slip, upright)),)
    assert verdict_report([verdict]).count(f"played {slip.played}, best {slip.best}") == 2


def test_analyze_gives_habits_as_text_and_json(run, tables):
    tables(BOARD)
    paths = [save_game(record, day) for day, record in enumerate(grabbing_games(), 1)]
    expected = habits_in(grabbing_games())[0]
    (verdict,) = run("analyze --verdict --json", *paths).json
    habit = verdict["habits"][0]
    assert (habit["name"], habit["moves"]) == ("early_merge", expected.moves)
    assert habit["regret"] == pytest.approx(expected.regret.number, rel=1e-3)
    assert len(habit["examples"]) == 10 and habit["examples"][0] == str(expected.examples[0])
    text = run("analyze --verdict", *paths).out
    assert "Habit: You take a merge now" in text and "played " in text
    assert run("analyze --verdict --json", paths[0]).json[0]["habits"] == []


def test_every_habit_has_words_of_its_own_that_fit_a_row_in_training():
    words = [each for kind in KINDS for each in (kind.habit, kind.overdone) if each]
    assert len(set(words)) == len(words) and not any(":" in each for each in words)
    assert max(map(len, words)) <= 52
