"""Spaces out the adding up of a collection that is still coming in."""

import contextlib
import time
from collections.abc import Iterator

_LEAST_SECONDS = 0.1
_REST_PER_WORK = 10


class Pace:
    """Rests in proportion to the work, so that it stays a small share of a job of any size."""

    def __init__(self) -> None:
        self._due = 0.0

    @property
    def seconds_left(self) -> float:
        """Until the work is due again. 0 if it is."""
        return max(self._due - time.monotonic(), 0.0)

    @contextlib.contextmanager
    def timing(self) -> Iterator[None]:
        began = time.monotonic()
        yield
        ended = time.monotonic()
        self._due = ended + max(_LEAST_SECONDS, _REST_PER_WORK * (ended - began))
