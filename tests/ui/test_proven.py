"""What the screens say with a table of the best afterstates."""

import pytest

from tests.review.advisors import best_afterstates, exact
from tests.review.test_least_regrets import GAME, GOAL, TABLE, lacking_moves
from tests.ui.driver import playing, running
from tui2048.review.review import review_game
from tui2048.storage.settings import store_setting
from tui2048.ui.navigation import OpenEditor, OpenReplay, OpenWhy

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
        await player.see(f"{LACKING.played.capitalize()} loses at least")
        await player.see("proven best")
