from tui2048.review.grades import format_lag
from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Move
from tui2048.solver.tables.source import Source


def test_a_move_that_leaves_a_goals_corridor_is_behind_by_no_figure():
    values = {Move.LEFT: 0.7, Move.RIGHT: 0.5, Move.UP: 0.0}
    advice = Advice(Move.LEFT, values, dict.fromkeys(values, Source.BOUND), Source.BOUND)
    assert [format_lag(advice, move, 512) for move in values] == ["best", "≈−20.0%", "unknown"]
