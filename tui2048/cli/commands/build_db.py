"""`build-db`: builds a table, or forecasts its cost."""

import argparse
import time

from tui2048.cli.forecasts import forecast_fields, forecast_text
from tui2048.cli.long_run import add_progress, run_with_progress
from tui2048.cli.options import (
    Commands,
    add_board,
    add_command,
    add_goal,
    add_ignore_forecast,
    add_json,
    add_start,
    add_threads,
    checked,
    whole_number,
)
from tui2048.cli.output import print_json
from tui2048.cli.status_line import write_status
from tui2048.cli.table_text import table_fields, table_summary
from tui2048.db.support.errors import InputError
from tui2048.db.support.sizes import parse_size
from tui2048.db.tables.store import Slot
from tui2048.solver.rules.board import DEFAULT_BOARD
from tui2048.solver.tables.spec import MAX_PRECISION, SpawnRule, TableSpec, choose_spec
from tui2048.text.phrases import format_duration


def add_commands(commands: Commands) -> None:
    parser = add_command(
        commands,
        "build-db",
        _run,
        "build a table, or go on with one that was cut off",
        "build-db --board 3x3 --goal 512",
        "build-db --board 4x3",
        "build-db --board 4x3 --goal 2048",
        "build-db --board 4x3 --exact --budget 2GB",
        "build-db --board 4x3 --full --dry-run",
        "build-db --from 8192,4096,2048,1024/64,128,256,512/2,0,0,2",
    )
    add_board(parser)
    add_goal(parser)
    extent = parser.add_mutually_exclusive_group()
    extent.add_argument(
        "--budget",
        type=checked(parse_size),
        metavar="SIZE",
        help="the table's size: of a quick corridor, or with --exact of an optimal table",
    )
    extent.add_argument("--full", action="store_true", help="solve every position, even on 4x3")
    parser.add_argument(
        "--exact",
        action="store_true",
        help="keep the best positions of a sweep, with true values (the default on 4x3: 5GB)",
    )
    parser.add_argument(
        "--from-last-age",
        action="store_true",
        help="start that sweep at the last age, not at a restart point: slower, but the same table",
    )
    add_start(parser, "solve exactly what can follow this position")
    parser.add_argument(
        "--max-age", type=whole_number(4), metavar="N", help="score nothing beyond this tile sum"
    )
    parser.add_argument(
        "--spawn",
        choices=list(map(str, SpawnRule)),
        default="random",
        help="which cell gets each new tile: the best or the worst for the player, or any",
    )
    parser.add_argument(
        "--precision",
        type=whole_number(0, MAX_PRECISION),
        metavar="BITS",
        help="fraction bits of stored values (exact tables: 8, or 24 with a goal)",
    )
    parser.add_argument("--moves-only", action="store_true", help="keep best moves, not values")
    add_threads(parser)
    parser.add_argument("--dry-run", action="store_true", help="only forecast time, RAM and disk")
    parser.add_argument("--force", action="store_true", help="rebuild a table that is complete")
    add_ignore_forecast(parser)
    add_progress(parser)
    add_json(parser)


def _run(options: argparse.Namespace) -> None:
    spec = choose_spec(
        options.board or (options.start.board if options.start else DEFAULT_BOARD),
        goal=options.goal,
        start=options.start,
        max_age=options.max_age,
        spawn=SpawnRule(options.spawn),
        budget=options.budget,
        full=options.full,
        exact=options.exact,
        precision=options.precision,
        moves_only=options.moves_only,
    )
    if options.from_last_age and not spec.is_swept:
        raise InputError(f"--from-last-age is for a sweep, and {spec.name} needs none")
    if spec.is_swept and not (options.exact or options.from_last_age or options.ignore_forecast):
        from tui2048.solver.build.fit import default_that_fits

        spec, obstacle = default_that_fits(spec)
        if obstacle:
            write_status(obstacle + "\n")
    if options.dry_run:
        _print_forecast(spec, options)
    else:
        _build(spec, options)


def _build(spec: TableSpec, options: argparse.Namespace) -> None:
    from tui2048.solver.build.fit import check_fit
    from tui2048.solver.build.forecast import forecast
    from tui2048.solver.jobs.progress import Report
    from tui2048.solver.jobs.workers import core_count
    from tui2048.solver.tables.catalog import TableInfo

    def job(report: Report) -> TableInfo:
        from tui2048.solver.build.build import build_table

        return build_table(
            spec,
            threads=options.threads,
            force=options.force,
            report=report,
            from_last_age=options.from_last_age,
        )

    began = time.monotonic()
    folder = None if options.force else Slot(spec.name).complete()
    if not options.ignore_forecast:
        check_fit(spec, options.force)
    if not folder and options.progress not in ("json", "none"):
        threads = options.threads or core_count()
        if not (cost := forecast(spec, threads, options.from_last_age)).is_quick:
            write_status(forecast_text(spec.name, cost, threads, None) + "\n")
    title = f"building {spec.name}"
    table = TableInfo.read(folder) if folder else run_with_progress(title, job, options.progress)
    seconds = time.monotonic() - began
    if options.json:
        print_json(table_fields(table) | {"seconds": round(seconds, 3), "built": not folder})
    else:
        state = "is already built" if folder else f"built in {format_duration(seconds)}"
        print(f"{spec.name} {state}\n{table_summary(table)}")
        if spec.is_swept and not table.is_optimal:
            print("It is an earlier version's corridor. `--force` builds the optimal table.")


def _print_forecast(spec: TableSpec, options: argparse.Namespace) -> None:
    from tui2048.solver.build.fit import why_it_cannot_fit
    from tui2048.solver.build.forecast import forecast
    from tui2048.solver.jobs.workers import core_count

    threads = options.threads or core_count()
    cost, obstacle = forecast(spec, threads, options.from_last_age), why_it_cannot_fit(spec)
    if options.json:
        about = {"name": spec.name, "board": str(spec.board), "source": spec.source}
        print_json(about | forecast_fields(cost, threads, obstacle))
    else:
        print(forecast_text(f"{spec.name} ({spec.source})", cost, threads, obstacle))
