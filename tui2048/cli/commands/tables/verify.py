"""`db verify`: checks the tables against their checksums."""

import argparse

from tui2048.cli.commands.tables.selection import add_selection, selected
from tui2048.cli.options import Commands, add_command, add_json
from tui2048.cli.output import print_json, report_error
from tui2048.db.support.errors import Tui2048Error
from tui2048.db.tables.store import Slot
from tui2048.solver.sweep.kept import Kept
from tui2048.solver.tables.catalog import TableInfo
from tui2048.text.terminal import printable


def add_commands(commands: Commands) -> None:
    parser = add_command(
        commands, "verify", _run, "check every byte of the tables", "db verify --board 3x3"
    )
    add_selection(parser)
    add_json(parser)


def _run(options: argparse.Namespace) -> int:
    slots, kept = selected(options)
    results = []
    chosen: list[Slot | Kept] = [*slots, *kept]
    for slot in chosen:
        problem = None
        try:
            _verify(slot)
        except Tui2048Error as error:
            problem = str(error)
            report_error(problem)
        results.append({"name": slot.name, "ok": problem is None, "error": problem})
        if not options.json:
            print(f"{printable(slot.name)}: {'FAILED' if problem else 'sound'}", flush=True)
    if options.json:
        print_json({"tables": results})
    elif not results:
        print("No tables to check.")
    return 0 if all(result["ok"] for result in results) else 1


def _verify(stored: Slot | Kept) -> None:
    from tui2048.db.tables.checkpoint import read_arrays
    from tui2048.db.tables.verify import verify_files

    if isinstance(stored, Kept):
        for path in stored.folder.glob("*.npz"):
            read_arrays(path)
        return
    folder = stored.complete()
    if folder is None:
        raise Tui2048Error(f"{stored.name} is unfinished; run its `build-db` command again")
    table = TableInfo.read(folder)
    verify_files(folder, table.manifest, table.ages_of)
