"""Which tables there are, and which of them answer. No numba here."""

import logging
import re
from dataclasses import dataclass
from pathlib import Path

from tui2048.db.support.errors import DamagedTableError, InputError
from tui2048.db.tables.layout import CEILINGS, MANIFEST, MOVES, PATTERNS
from tui2048.db.tables.manifest import Manifest, check_size
from tui2048.db.tables.store import Slot, slots
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.goals import goal_name
from tui2048.solver.tables.spec import TableSpec, answers_for, choose_spec


@dataclass(frozen=True)
class TableInfo:
    """A finished table, as its manifest describes it."""

    folder: Path
    manifest: Manifest
    spec: TableSpec

    @staticmethod
    def read(folder: Path) -> "TableInfo":
        manifest = Manifest.read(folder)
        for name, record in manifest.files.items():
            check_size(folder / name, record)
        return TableInfo(folder, manifest, TableSpec.from_json(manifest.about["spec"]))

    @property
    def states(self) -> int:
        return int(self.manifest.about["states"])

    @property
    def afterstates(self) -> int:
        return int(self.manifest.about["afterstates"])

    @property
    def value(self) -> float:
        """The value of a new game, or of the position that the table starts from."""
        return float(self.manifest.about["value"])

    @property
    def ages(self) -> range:
        """The ages that the table covers."""
        return range(self.spec.first_age, self.manifest.about["last_age"] + 1, 2)

    def ages_of(self, file_name: str) -> range:
        """The ages that a `.bin` file's index lists."""
        return self.spec.pattern_ages if file_name == PATTERNS else self.ages

    @property
    def is_optimal(self) -> bool:
        """Whether it holds the best afterstates of each age. It then has no move table."""
        return CEILINGS in self.manifest.files

    @property
    def size(self) -> int:
        listed = sum(record.size for record in self.manifest.files.values())
        return listed + (self.folder / MANIFEST).stat().st_size

    @property
    def move_table_size(self) -> int:
        return self.manifest.files[MOVES].size if MOVES in self.manifest.files else 0


def slots_of(board: Board) -> list[Slot]:
    return [slot for slot in slots() if slot.name.split("-")[0] == str(board)]


def slot_named(name: str) -> Slot:
    if Slot(name) not in slots():
        known = ", ".join(slot.name for slot in slots()) or "none"
        raise InputError(f"there is no table named {name!r}; the tables are: {known}")
    return Slot(name)


def current_name(name: str) -> str:
    """The default 4x3 table was once a corridor. Its name now stands for the optimal table too."""
    renamed = re.sub(r"^(4x3(?:-goal\d+)?)-corridor5gb", r"\1-exact5gb", str(name))
    is_renamed = renamed != str(name) and Slot(renamed).complete() and not Slot(name).complete()
    return renamed if is_renamed else name


def table_named(name: str) -> TableInfo:
    folder = slot_named(current_name(name)).complete()
    if folder is None:
        raise InputError(f"the table {name} is unfinished; run its `build-db` command again")
    return TableInfo.read(folder)


def table_named_for(name: str, board: Board | None, goal: int | None) -> TableInfo:
    """The table of this name. Raises InputError if it is for another board or goal."""
    table = table_named(name)
    if board not in (None, table.spec.board):
        raise InputError(f"the table {name} is for {table.spec.board}, not {board}")
    if goal is not None and goal != table.spec.goal:
        raise InputError(f"the table {name} is not for the goal {goal_name(goal)}")
    return table


def tables_for(board: Board, goal: int | None) -> list[TableInfo]:
    """The tables that answer without being named."""
    tables, faults = [], []
    for slot in slots_of(board):
        # Chosen by name, so that a damaged table matters only if it would be asked.
        if answers_for(slot.name, goal) and (folder := slot.complete()):
            try:
                tables.append(TableInfo.read(folder))
            except DamagedTableError as fault:
                faults.append(fault)
    for each in faults:
        pass_over(each, tables, has_estimator=not (goal or board.is_small))
    return tables


def pass_over(fault: DamagedTableError, others: list[TableInfo], has_estimator: bool) -> None:
    """Warn of a damaged table if something else serves whole games, and otherwise raise."""
    if not has_estimator and all(table.spec.start for table in others):
        raise fault
    logging.getLogger(__name__).warning("%s Going on without it.", fault)


def wanted_table(
    board: Board, goal: int | None = None, need_values: bool = False
) -> TableSpec | None:
    """A small board's whole table or a 4x3 corridor, unless one that is built serves as well."""
    spec = choose_spec(board, goal=goal).as_corridor()
    for table in tables_for(board, goal):
        is_enough = table.spec.budget is None or spec.budget is not None
        if board.is_small and table.spec.fraction_bits < spec.fraction_bits:
            is_enough = False  # A finer one takes only seconds.
        if is_enough and table.spec.start is None and not (need_values and table.spec.moves_only):
            return None
    return None if Slot(spec.name).complete() else spec  # If it is there, it was passed over.
