import gc
import random

import pytest

from tests.games import played_game, save_game
from tests.review.advisors import BOARD, exact, labelled
from tests.ui.driver import playing, running
from tui2048.formats.files import read_game
from tui2048.formats.positions import parse_position
from tui2048.game.aid import Aid
from tui2048.game.rules import slide
from tui2048.review.cards import Card, Origin
from tui2048.review.review import review_game
from tui2048.review.spawn_choice import worst_spawn
from tui2048.review.verdict.losses import phase_of
from tui2048.review.verdict.wording import format_accuracy, phase_name
from tui2048.review.why.explain import explain
from tui2048.solver.tables.source import Source
from tui2048.storage.autosave import AutosavedGame, open_game, resume_game
from tui2048.storage.drill_progress import load_progress, progress_path
from tui2048.storage.saved_games import saved_game_paths
from tui2048.storage.scores import scores_path
from tui2048.training.plan import Difficulty, Plan
from tui2048.ui.navigation import OpenDrill, OpenPlayout, OpenPuzzles, OpenReplay, OpenTraining
from tui2048.ui.services.training import Training
from tui2048.ui.widgets.board import BoardView

PLAN = Plan(BOARD)
GAME = played_game(BOARD, 2, exact(), sloppiness=0.15)
REVIEW = review_game(GAME, exact())
WORST = REVIEW.worst_moves(1)[0]


@pytest.fixture(autouse=True)
def seeded():
    random.seed(1)


def stored_cards():
    return list(load_progress().cards.values())


async def question(player):
    await player.see("Which move is best?")
    return player.app.screen.question


async def test_puzzles_are_rated_and_explained_and_a_miss_joins_the_drill():
    async with running(OpenTraining(PLAN, OpenPuzzles(PLAN))) as player:
        first = await question(player)
        assert f"{first.advice.value:.1f}" not in player.text
        await player.type(first.advice.best)
        await player.see("Streak 1")
        sentence = explain(exact(), first.position).against(first.lure).sentences[0]
        await player.see(" ".join(sentence.split()[:4]))
        await player.type("v")
        assert player.app.screen.chosen is first.lure
        await player.type("escape", "enter")
        second = await question(player)
        await player.type(second.lure)
        await player.see(f"{second.advice.best} is best")
        await player.type("escape")
        await player.see("Best streak 1 Solved 1 of 2")
        await player.click("1 due")
        assert (await question(player)).position == second.position
        await player.see("You missed this puzzle")
        await player.type("delete")
        await player.see("No position is left")
    assert not stored_cards() and load_progress().standing(BOARD).answers == 2


async def test_keys_typed_ahead_leave_no_warning_for_the_terminal(recwarn):
    async with running(OpenPuzzles(PLAN)) as player:
        await question(player)
        player.screen.action_give_up()
        player.screen.action_next()
        await question(player)
    gc.collect()
    assert not [each for each in recwarn if "never awaited" in str(each.message)]


async def test_the_drill_explains_against_the_move_that_was_played():
    advice = exact().advise(WORST.position)
    for move in set(advice.values) - set(advice.best_moves):
        card = Card(WORST.position, None, advice.regret_of(move))
        async with running(OpenDrill(BOARD, cards=[card])) as player:
            assert advice.values[(await question(player)).lure] == advice.values[move]


async def test_a_fresh_drill_sets_puzzles():
    async with running(OpenDrill(BOARD)) as player:
        await player.see("No mistake of yours")
        await player.type("enter", "x")
        await player.see("✗ The best move is")
    assert [card.origin for card in stored_cards()] == [Origin.PUZZLE]


async def test_the_home_offers_the_weakest_phase_and_passes_its_choices_on():
    save_game(GAME)
    save_game(played_game(BOARD, 1), day=2, marks=[Aid.PLAYOUT])
    weakest = REVIEW.verdict.weakest_phase
    async with running(OpenTraining(PLAN)) as player:
        await player.see(f"Weakest phase {phase_name(BOARD, weakest)}")
        await player.app.workers.wait_for_complete()
        await player.type("up", "up", "up", "right", "up", "up")
        await player.see("over 1 game")
        await player.type("enter")
        assert phase_of((await question(player)).position) == weakest
        assert player.app.screen.plan == Plan(BOARD, None, weakest, Difficulty.EASY)


async def test_the_footer_of_a_game_offers_training_at_80_columns():
    async with playing(AutosavedGame.new(BOARD, 1)) as player:
        assert player.app.size.width == 80
        await player.click("t train")
        await player.see("Weakest phase")


async def test_game_over_offers_to_train_its_weakest_phase():
    autosave = AutosavedGame.new(BOARD, 1)
    while max(autosave.game.position.tiles) < 32:
        autosave.play(exact().advise(autosave.game.position).best)
    while not autosave.game.is_over:
        autosave.play(autosave.game.legal_moves[-1])
    weakest = review_game(autosave.game.record, exact()).verdict.weakest_phase
    async with playing(autosave) as player:
        await player.advised()  # The totals move the offer down a line.
        await player.click(f"train {phase_name(BOARD, weakest)}")
        await player.see(f"Puzzles {phase_name(BOARD, weakest)}")
        assert player.app.screen.plan.phase == weakest


async def test_a_play_out_hides_the_values_and_ends_with_its_verdict():
    async with running(OpenPlayout(Plan(BOARD, phase=64, worst_tiles=True))) as player:
        await player.see("Make 64")
        playout = player.screen.playout
        assert max(playout.game.start.tiles) == 32 and "best" not in player.text
        while not playout.is_over:
            await player.press(playout.game.legal_moves[0])
        review = review_game(playout.game.record, exact())
        await player.see(f"Accuracy {format_accuracy(review.verdict)}")
        await player.type("r")
        assert player.app.screen.record == playout.game.record
    for step in playout.game.steps:
        assert step.turn.spawn == worst_spawn(
            exact(), slide(step.before, step.turn.move).afterstate
        )
    assert [read_game(str(path)) for path in saved_game_paths()] == [playout.game.record]
    assert not scores_path().exists()


async def test_a_play_out_that_is_left_is_kept_and_sets_no_best_score_when_resumed():
    async with running(OpenPlayout(Plan(BOARD, phase=32))) as player:
        await player.see("Make 32")
        game = player.screen.playout.game
        while not game.score:
            await player.press(exact().advise(game.position).best)
        (path,) = saved_game_paths()
        assert read_game(str(path)) == game.record
    assert resume_game(None, pytest.fail) is None
    async with playing(open_game(path)) as player:
        assert player.game.record == game.record
    assert not scores_path().exists()


async def test_a_position_from_the_game_joins_the_drill_and_its_answer_is_a_hint():
    async with playing("3x2") as player:
        await player.type("m", "t")
        await player.click("1 due")
        assert (await question(player)).position == player.game.position
        await player.see("counts as a hint")
        assert not player.state.autosave.aids
        await player.type("x")
        assert player.state.autosave.aids == {Aid.HINTS}


async def test_replays_side_lines_and_the_editor_add_their_positions():
    async with running(OpenReplay(GAME)) as player:
        await player.see("Whole game")
        await player.type("end", "m")
        assert "no choice of move" in player.warnings
        await player.type("w", "m", "t", WORST.best)
        await player.until(
            lambda: player.app.screen.query_one(BoardView).position != WORST.position
        )
        await player.type("m")
        tried = player.app.screen.query_one(BoardView).position
    async with playing("2,0,0/4,8,0") as player:
        await player.type("e", "plus", "m")
    expected = [WORST.position, tried, parse_position("4,0,0/4,8,0")]
    assert [card.position for card in stored_cards()] == expected


async def test_a_move_that_an_estimate_cannot_tell_from_the_best_is_accepted():
    move = next(one for one in REVIEW.moves if one.grade in ("good", "inaccuracy"))
    request = OpenDrill(BOARD, cards=[Card(move.position, None, None, origin=Origin.CHOSEN)])
    async with running(request, advisor=lambda *_: labelled(Source.ESTIMATE)) as player:
        await question(player)
        await player.type(move.played)
        await player.see("Too close")
    assert [(card.answers, card.misses) for card in stored_cards()] == [(1, 0)]


def test_what_could_not_be_saved_is_saved_with_the_next_change(home):
    home.mkdir()
    progress_path().write_text("damaged")
    warnings, positions = [], [GAME.start, WORST.position]
    training = Training(warnings.append)
    training.add_position(positions[0], None)
    assert len(training.progress.cards) == len(warnings) == 1
    progress_path().unlink()
    training.add_position(positions[1], None)
    assert [card.position for card in stored_cards()] == positions


async def test_an_answer_is_stored_before_it_is_shown():
    async with running(OpenDrill(BOARD, records=[GAME])) as player:
        await question(player)
        player.screen.action_give_up()
        assert [card.misses for card in stored_cards()] == [1]


async def test_an_answer_that_could_not_be_stored_is_stored_on_quitting(home):
    async with running(OpenDrill(BOARD, records=[GAME])) as player:
        await question(player)
        progress_path().mkdir(parents=True)
        await player.type("x")
        assert "not being saved" in player.warnings
        progress_path().rmdir()
    assert [card.misses for card in stored_cards()] == [1]
