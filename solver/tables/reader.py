"""Open tables. Their methods take packed positions, and raise DamagedTableError for bad data."""

from abc import ABC, abstractmethod

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.db.tables.layout import CEILINGS, KEYS, MOVES, PATTERNS, VALUES
from tui2048.db.tables.sections import Section
from tui2048.db.tables.stream import Stream, StreamFile, absent_stream
from tui2048.solver.rules.board import Position
from tui2048.solver.rules.moves import rules_for
from tui2048.solver.rules.ranking import ranking_for
from tui2048.solver.tables import probe
from tui2048.solver.tables.catalog import TableInfo
from tui2048.solver.tables.optimal import OptimalView, decode_optimal_age, probe_optimal
from tui2048.solver.tables.probe import Limits, TableView, no_limits
from tui2048.solver.tables.spec import TableSpec
from tui2048.solver.tables.stats import read_array


def open_files(info: TableInfo) -> "OpenTable":
    return OptimalTable(info) if info.is_optimal else Table(info)


class OpenTable(ABC):
    """A table opened for reading. Its files stay mapped for as long as it is referred to."""

    def __init__(self, info: TableInfo) -> None:
        self.info, self.spec = info, info.spec
        self.unit = 2.0**-self.spec.fraction_bits
        self._files = {
            name: StreamFile(info.folder / name, record, info.ages_of(name))
            for name, record in info.manifest.files.items()
            if name.endswith(".bin")
        }

    def raise_if_damaged(self) -> None:
        """Call after passing `view` to a kernel, before using its results."""
        for file in self._files.values():
            file.raise_if_damaged()

    @abstractmethod
    def limits(self, states: Words) -> Limits:
        """What it proves about each move, if it is a partial table."""

    @abstractmethod
    def afterstates(self, age: int) -> tuple[Words, Floats]:
        """Every afterstate of an age, up to symmetry, and its value."""

    def _stream(self, name: str) -> Stream:
        return self._files[name].stream if name in self._files else absent_stream()

    def _sections(self, age: int) -> tuple[Section, Section, int]:
        """An age's keys and values, and how many of each there are."""
        keys, values = self._files[KEYS].section(age), self._files[VALUES].section(age)
        return keys, values, int(keys.words[keys.shard_starts()].sum())


def table_view(spec: TableSpec, keys: Stream, values: Stream, moves: Stream) -> TableView:
    rules, ranking, unit = rules_for(spec.board), ranking_for(spec.board), 2.0**-spec.fraction_bits
    return TableView(rules, ranking, keys, values, moves, unit, spec.goal or 0, spec.last_age)


def empty_view(spec: TableSpec) -> TableView:
    """A table that holds nothing."""
    return table_view(spec, absent_stream(), absent_stream(), absent_stream())


class Table(OpenTable):
    """A table that the passes built: a whole one, one from a position, or a corridor."""

    def __init__(self, info: TableInfo) -> None:
        super().__init__(info)
        self.view = table_view(self.spec, *map(self._stream, (KEYS, VALUES, MOVES)))

    def probe(self, states: Words) -> tuple[Floats, Words]:
        """Four move values for each state, and four afterstates: 0 unless the table lacks it."""
        values, missing = np.empty((len(states), 4)), np.empty((len(states), 4), np.int64)
        probe.probe_all(self.view, states, values, missing)
        self.raise_if_damaged()
        return values, missing

    def stored_moves(self, states: Words, are_known_held: bool = False) -> Words:
        """The move table's move for each state, or NO_MOVE."""
        moves = np.empty(len(states), np.int64)
        probe.find_stored_moves(self.view, states, are_known_held, moves)
        self.raise_if_damaged()
        return moves

    def limits(self, states: Words) -> Limits:
        limits = no_limits(len(states), has_true_moves=self.spec.is_swept)
        probe.probe_corridor(self.view, states, np.empty(4, np.int64), limits)
        self.raise_if_damaged()
        return limits

    def holds_games_from(self, origin: Position) -> bool:
        if self.spec.start is None:
            return origin.is_opening
        return origin.canonical() == self.spec.start.canonical()

    def afterstates(self, age: int) -> tuple[Words, Floats]:
        keys, values, count = self._sections(age)
        afterstates, numbers = np.empty((2, count), np.int64)
        probe.decode_age(self.view.ranking, age, keys, values, afterstates, numbers)
        return afterstates, numbers * np.float64(self.unit)


class OptimalTable(OpenTable):
    def __init__(self, info: TableInfo) -> None:
        super().__init__(info)
        board, goal = self.spec.board, self.spec.goal or 0
        keys, values, patterns = map(self._stream, (KEYS, VALUES, PATTERNS))
        ceilings = np.pad(read_array(info, CEILINGS), (info.ages[0] // 2, 0))
        self.view = OptimalView(
            rules_for(board), ranking_for(board), keys, values, patterns, ceilings, self.unit, goal
        )

    def limits(self, states: Words) -> Limits:
        limits = no_limits(len(states))
        probe_optimal(self.view, states, limits)
        self.raise_if_damaged()
        return limits

    def afterstates(self, age: int) -> tuple[Words, Floats]:
        keys, stored, count = self._sections(age)
        (ranks, afterstates), values = np.empty((2, count), np.int64), np.empty(count)
        decode_optimal_age(self.view, age, keys, stored, ranks, afterstates, values)
        return afterstates, values
