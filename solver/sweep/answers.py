"""Stored true values of the afterstates that sweeps were asked for."""

import logging
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.errors import DamagedTableError, Tui2048Error
from tui2048.db.support.files import rename
from tui2048.db.support.jit import kernel
from tui2048.db.tables.checkpoint import read_arrays, write_arrays
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import ILLEGAL, Rules, has_made, rules_for, slide_all
from tui2048.solver.rules.symmetry import canonical
from tui2048.solver.sweep.kept import ANSWERS, Kept

FORMAT_VERSION = 1

_LOG = logging.getLogger(__name__)


class Moves(NamedTuple):
    """The moves of many states, with a row of four for each state."""

    afterstates: Words
    """The least symmetry of each move's afterstate, or 0 where `rewards` is its whole value."""
    rewards: Floats
    """Each move's points; or 1 for making the goal; or ILLEGAL."""


def moves_of(board: Board, goal: int | None, states: Words) -> Moves:
    moves = Moves(np.empty((len(states), 4), np.int64), np.empty((len(states), 4)))
    _make_moves(rules_for(board), goal or 0, states, moves)
    return moves


@kernel
def _make_moves(rules: Rules, goal: int, states: Words, moves: Moves) -> None:
    for row, state in enumerate(states):
        afterstates, points = slide_all(rules, state)
        for move, afterstate in enumerate(afterstates):
            moves.afterstates[row, move] = 0
            if afterstate == state:
                moves.rewards[row, move] = ILLEGAL
            elif has_made(afterstate, goal):
                moves.rewards[row, move] = 1.0
            else:
                moves.rewards[row, move] = 0 if goal else points[move]
                moves.afterstates[row, move] = canonical(rules, afterstate)


class KeptAnswers:
    """Values of afterstates, for one board and goal."""

    def __init__(self, board: Board, goal: int | None) -> None:
        """Read the answers that are kept now. A damaged file is named, and counts as empty."""
        self.board, self.goal = board, goal
        self._kept = Kept.answers(board, goal)
        self._is_damaged = False
        self._afterstates, self._values = self._read()

    def __len__(self) -> int:
        return len(self._afterstates)

    @property
    def arrays(self) -> tuple[Words, Floats]:
        """The afterstates in order, and their values."""
        return self._afterstates, self._values

    def _read(self) -> tuple[Words, Floats]:
        path = self._kept.folder / ANSWERS
        try:
            saved = read_arrays(path)
        except DamagedTableError as error:
            cure = f"Restore that file, or remove it with `tui2048 db remove {self._kept.name}`."
            _LOG.warning("%s Going on without it.", DamagedTableError(path, error.problem, cure))
            saved, self._is_damaged = None, True
        if saved is None:
            return np.zeros(0, np.int64), np.zeros(0)
        if saved["version"] > FORMAT_VERSION:
            raise Tui2048Error(f"{path} was written by a newer tui2048; upgrade to use it")
        return saved["afterstates"].astype(np.int64), saved["values"].astype(np.float64)

    def probe(self, states: Words) -> tuple[Floats, Words]:
        """Four move values for each state, and four afterstates: 0 unless its value is lacking."""
        afterstates, values = moves_of(self.board, self.goal, states)
        if len(self):
            places = self._afterstates.searchsorted(afterstates).clip(max=len(self) - 1)
            is_held = self._afterstates[places] == afterstates
            values[is_held] += self._values[places[is_held]]
            afterstates[is_held] = 0
        return values, afterstates

    def add(self, afterstates: Words, values: Floats) -> None:
        """Store more afterstates, as `moves_of` gives them, with their values.

        Call it as the `sole_sweeper`.
        """
        if np.isin(afterstates, self._afterstates).all():
            return
        joined = np.concatenate([self._afterstates, afterstates])
        self._afterstates, firsts = np.unique(joined, return_index=True)
        self._values = np.concatenate([self._values, values])[firsts]
        self._kept.folder.mkdir(parents=True, exist_ok=True)
        arrays = {"afterstates": self._afterstates, "values": self._values}
        path = self._kept.folder / ANSWERS
        if self._is_damaged and path.exists():
            rename(path, path.with_suffix(".damaged"))
        self._is_damaged = False
        write_arrays(path, {"version": np.array(FORMAT_VERSION), **arrays})


def read_answers(board: Board, goal: int | None) -> KeptAnswers | None:
    """Read the kept answers for a board and goal, or return None if none can be read."""
    try:
        answers = KeptAnswers(board, goal)
    except (Tui2048Error, OSError) as error:
        _LOG.warning("%s. Going on without it.", error)
        return None
    return answers if len(answers) else None
