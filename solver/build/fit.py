"""Whether a build or a sweep, as forecast, fits this machine's disk and RAM."""

import shutil

from tui2048.db.support.errors import Tui2048Error
from tui2048.db.support.locations import tables_dir
from tui2048.db.support.sizes import format_size
from tui2048.db.tables.store import Slot, folder_size
from tui2048.solver.build.forecast import Forecast, forecast
from tui2048.solver.jobs.limits import usable_ram
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.catalog import tables_for, wanted_table
from tui2048.solver.tables.source import Source
from tui2048.solver.tables.spec import TableSpec, choose_spec


def check_fit(spec: TableSpec, force: bool) -> None:
    """Raise before a build that would run out of disk or RAM."""
    if (force or not Slot(spec.name).complete()) and (obstacle := why_it_cannot_fit(spec)):
        raise Tui2048Error(obstacle)


def default_that_fits(spec: TableSpec) -> tuple[TableSpec, str | None]:
    """The default table; or where its sweep does not fit, the corridor, and a sentence on why."""
    slot = Slot(spec.name)
    if not spec.is_swept or slot.complete() or slot.partial.exists():
        return spec, None
    needs = _shortage(forecast(spec))
    if not needs:
        return spec, None
    return spec.as_corridor(), (
        f"The optimal table {spec.name} does not fit this machine: it needs {needs}. "
        f"In its place comes the quick corridor {spec.as_corridor().name}, which gives only bounds."
    )


def table_to_offer(board: Board, goal: int | None, need_values: bool) -> TableSpec | None:
    """What is worth building for new games: first whatever takes only seconds."""
    plain = wanted_table(board, goal, need_values)
    if board.is_small or (plain and forecast(plain).is_quick):
        return plain
    built = [table.spec for table in tables_for(board, goal)]
    if any(spec.source is Source.EXACT and not (spec.start or spec.moves_only) for spec in built):
        return None
    optimal, obstacle = default_that_fits(choose_spec(board, goal=goal))
    return plain if obstacle else optimal


def check_sweep_fit(cost: Forecast) -> None:
    if obstacle := why_sweep_cannot_fit(cost):
        raise Tui2048Error(obstacle)


def _shortage(cost: Forecast, reused_bytes: int = 0) -> str | None:
    """What a job needs and the machine lacks, in words."""
    folder = next(path for path in (tables_dir(), *tables_dir().parents) if path.exists())
    disk = shutil.disk_usage(folder).free + reused_bytes
    ram = usable_ram()
    needs = [
        f"about {format_size(needed)} of {kind}, and there is {format_size(available)}"
        for kind, needed, available in (
            (f"disk in {folder}", cost.disk_bytes, disk),
            ("RAM", cost.ram_bytes, ram),
        )
        if needed > available
    ]
    return "; and ".join(needs) or None


def why_sweep_cannot_fit(cost: Forecast) -> str | None:
    needs = _shortage(cost)
    return needs and (
        f"the sweep will not fit: it needs {needs}. "
        "The forecast may be high; `tui2048 analyze` and `tui2048 eval` start it anyway with "
        "`--exact --ignore-forecast`."
    )


def why_it_cannot_fit(spec: TableSpec) -> str | None:
    needs = _shortage(forecast(spec), folder_size(Slot(spec.name).partial))
    if not needs:
        return None
    instead = ["what follows a later position (--from POSITION)", "fewer ages (--max-age N)"]
    if spec.start is None:
        instead.insert(0, "a corridor of the size you can spare (--budget SIZE)")
    if not spec.moves_only and not spec.budget:
        instead.append("best moves alone (--moves-only)")
    return (
        f"{spec.name} will not fit: it needs {needs}. Instead, build "
        f"{', or '.join(instead)}; or set TUI2048_HOME to a larger disk. "
        "The forecast may be high; --ignore-forecast starts the build anyway."
    )
