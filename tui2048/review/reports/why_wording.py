"""An explanation's figures as text, shared by `eval --why` and the web page."""

from tui2048.review.why.explanation import Explanation, NewTile
from tui2048.review.why.words import cell_name, format_chance
from tui2048.solver.rules.goals import goal_name
from tui2048.text.phrases import Rows, format_move
from tui2048.text.values import format_value

_RISK_MOVES = (0, 1, 3, 5, 10)
"""A table also has a column for each risk that a sentence quotes."""


def risk_table(explanation: Explanation) -> Rows:
    """The chance that the game ends within so many moves. The best move comes first."""
    quoted = (comparison.risk_moves or 0 for comparison in explanation.comparisons.values())
    columns = sorted({*_RISK_MOVES, *quoted})
    rows: Rows = [("Game over", *(f"in {moves}" if moves else "at once" for moves in columns))]
    for move in filter(None, (explanation.advice.best, *explanation.comparisons)):
        risk = explanation.moves[move].risk
        rows.append((format_move(move), *(format_chance(risk[moves]) for moves in columns)))
    return rows


def tile_chances(explanation: Explanation) -> str | None:
    if explanation.next_tile is None:
        return None
    chances = ", ".join(
        f"{format_value(outlook.tile_chance, explanation.next_tile)} after {move}"
        for move, outlook in explanation.moves.items()
    )
    return f"Chance of {goal_name(explanation.next_tile)}, playing for it: {chances}."


def name_step(step: NewTile) -> str:
    return f"{step.spawn.tile} {cell_name(step.position, step.spawn.cell)}"
