"""Runs a build or a sweep as a child process, so that keys never wait for one."""

import asyncio
import contextlib
import json
import os
import subprocess
import sys
from collections.abc import AsyncIterator, Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import tui2048
from tui2048.db.support.errors import Tui2048Error
from tui2048.solver.rules.board import Position
from tui2048.solver.tables.spec import TableSpec
from tui2048.ui.services import warm_up
from tui2048.ui.services.background import in_background

_NICENESS = 5
_STOP_SECONDS = 2.5


@dataclass(frozen=True, slots=True)
class BuildProgress:
    stage: str = "starting"
    fraction: float = 0.0
    seconds_left: float | None = None


def _python_command(module: str) -> list[str]:
    # Python's -P keeps files in the user's folder from standing in for modules.
    in_checkout = Path(sys.path[0]).absolute() == Path(tui2048.__file__).parent.parent
    if in_checkout:
        return [sys.executable, "-m", module]
    return [sys.executable, "-P", "-m", module]


def build_command(spec: TableSpec) -> list[str]:
    given = {
        "--board": spec.board,
        "--goal": spec.goal,
        "--from": spec.start,
        "--budget": spec.budget,
    }
    options = [f"{flag}={value}" for flag, value in given.items() if value]
    options += ["--exact"] if spec.is_swept else []
    return [*_python_command("tui2048"), "build-db", *options, "--progress", "json"]


async def build_table(spec: TableSpec, report: Callable[[BuildProgress], None]) -> None:
    await _run_with_progress(build_command(spec), "", report)


async def sweep_for(
    positions: Sequence[Position], goal: int | None, report: Callable[[BuildProgress], None]
) -> None:
    """Their true values are kept, for the next advisor."""
    command = [*_python_command("tui2048"), "eval", "-", "--exact", "--progress", "json"]
    lines = "".join(f"{position}\n" for position in positions)
    await _run_with_progress([*command, f"--goal={goal}"] if goal else command, lines, report)


async def _run_with_progress(
    command: list[str], given: str, report: Callable[[BuildProgress], None]
) -> None:
    """Raises Tui2048Error if the command fails. Cancelling stops it, and it can resume."""
    async with _child_process(command) as process:
        assert process.stdin is not None and process.stderr is not None
        process.stdin.write(given.encode())
        process.stdin.close()
        last_error = ""
        async for data in process.stderr:
            line = data.decode(errors="replace").strip()
            if progress := _parse_progress(line):
                report(progress)
            elif line:
                last_error = line.removeprefix("tui2048: ")
        if status := await process.wait():
            raise Tui2048Error(last_error or f"the solver stopped with status {status}")


async def compile_ahead() -> None:
    """Compile in another process what the first hint waits for, then load its look-ups here."""
    async with _child_process(_python_command(warm_up.__name__)) as process:
        await process.communicate()
    await in_background(warm_up.load_look_ups)


@contextlib.asynccontextmanager
async def _child_process(command: list[str]) -> AsyncIterator[asyncio.subprocess.Process]:
    """A child process at low priority, stopped when the context exits."""
    process = await asyncio.create_subprocess_exec(
        *command,
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.DEVNULL,
        stderr=asyncio.subprocess.PIPE,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
    )
    try:
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, _NICENESS)
        yield process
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
