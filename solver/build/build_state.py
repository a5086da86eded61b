"""How far a build has got, and the arrays that its checkpoint stores that as."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Floats
from tui2048.db.tables.checkpoint import Arrays
from tui2048.db.tables.layout import KEYS, MOVES, VALUES
from tui2048.db.tables.stream_index import Index, new_index
from tui2048.solver.corridor.budget import KEEP_ALL
from tui2048.solver.tables.spec import TableSpec
from tui2048.solver.tables.stats import Tallies, new_tallies


class GoingForward(NamedTuple):
    next_age: int
    used_bytes: float
    """What the ages before `next_age` take of the budget."""


class GoingBackward(NamedTuple):
    next_age: int
    later_values: tuple[Floats, Floats]
    """The values of the states of the two ages above."""


Place = GoingForward | GoingBackward | None
"""Where a pass resumes; None before the forward pass has finished an age."""


@dataclass
class BuildState:
    tallies: Tallies
    indices: dict[str, Index]
    """Each file's index, by file name: where each age that is safely on disk lies."""
    trial_sizes: dict[int, float] = field(default_factory=dict)
    """The size in bytes of each corridor that was tried, by its threshold."""
    max_threshold: int = KEEP_ALL
    """Every higher threshold is known to exceed the budget."""
    place: Place = None
    """Where the build resumes. The pass that resumes there clears it."""

    @staticmethod
    def new(spec: TableSpec) -> "BuildState":
        files = (KEYS, MOVES) if spec.moves_only else (KEYS, VALUES, MOVES)
        indices = {name: new_index(spec.last_age) for name in files}
        return BuildState(new_tallies(spec.last_age), indices)

    def to_arrays(self) -> Arrays:
        arrays = {
            "tallies": self.tallies,
            "trials": np.array(list(self.trial_sizes.items())),
            "widest": np.array(self.max_threshold),
            **self.indices,
        }
        match self.place:
            case GoingForward(age, used_bytes):
                arrays |= {"forward_age": np.array(age), "used": np.array(used_bytes)}
            case GoingBackward(age, later_values):
                arrays["backward_age"] = np.array(age)
                arrays["with_two"], arrays["with_four"] = later_values
        return arrays

    @staticmethod
    def from_arrays(arrays: Arrays) -> "BuildState":
        place: Place = None
        if "forward_age" in arrays:
            place = GoingForward(int(arrays["forward_age"]), float(arrays["used"]))
        elif "backward_age" in arrays:
            later = (arrays["with_two"], arrays["with_four"])
            place = GoingBackward(int(arrays["backward_age"]), later)
        return BuildState(
            tallies=arrays["tallies"],
            indices={name: arrays[name] for name in (KEYS, VALUES, MOVES) if name in arrays},
            trial_sizes={int(threshold): float(size) for threshold, size in arrays["trials"]},
            max_threshold=int(arrays["widest"]),
            place=place,
        )
