import pytest

from tests.games import played_game, save_game
from tests.review.advisors import BOARD, exact, labelled, only_ages
from tests.ui.driver import running
from tui2048.formats.games import parse_game
from tui2048.formats.positions import parse_position
from tui2048.formats.verse import write_new
from tui2048.game.aid import Aid
from tui2048.game.record import Record, Turn
from tui2048.game.rules import Spawn
from tui2048.review.cards import Card
from tui2048.review.review import review_game
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board, Move
from tui2048.solver.tables.source import Source
from tui2048.storage.drill_progress import load_progress, progress_path
from tui2048.ui.navigation import AddToDrill, OpenBrowser, OpenDrill, OpenReplay
from tui2048.ui.widgets.board import BoardView
from tui2048.ui.widgets.chart import Chart

GAME = played_game(BOARD, 2, exact(), sloppiness=0.15)
REVIEW = review_game(GAME, exact())
WORST = REVIEW.worst_moves(1)[0]


async def test_replay_steps_and_jumps():
    mistakes = [move.number - 1 for move in REVIEW.moves if move.is_mistake]
    async with running(OpenReplay(GAME)) as player:
        await player.see("Whole game")
        screen = player.screen
        for keys, index in [
            ("i left", 0),
            ("right right left", 1),
            ("end right", len(GAME.turns)),
            ("N", mistakes[-1]),
            ("N n n", mistakes[-1]),
            ("g 1 2 enter", 11),
            ("g x enter", 11),
            ("w w", REVIEW.worst_moves(2)[1].number - 1),
            ("home w", WORST.number - 1),
        ]:
            await player.type(*keys.split())
            assert screen.index == index, keys
            assert screen.query_one(BoardView).position == REVIEW.moments[index].position
        board = screen.query_one(BoardView)
        assert (board.played, board.best) == (WORST.played, (WORST.best,))
        await player.see(f"regret {WORST.regret:.1f}")
        await player.pilot.click(Chart, offset=(1, 1))
        assert screen.index == 0
        await player.type("c")
        assert screen.query_one(Chart).plot.values[-1].number == pytest.approx(REVIEW.total_regret)


async def test_replay_plays_to_the_end_and_survives_any_size():
    async with running(OpenReplay(GAME)) as player:
        await player.see("Whole game")
        screen = player.screen
        await player.type("space", *"++++")
        await player.see("Game over")
        for size in [(200, 60), (50, 16), (10, 3)]:
            await player.pilot.resize_terminal(*size)
        assert (screen.playback.speed, screen.index) == (60, len(GAME.turns))


async def test_replay_exports_drills_and_plays_on():
    async with running(OpenReplay(GAME)) as player:
        await player.see("Whole game")
        await player.type("end", "p")
        assert "No move is left here" in player.warnings
        await player.type("w", "e")
        assert parse_game(player.app.clipboard) == GAME
        await player.type("d")
        await player.see("Which move is best?")
        assert player.app.screen.query_one(BoardView).position == WORST.position
        await player.type("escape", "p")
        state = player.app.screen.state
        assert (state.game.position, state.goal) == (WORST.position, None)


async def test_replay_marks_estimates_and_gets_by_without_values():
    async with running(OpenReplay(GAME), advisor=lambda *_: labelled(Source.BOUND)) as player:
        await player.see("Whole game")
        await player.see(f"≈−{REVIEW.total_regret:.0f}")
        assert "bound" in player.text and f"≥{REVIEW.start_value:.1f}" in player.text
        await player.see(f"≈{max(moment.expected for moment in REVIEW.moments):.0f}")
    async with running(OpenReplay(GAME), advisor=lambda *_: only_ages([])) as player:
        await player.see("could not be")
        await player.type("right")
        await player.see("Move 2 of")


async def test_a_game_with_no_judged_move_shows_no_regret():
    made = Record(parse_position("16,2,0/4,0,0"), (Turn(Move.RIGHT, Spawn(0, 2)),), goal=16)
    save_game(made)
    async with running(OpenBrowser()) as player:
        await player.until(lambda: player.screen.games and player.screen.games[0].summary)
        await player.see("– 0 – unfinished")
        assert "Skill on" not in player.text
        await player.type("enter")
        await player.see("goal 16 · not judged")
        await player.see("luck – regret –")


async def test_the_browser_lists_charts_and_opens_games():
    save_game(GAME, day=1)
    save_game(played_game(BOARD, 1, exact(), sloppiness=0), day=2)
    save_game(played_game(BOARD, 3), day=3, marks=[Aid.AUTOPLAY])
    save_game(played_game(Board(2, 2), 3), day=4)
    save_game(GAME, day=5).write_text("tui2048 game 1\nnonsense")
    async with running(OpenBrowser()) as player:
        await player.see("Left out")
        screen = player.screen
        await player.app.workers.wait_for_complete()
        player.app.clear_notifications()
        await player.type("end")
        await player.see("Skill on 3x2")
        await player.see("Board Skill Score")
        oldest = next(line for line in player.text.splitlines() if "▶" in line).split()
        assert {"3x2", str(REVIEW.score), f"{REVIEW.total_regret:.1f}"} <= set(oldest)
        charted = screen.query_one(Chart).plot.values
        assert charted == [REVIEW.verdict.skill, Value.exact(100)]
        await player.type("enter")
        assert player.app.screen.record == GAME
        await player.type("escape")
        assert player.app.screen is screen


async def test_a_pasted_replay_or_file_name_opens(tmp_path):
    path = tmp_path / "my [b]game.vrs"
    path.write_bytes(write_new(GAME).encode("latin-1"))
    async with running(OpenBrowser()) as player:
        await player.see("No saved games yet")
        await player.paste(write_new(GAME)[:-1])
        assert f"move {len(GAME.turns)}: the replay is cut off" in player.warnings
        for text, name in [(write_new(GAME), "pasted"), (f"'{path}' ", path.name)]:
            await player.paste(text)
            await player.see(name)
            assert player.app.screen.record == GAME
            await player.type("escape")


async def test_the_drill_hides_the_answer_and_remembers_a_miss():
    save_game(GAME)
    async with running(OpenDrill(BOARD)) as player:
        await player.see("Which move is best?")
        screen = player.screen
        board = screen.query_one(BoardView)
        assert (board.position, board.best) == (WORST.position, ())
        assert f"{exact().state_value(WORST.position):.1f}" not in player.text
        await player.type("enter", WORST.played, WORST.best, "escape")
        await player.see(f"{WORST.best} is best")
        await player.type("enter")
        await player.see("Which move is best?")
        assert board.position != WORST.position
    assert [
        (card.position, card.answers, card.misses) for card in load_progress().cards.values()
    ] == [(WORST.position, 1, 1)]
    async with running(OpenDrill(BOARD)) as player:
        await player.see("Solved 0 of 1")
        await player.type(WORST.best)
        await player.see("comes back tomorrow")


@pytest.mark.parametrize("move", ["left", "right"])
async def test_any_move_that_ties_is_right(move):
    cards = [Card(parse_position("2,0,2/4,0,4"), None, Value.exact(1))]
    async with running(OpenDrill(BOARD, cards=cards)) as player:
        await player.see("Which move is best?")
        await player.type("up", move)
        await player.see("✓ Correct")
        await player.type("enter")
        await player.see("1 of 1 solved at the first try")


async def test_the_drill_goes_on_without_saving_over_a_newer_file(home):
    home.mkdir()
    progress_path().write_text('{"version": 9}')
    async with running(OpenDrill(BOARD, records=[GAME])) as player:
        await player.see("Which move is best?")
        await player.see("not being saved")
        await player.type("x")
        await player.see("✗ The best move is")
        player.app.post_message(AddToDrill(GAME.start, None))
        await player.until(lambda: "but not saved" in player.warnings)
    assert progress_path().read_text() == '{"version": 9}'
