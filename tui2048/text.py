"""Numbers and other people's text, made fit to show."""

from tui2048.solver.advice import Source
from tui2048.solver.board import Move

ARROWS = {Move.LEFT: "←", Move.RIGHT: "→", Move.UP: "↑", Move.DOWN: "↓"}
SOURCE_MARKS = {Source.EXACT: "", Source.BOUND: "≥", Source.ESTIMATE: "≈"}


def printable(text: str) -> str:
    """Spell out control characters, so that a file's name or content cannot drive the terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def format_value(value: float, goal: int | None, source: Source = Source.EXACT) -> str:
    """Points to one decimal or a chance in percent, marked unless exact."""
    return SOURCE_MARKS[source] + (f"{value:,.1f}" if goal is None else f"{value:.3%}")


def format_move(move: Move) -> str:
    return f"{ARROWS[move]} {move}"


def format_gap(gap: float, goal: int | None, source: Source, signed: bool = False) -> str:
    """A difference of values. That of two bounds is no bound, so it is marked as an estimate."""
    digits = format_value(abs(gap), goal)
    sign = ("−" if gap < 0 else "+") if signed and digits.strip("0.%") else ""
    return ("" if source is Source.EXACT else "≈") + sign + digits


def format_duration(seconds: float) -> str:
    for unit, scale in (("days", 86400), ("h", 3600)):
        if seconds >= 2 * scale:
            return f"{seconds / scale:.1f} {unit}"
    return f"{seconds / 60:.0f} min" if seconds >= 120 else f"{seconds:.0f} s"
