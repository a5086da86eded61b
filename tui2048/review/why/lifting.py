"""Puts estimates on the scale of an exact value that they follow.

After a sweep, a move's value can be exact while the positions that follow it are only estimated.
The error that those estimates share would make every tile look like a loss, or like a gain.
"""

import numpy as np

from tui2048.db.support.bits import Floats
from tui2048.solver.advice.hints import Flags


def lifted(values: Floats, chances: Floats, is_estimate: Flags, mean: float) -> Floats:
    """The values, with the estimates scaled so that all, weighted by chance, add up to `mean`."""
    estimated = float(chances[is_estimate] @ values[is_estimate])
    if estimated <= 0:
        return values
    known = float(chances @ values) - estimated
    return np.where(is_estimate, values * max(mean - known, 0.0) / estimated, values)
