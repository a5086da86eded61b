"""Slow calls in threads that do not hold up quitting: compiling a kernel takes seconds."""

import asyncio
import atexit
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar, TypeVarTuple

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")

_THREAD_NAME = "tui2048 background"


async def in_background(call: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
    """Like asyncio.to_thread. The call must write nothing that it could leave torn."""
    outcome: Future[Result] = Future()
    outcome.set_running_or_notify_cancel()

    def run() -> None:
        try:
            outcome.set_result(call(*arguments))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name=_THREAD_NAME, daemon=True).start()
    return await asyncio.wrap_future(outcome)


def abandon_background(status: int) -> None:
    """If a call is still running, exit without the teardown that could crash under it."""
    if any(thread.name == _THREAD_NAME for thread in threading.enumerate()):
        atexit.register(os._exit, status)
