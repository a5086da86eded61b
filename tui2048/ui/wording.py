"""How screens write moves, losses and luck."""

from tui2048.solver.advice import Source
from tui2048.solver.board import Move
from tui2048.text import format_value

ARROWS = {Move.LEFT: "←", Move.RIGHT: "→", Move.UP: "↑", Move.DOWN: "↓"}


def format_move(move: Move) -> str:
    return f"{ARROWS[move]} {move}"


def format_gap(gap: float, goal: int | None, source: Source, signed: bool = False) -> str:
    """A difference of values. That of two bounds is no bound, so it is marked as an estimate."""
    digits = format_value(abs(gap), goal)
    sign = ("−" if gap < 0 else "+") if signed and digits.strip("0.%") else ""
    return ("" if source is Source.EXACT else "≈") + sign + digits
