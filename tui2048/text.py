"""Numbers and other people's text, made fit to show."""

from tui2048.db.sizes import format_size as format_size
from tui2048.solver.advice import Source

SOURCE_MARKS = {Source.EXACT: "", Source.BOUND: "≥", Source.ESTIMATE: "≈"}


def printable(text: str) -> str:
    """Spell out control characters, so that a file's name or content cannot drive the terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def format_value(value: float, goal: int | None, source: Source = Source.EXACT) -> str:
    """Points to one decimal or a chance in percent, marked unless exact."""
    return SOURCE_MARKS[source] + (f"{value:,.1f}" if goal is None else f"{value:.3%}")


def format_duration(seconds: float) -> str:
    for unit, scale in (("days", 86400), ("h", 3600)):
        if seconds >= 2 * scale:
            return f"{seconds / scale:.1f} {unit}"
    return f"{seconds / 60:.0f} min" if seconds >= 120 else f"{seconds:.0f} s"
