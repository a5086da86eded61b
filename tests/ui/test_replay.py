"""The replay's summary, chart and exact review."""

import dataclasses

from tests.games import played_game
from tests.review.advisors import BOARD, exact, labelled
from tests.ui.driver import running
from tui2048.review.grades import Grade
from tui2048.review.review import review_game
from tui2048.solver.advice.advisor import open_advisor
from tui2048.solver.sweep.answers import read_answers
from tui2048.solver.tables.source import Source
from tui2048.text.charts import line_rows
from tui2048.ui.navigation import OpenReplay
from tui2048.ui.screens.replay.summary import turning_points
from tui2048.ui.services.installed_tables import InstalledTables
from tui2048.ui.widgets.chart import Chart

GAME = played_game(BOARD, 2, exact(), sloppiness=0.3)
REVIEW = review_game(GAME, exact())
SWEEP_SECONDS = 240


def test_turning_points_are_the_costliest_moves_and_the_extremes_of_luck():
    moves = [point.move for point in turning_points(REVIEW)]
    by_luck = sorted(REVIEW.moves, key=lambda move: move.luck)
    assert set(moves) == {*REVIEW.worst_moves(4), by_luck[0], by_luck[-1]}
    assert moves == sorted(moves, key=lambda move: move.number)


async def test_a_replay_opens_on_its_turning_points():
    moments = [point.move.number - 1 for point in turning_points(REVIEW)]
    async with running(OpenReplay(GAME), size=(80, 27)) as player:
        await player.see(f"Final score {REVIEW.score:,}")
        assert f"Turning points ({len(moments)})" in player.text
        assert "Move 1 of" not in player.text
        await player.type("down", "down", "down", "up")
        assert player.screen.index == moments[1]
        await player.type("enter")
        await player.see(f"Move {moments[1] + 1} of")
        await player.type("down")
        assert player.screen.index == moments[1] + 1
        await player.type("s", "up")
        assert player.screen.index == moments[1]
        await player.click(f" {moments[-1] + 1} ")
        await player.see(f"Move {moments[-1] + 1} of")


async def test_the_next_mistake_skips_inaccuracies_unless_asked():
    async def stops(player):
        await player.press("home")
        seen = []
        for _ in range(REVIEW.grade_counts[Grade.INACCURACY] + 3):
            await player.press("n")
            seen.append(REVIEW.moves[player.screen.index].grade)
        return set(seen)

    async with running(OpenReplay(GAME)) as player:
        await player.see("Whole game")
        assert await stops(player) <= {Grade.MISTAKE, Grade.BLUNDER}
        await player.press("i")
        assert Grade.INACCURACY in await stops(player)


def test_a_line_is_joined_up_and_keeps_its_peaks_and_gaps():
    assert line_rows([0, 1, 2, 3], 0, 3, 2, 1) == ["⣠⠞"]
    assert line_rows([0, 0, 7, 0, 0, 0, 0, 0], 0, 7, 1, 2) == ["⡇", "⣇"]
    assert line_rows([3, None, 0], 0, 3, 3, 1) == ["⠉ ⣀"]


async def test_the_costliest_move_fills_the_regret_strip_however_large_the_luck():
    worst = REVIEW.worst_moves(1)[0]
    async with running(OpenReplay(GAME), size=(200, 30)) as player:
        await player.see("Whole game")
        await player.type("w")
        *line, strip, axis = (row.plain for row in player.screen.query_one(Chart).draw(198, 6))
        assert player.screen.index == worst.number - 1
        assert strip[axis.index("▲")] == "█"
        assert not any("█" in row for row in line)


class EstimatesUntilSwept(InstalledTables):
    def open(self, board, goal):
        return open_advisor(board, goal) if read_answers(board, goal) else labelled(Source.ESTIMATE)

    def offer(self, board, goal, uncovered):
        return None


async def test_the_exact_review_is_offered_with_its_time_and_runs_in_the_background():
    async with running(OpenReplay(GAME), tables=EstimatesUntilSwept()) as player:
        await player.see("x exact review: about", SWEEP_SECONDS)
        assert "3x2 · estimate" in player.text
        await player.type("x")
        await player.see("Review this game exactly?")
        await player.type("enter", "right")
        await player.see("Finding the true 3x2 values")
        await player.see("Move 2 of")
        await player.see("3x2 · exact", SWEEP_SECONDS)
        await player.see(f"Regret {REVIEW.total_regret:.1f}")
        await player.until(lambda: "exact review" not in player.text)


async def test_an_unknown_move_is_shown_as_unknown():
    record = dataclasses.replace(GAME, unknown_moves=frozenset([1]))
    async with running(OpenReplay(record), size=(80, 27)) as player:
        await player.see("Turning points")
        await player.type("enter")
        await player.see("Played ? unknown")
        assert "1 ? unknown" in player.text
