"""An open table."""

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.db.tables.layout import KEYS, MOVES, STATS, VALUES
from tui2048.db.tables.stream import StreamFile, absent_stream
from tui2048.solver.rules.board import Position
from tui2048.solver.rules.moves import rules_for
from tui2048.solver.rules.ranking import ranking_for
from tui2048.solver.tables import probe
from tui2048.solver.tables.catalog import TableInfo
from tui2048.solver.tables.spec import TableSpec


def empty_view(spec: TableSpec) -> probe.TableView:
    """A table that holds nothing."""
    return _view(spec, {})


def _view(spec: TableSpec, files: dict[str, StreamFile]) -> probe.TableView:
    keys, values, moves = (
        files[name].stream if name in files else absent_stream() for name in (KEYS, VALUES, MOVES)
    )
    return probe.TableView(
        rules=rules_for(spec.board),
        ranking=ranking_for(spec.board),
        keys=keys,
        values=values,
        moves=moves,
        unit=2.0**-spec.fraction_bits,
        goal=spec.goal or 0,
        last_age=spec.last_age,
        is_swept=spec.is_swept,
    )


class Table:
    """Its methods take packed positions. They raise DamagedTableError in place of bad data."""

    def __init__(self, info: TableInfo) -> None:
        self.info, self.spec = info, info.spec
        self._files = {
            name: StreamFile(info.folder / name, record, info.ages)
            for name, record in info.manifest.files.items()
            if name != STATS
        }
        self.view = _view(self.spec, self._files)

    def close(self) -> None:
        """Windows cannot rename or delete the folder until then."""
        self.view = empty_view(self.spec)
        for file in self._files.values():
            file.close()

    def raise_if_damaged(self) -> None:
        """Call after passing `view` to a kernel, before using its results."""
        for file in self._files.values():
            file.raise_if_damaged()

    def probe(self, states: Words) -> tuple[Floats, Words]:
        """Four move values for each state, and four afterstates: 0 unless the table lacks it."""
        values, missing = np.empty((len(states), 4)), np.empty((len(states), 4), np.int64)
        probe.probe_all(self.view, states, values, missing)
        self.raise_if_damaged()
        return values, missing

    def stored_move(self, state: int, is_known_held: bool = False) -> int | None:
        move = probe.stored_move(self.view, state, is_known_held)
        self.raise_if_damaged()
        return None if move == probe.NO_MOVE else move

    def holds_games_from(self, origin: Position) -> bool:
        if self.spec.start is None:
            return origin.is_opening
        return origin.canonical() == self.spec.start.canonical()

    def afterstates(self, age: int) -> tuple[Words, Floats]:
        """Every afterstate of an age, up to symmetry, and its value."""
        keys, values = self._files[KEYS].section(age), self._files[VALUES].section(age)
        afterstates, numbers = np.empty((2, keys.words[keys.shard_starts()].sum()), np.int64)
        probe.decode_age(self.view.ranking, age, keys, values, afterstates, numbers)
        return afterstates, numbers * self.view.unit
