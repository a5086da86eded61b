"""The warnings that the solver logs, as when it passes over a damaged file."""

import contextlib
import functools
import logging
from collections.abc import Callable, Iterator


class _Forwarder(logging.Handler):
    def __init__(self, show: Callable[[str], None]) -> None:
        super().__init__(logging.WARNING)
        self._show_once = functools.cache(show)

    def emit(self, record: logging.LogRecord) -> None:
        self._show_once(record.getMessage())


@contextlib.contextmanager
def showing_warnings(show: Callable[[str], None]) -> Iterator[None]:
    """Give each warning to `show` alone, once, in the thread that logs it."""
    logger = logging.getLogger("tui2048")
    outer, logger.handlers = logger.handlers, [_Forwarder(show)]
    try:
        yield
    finally:
        logger.handlers = outer
