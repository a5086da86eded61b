"""Slow calls in threads that do not delay quitting."""

import asyncio
import atexit
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeAlias, TypeVar, TypeVarTuple

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")
ReportProgress: TypeAlias = Callable[[float], None]
"""Takes the share done, from 0 to 1."""

_THREAD_NAME = "tui2048 background"


async def in_background(call: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
    """Like asyncio.to_thread, but exit does not wait for the call, so it must write no file."""
    outcome: Future[Result] = Future()
    outcome.set_running_or_notify_cancel()

    def run() -> None:
        try:
            outcome.set_result(call(*arguments))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name=_THREAD_NAME, daemon=True).start()
    return await asyncio.wrap_future(outcome)


class _AbandonedError(Exception):
    """Raised inside cancelled work, to end its thread."""


async def with_progress(
    work: Callable[[ReportProgress], Result], show: ReportProgress | None = None
) -> Result:
    """Run work in a thread and show its progress. Cancelling stops it at its next report."""
    is_abandoned = threading.Event()
    share_done = 0.0

    def report(share: float) -> None:
        nonlocal share_done
        share_done = share
        if is_abandoned.is_set():
            raise _AbandonedError

    running = asyncio.ensure_future(asyncio.to_thread(work, report))
    try:
        while not (await asyncio.wait([running], timeout=0.1))[0]:
            if show:
                show(share_done)
        return running.result()
    finally:
        is_abandoned.set()
        running.cancel()


def abandon_background(status: int) -> None:
    """If a call is still running, skip the interpreter's teardown, which could crash its thread."""
    if any(thread.name == _THREAD_NAME for thread in threading.enumerate()):
        atexit.register(os._exit, status)
