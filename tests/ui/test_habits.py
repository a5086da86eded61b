from tests.games import save_game
from tests.review.advisors import BOARD
from tests.review.test_habits import grabbing_games, habits_in
from tests.ui.driver import running
from tui2048.training.plan import Plan
from tui2048.ui.navigation import OpenBrowser, OpenTraining


def saved_habit():
    for day, record in enumerate(grabbing_games(), 1):
        save_game(record, day)
    return habits_in(grabbing_games())[0]


async def test_the_list_of_games_names_the_costliest_habit():
    habit = saved_habit()
    async with running(OpenBrowser()) as player:
        await player.see(f"Habit: {habit.sentence} It is steady.")


async def test_training_drills_one_habit_alone():
    habit = saved_habit()
    async with running(OpenTraining(Plan(BOARD))) as player:
        await player.until(lambda: "Habit" in player.text and "your games…" not in player.text)
        await player.see("Board ‹ 3x2 ›")  # The last row is not pushed out of sight.
        await player.click(habit.words)
        await player.see("Which move is best?")
        assert player.app.screen.question.position == habit.examples[0]
        await player.type("x")
        await player.see("Habit: You take a merge")
