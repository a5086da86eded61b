"""Runs `build-db` beside the app. It is another process, so that keys never wait for it."""

import asyncio
import contextlib
import json
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import tui2048
from tui2048.db.errors import Tui2048Error
from tui2048.solver.spec import TableSpec

_NICENESS = 5
_STOP_SECONDS = 2.5


@dataclass(frozen=True, slots=True)
class BuildProgress:
    stage: str = "starting"
    fraction: float = 0.0
    seconds_left: float | None = None


def build_command(spec: TableSpec) -> list[str]:
    # Python's -P keeps files in the user's folder from standing in for modules.
    in_checkout = Path(sys.path[0]).absolute() == Path(tui2048.__file__).parent.parent
    python = [sys.executable] if in_checkout else [sys.executable, "-P"]
    given = {"--board": spec.board, "--goal": spec.goal, "--from": spec.start}
    options = [f"{flag}={value}" for flag, value in given.items() if value]
    return [*python, "-m", "tui2048", "build-db", *options, "--progress", "json"]


async def build_table(spec: TableSpec, report: Callable[[BuildProgress], None]) -> None:
    """Raises Tui2048Error if the build fails. Cancelled, it stops the build, which can resume."""
    process = await asyncio.create_subprocess_exec(
        *build_command(spec),
        stdin=asyncio.subprocess.DEVNULL,
        stdout=asyncio.subprocess.DEVNULL,
        stderr=asyncio.subprocess.PIPE,
    )
    assert process.stderr is not None
    complaint = ""
    try:
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, _NICENESS)
        async for data in process.stderr:
            line = data.decode(errors="replace").strip()
            if progress := _parse_progress(line):
                report(progress)
            elif line:
                complaint = line.removeprefix("tui2048: ")
        if status := await process.wait():
            raise Tui2048Error(complaint or f"the build stopped with status {status}")
    finally:
        if process.returncode is None:
            await _stop(process)


async def _stop(process: asyncio.subprocess.Process) -> None:
    with contextlib.suppress(ProcessLookupError):
        process.terminate()
        try:
            await asyncio.wait_for(process.communicate(), _STOP_SECONDS)
        except TimeoutError:
            process.kill()
            await process.communicate()


def _parse_progress(line: str) -> BuildProgress | None:
    try:
        fields = json.loads(line)
        return BuildProgress(fields["stage"], fields["fraction"], fields["seconds_left"])
    except (ValueError, KeyError, TypeError):
        return None
