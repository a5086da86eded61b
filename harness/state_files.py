"""Files of packed states that are sorted by age, and the files of their true values."""

import bisect
from pathlib import Path

from tui2048.db.support.bits import Words
from tui2048.solver.rules.moves import ages_of


def values_path(folder: Path, states: Path) -> Path:
    """The file of four values for each state: ILLEGAL, or NaN where the sweep lacks the move."""
    return folder / f"{states.stem}-values.npy"


def rows_of_ages(states: Words, ages: range) -> slice:
    """Where these ages lie among states that are sorted by age. It reads only a few states."""
    first, end = (
        bisect.bisect_left(states, age, key=lambda state: ages_of(state).item())
        for age in (ages.start, ages.stop)
    )
    return slice(first, end)
