"""What the screens say with a table of the best afterstates."""

from types import SimpleNamespace

import pytest

from tests.review.advisors import best_afterstates, exact
from tests.review.test_least_regrets import GAME, GOAL, TABLE, UP, for_a_goal, lacking_moves
from tests.ui.driver import playing, running
from tui2048.review.grades import Grade
from tui2048.review.review import review_game
from tui2048.storage.settings import store_setting
from tui2048.ui.navigation import OpenEditor, OpenReplay, OpenWhy
from tui2048.ui.palette import PALETTES
from tui2048.ui.screens.drill.decks import DrillQuestion
from tui2048.ui.screens.drill.screen import Attempt, about_answer
from tui2048.ui.screens.replay.text import ReplayText
from tui2048.ui.screens.side_line import text as side_line_text

PALETTE = next(iter(PALETTES.values()))
REVIEW = review_game(GAME, TABLE)
LACKING = lacking_moves(REVIEW)[-1]
LEAST = f"{LACKING.regret:.3%}"
START = str(LACKING.position)


async def test_a_hint_is_called_proven_beside_estimates_but_not_before_it_is_asked_for():
    async with playing(START, advisor=lambda *_: best_afterstates()) as player:
        await player.advised()
        assert "proven" not in player.text
        await player.press("i")
        await player.see("exact, proven best")
        best = exact().advise(LACKING.position)
        await player.see(f"{best.best} {best.value:.1f} proven")
        assert "≈−" in player.text


@pytest.mark.parametrize("size", [(80, 24), (140, 45)])
async def test_a_goals_move_loses_at_least_so_much_before_it_is_played_and_after(size):
    async with playing(START, GOAL, hint=True, size=size, advisor=lambda *_: TABLE) as player:
        await player.see(f"{LACKING.played} loses at least {LEAST}")
        assert "unknown" not in player.text
        await player.press(LACKING.played)
        await player.see(f"regret ≥{LEAST}")
        await player.see(f"Last move {LACKING.grade} or worse")
        await player.see(f"Regret so far ≥{LEAST}")


async def test_the_coach_stops_it():
    store_setting("stop_at_mistakes", True)
    async with playing(START, GOAL, advisor=lambda *_: TABLE) as player:
        await player.advised()
        await player.press(LACKING.played)
        await player.see(f"It would cost at least {LEAST}")


async def test_the_editor_the_replay_and_the_explanation_say_the_same():
    async with running(OpenEditor(LACKING.position, GOAL), advisor=lambda *_: TABLE) as player:
        await player.see(f"loses at least {LEAST}")
        await player.see("proven")
    async with running(OpenReplay(GAME, GOAL), advisor=lambda *_: TABLE) as player:
        await player.see(f"Regret ≤−{REVIEW.total_regret:.3%}")
        await player.press("home", *["right"] * (LACKING.number - 1))
        await player.see(f"regret ≥{LEAST}")
        await player.see("luck –")
    request = OpenWhy(LACKING.position, GOAL, LACKING.played)
    async with running(request, advisor=lambda *_: TABLE) as player:
        await player.see("It loses at least")
        await player.see("proven best")


@pytest.mark.parametrize(("width", "said"), [(19, "≤{}"), (60, "{} or worse")])
def test_no_list_of_moves_gives_it_a_plain_grade(width, said):
    move = next(move for move in lacking_moves(REVIEW) if move.grade is not Grade.BLUNDER)
    text = ReplayText(GAME, GOAL, "")
    text.set_review(REVIEW)
    row = text.list_row(move.number - 1, PALETTE, width)
    assert said.format(move.grade) in row.plain and len(row) <= width
    line = SimpleNamespace(review=REVIEW, goal=GOAL, steps=[REVIEW.steps[move.number - 1]])
    assert said.format(move.grade) in side_line_text.moves(line, 1, PALETTE, width + 13, 2)[1].plain


def test_the_drill_never_calls_it_close():
    advice = for_a_goal(0.0004)
    answer = about_answer(DrillQuestion(LACKING.position, advice, ""), Attempt(UP, ""), PALETTE)
    assert answer.plain.startswith("✗ Good or worse: left is best")
