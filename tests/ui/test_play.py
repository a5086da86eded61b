import pytest

from tests.ui.driver import playing
from tui2048.game.aid import Aid
from tui2048.game.game import Game
from tui2048.solver.rules.board import Board, Move
from tui2048.storage.autosave import resume_game
from tui2048.storage.scores import BestScores
from tui2048.storage.settings import load_settings, settings_path
from tui2048.ui.widgets.board import BoardView

TO_THE_END = ["left", "down", "right", "up"] * 20


@pytest.mark.parametrize("keys", [("left", "down", "right", "up"), "asdw", "hjlk"])
async def test_every_key_of_a_burst_is_played_in_order(keys):
    expected = Game(Board(3, 2), 1)
    for move in ["left", "down", "right", "up"] * 5:
        expected.play(move)
    async with playing("3x2") as player:
        await player.press(*list(keys) * 5)
        assert player.game.record == expected.record
        assert player.screen.query_one(BoardView).position == expected.position


async def test_keys_of_a_burst_go_to_the_screen_that_an_earlier_one_opened():
    async with playing("2,4/0,0") as player:
        await player.press("e", "down", "8", "enter")
        assert (str(player.game.position), player.game.steps) == ("2,4/8,0", [])
        await player.press("n", "n")
        assert player.app.screen is player.screen
        assert player.game.record == Game(Board(2, 2), 3).record


async def test_game_over_stays_and_can_be_undone_and_redone():
    async with playing() as player:
        await player.press(*TO_THE_END)
        record, score = player.game.record, player.game.score
        for words in ("GAME OVER", "new best", f"Score {score}", "Regret", "Luck", "r review"):
            await player.see(words)
        await player.press("u")
        assert "GAME OVER" not in player.text
        await player.see("aided: undo")
        await player.press("y")
        await player.see("GAME OVER")
        assert player.game.record == record
    assert resume_game(None, pytest.fail) is None


async def test_aided_games_have_their_own_best():
    async with playing(hint=True) as player:
        await player.advised()
        await player.press(*TO_THE_END)
        await player.see("Best aided")
    scores = BestScores(pytest.fail)
    assert (scores.get(Board(2, 2), False), scores.get(Board(2, 2), True)) == (0, player.game.score)


async def test_quitting_keeps_the_game():
    async with playing("3x2") as player:
        await player.press("left", "down", "right", "q")
    resumed = resume_game(None, pytest.fail)
    assert resumed.game.steps and resumed.game.record == player.game.record
    async with playing(resumed) as player:
        await player.advised()
        assert player.state.review.moments[-1].totals.judged_moves == len(resumed.game.steps)


async def test_a_new_game_on_another_board_gets_that_boards_advice():
    async with playing("2x2", hint=True) as player:
        await player.advised()
        await player.press("n")
        await player.click("3x2")
        await player.see("3x2 exact")
        assert player.game.record == Game(Board(3, 2), 2).record
        assert player.state.advice.value > 400


async def test_the_footer_is_buttons():
    async with playing("2,4/0,0") as player:
        await player.press("down")
        await player.click("u undo")
        assert not player.game.steps
        await player.click("? help")
        for words in ("Move left", "Undo", "Quit"):
            await player.see(words)
        await player.press("end")
        for words in ("regret What a move cost you", "luck What the new tiles", "≈ estimate"):
            await player.see(words)


async def test_a_first_game_is_calm_and_one_key_brings_the_rest_for_good():
    rest = "Expected final score", "Skill so far", "Regret", "Luck", "regret", "t train", "/"
    async with playing("3x2", details=False) as player:
        await player.press("left", "down", "right")
        await player.advised()
        assert "Last move" in player.text and "Score" in player.text
        assert not [words for words in rest if words in player.text]
        await player.click("x details")
        assert all(words in player.text for words in rest)
    assert load_settings().details


async def test_with_nowhere_to_save_the_game_goes_on_and_says_so(home):
    home.write_text("a file where the folder should be")
    async with playing() as player:
        await player.press(*TO_THE_END, "tab")
        await player.see("NOT SAVING")
        assert player.game.is_over
        assert player.warnings.count("This game is not being saved") == 1


async def test_options_apply_at_once_and_persist():
    async with playing("2,4/0,0") as player:
        board = player.screen.query_one(BoardView)
        board.show_step(Game(player.game.start).play(Move.DOWN))
        assert board.is_moving
        await player.press("o")
        await player.press("enter", "down", "enter", "escape")
        assert not player.app.current_theme.dark
        board.show_step(Game(player.game.start).play(Move.DOWN))
        assert not board.is_moving
    assert (load_settings().theme, load_settings().animation) == ("light", False)


async def test_damaged_settings_give_defaults_and_a_warning(home):
    home.mkdir()
    settings_path().write_text("[b]{")
    async with playing() as player:
        await player.until(lambda: "settings.json is damaged at line 1" in player.warnings)
        assert player.app.preferences.settings.theme == "dark"
        await player.press("tab", "tab")
        assert player.warnings.count("not being saved") == 1
    assert settings_path().read_text() == "[b]{"


async def test_a_bad_setting_is_named_and_the_rest_applies(home):
    home.mkdir()
    settings_path().write_text('{"theme": "blue", "keymap": {"play.hint": "f2"}}')
    async with playing() as player:
        await player.until(lambda: 'theme is "blue"' in player.warnings)
        await player.press("f2")
        assert player.state.wants_hint


async def test_the_editor_values_a_typed_position_and_plays_on_from_it():
    async with playing("3x2") as player:
        await player.press("e")
        await player.press("c")
        await player.see("Not a position yet")
        await player.press("enter")
        assert "the board is empty" in player.warnings
        await player.press(*"32", "right", *"16", "right", "plus", "plus", "down", "8", "minus")
        await player.see("32,16,4/0,0,4")
        await player.see("best")
        await player.press("enter")
        assert (str(player.game.position), player.game.score) == ("32,16,4/0,0,4", 0)
        assert player.state.autosave.aids == {Aid.EDITED}


async def test_a_pasted_position_opens_in_the_editor_and_junk_is_explained():
    async with playing() as player:
        await player.paste("[red]\x1b[2J")
        assert "Cannot use what was pasted" in player.warnings
        assert "\x1b" not in player.warnings
        await player.paste("2 4\n8 .\n. 16\n")
        await player.see("Editor 3x2 exact")
        await player.paste("2,2/4,0")
        await player.see("Editor 2x2 exact")
        await player.press("t")
        await player.press(*"8,2/4,0", "enter")
        await player.press("enter")
        assert str(player.game.position) == "8,2/4,0"


async def test_game_over_leads_to_the_review_and_on_to_a_new_game_from_there():
    async with playing() as player:
        await player.press(*TO_THE_END)
        record = player.game.record
        await player.advised()
        await player.click("r review")
        await player.until(lambda: player.app.screen is not player.screen)
        assert player.app.screen.record == record
        await player.press("p")
        await player.see("aided: edited")
        assert player.app.screen is player.screen and player.game.position == record.start


async def test_a_pasted_replay_and_the_saved_games_open_over_the_game():
    async with playing() as player:
        await player.press(*TO_THE_END)
        await player.paste(player.state.autosave.file.path.read_text())
        assert player.app.screen.record == player.game.record
        await player.press("escape")
        await player.press("g")
        await player.until(lambda: len(player.app.screen.games) == 1)


async def test_no_size_breaks_any_screen():
    sizes = [(1, 1), (12, 4), (24, 10), (40, 24), (200, 5), (10, 60), (200, 60)]
    async with playing("3x2", hint=True) as player:
        await player.advised()
        for opening in ("left", "e", "n", "question_mark", "p"):
            await player.press(opening)
            for size in sizes:
                await player.pilot.resize_terminal(*size)
                await player.until(lambda: len(player.text.split("\n")) == player.app.size.height)
            await player.press("escape")
        assert player.app.is_running


@pytest.mark.parametrize("details", [False, True])
async def test_no_move_nor_the_end_of_a_game_lays_the_screen_out_again(details, monkeypatch):
    """A layout takes as long as all the rest of a key's work."""
    async with playing("2x2", hint=True, details=details) as player:
        await player.advised()
        layouts = []
        monkeypatch.setattr(player.screen, "_refresh_layout", lambda *_, **__: layouts.append(1))
        while not player.game.is_over:
            await player.press(player.game.legal_moves[0])
        await player.see("Accuracy")
        await player.press("u")
        await player.see("Expected final score")
        assert not layouts


@pytest.mark.parametrize("size", [(80, 24), (80, 16)])
async def test_a_click_on_a_moves_bar_plays_it(size):
    async with playing("0,0,0/0,4,0", hint=True, size=size) as player:
        await player.click("↑ up")
        assert [turn.move for turn in player.game.record.turns] == ["up"]
