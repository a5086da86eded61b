"""Finds the patterns that games can reach if any two neighbouring large tiles may be equal.

They are the same at every age, so they are found once for a board, and kept.
"""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Counts, Words, atomic_or, unsigned
from tui2048.db.support.errors import DamagedTableError
from tui2048.db.support.jit import inline, kernel
from tui2048.db.tables.checkpoint import Checkpoint
from tui2048.solver.jobs.progress import Progress, Report, Stage
from tui2048.solver.jobs.workers import Workers
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import Rules, empty_cells
from tui2048.solver.sweep.cases import CASE, MOST_CASES, list_cases, moves_in_case
from tui2048.solver.sweep.kept import LAYOUT_VERSION, PATTERNS, Kept
from tui2048.solver.sweep.numbering import (
    MASKS,
    WEIGHTS,
    WORD_RANKS,
    Numbering,
    chosen_masks,
    contains,
    family_size,
    list_family,
    numbering_for,
    rank_of,
)
from tui2048.solver.sweep.patterns import LARGE_WEIGHT, mask_of, pattern_rules, promotions

_ANY = 12  # No limit on how many tiles are equal.


class _Closure(NamedTuple):
    rules: Rules
    numbering: Numbering
    states: Words
    afterstates: Words
    expanded: Words
    """The afterstates whose spawns have been made."""
    fresh: Words
    """The afterstates whose spawns are being made."""


class _ClosureScratch(NamedTuple):
    patterns: Words
    cases: NDArray[np.void]


class Patterns(NamedTuple):
    """The reachable patterns, as bitmaps by rank with their counts."""

    states: Words
    afterstates: Words


def patterns_for(board: Board, threads: int, report: Report) -> Patterns:
    """Load a board's patterns, or find and keep them if they are missing or damaged."""
    kept = Kept.patterns(board)
    with kept.locked(functools.partial(report, Progress(Stage.WAITING))):
        file = Checkpoint(kept.folder, {"layout": LAYOUT_VERSION}, PATTERNS)
        try:
            bits = file.load()
        except DamagedTableError:
            bits = None
        if bits is None:
            found = _find_patterns(board, threads, report)._asdict()
            bits = {name: bitmap.astype(np.uint32) for name, bitmap in found.items()}
            kept.folder.mkdir(exist_ok=True)
            file.save(bits.copy)
    return Patterns(_with_counts(bits.pop("states")), _with_counts(bits.pop("afterstates")))


def _with_counts(bits: Counts) -> Words:
    bitmap = np.zeros(len(bits), np.int64)
    np.cumsum(np.bitwise_count(bits[:-1]), dtype=np.int64, out=bitmap[1:])
    bitmap <<= WORD_RANKS
    bitmap |= bits
    return bitmap


def _find_patterns(board: Board, threads: int, report: Report) -> Patterns:
    """Find a board's reachable patterns. The bitmaps come without their counts."""
    numbering = numbering_for(board)
    bitmaps = np.zeros((4, numbering.rank_count // WORD_RANKS + 1), np.int64)
    closure = _Closure(pattern_rules(board), numbering, *bitmaps)
    _move_openings(closure, np.zeros(MOST_CASES, CASE))
    largest_family = int(numbering.sizes[board.cells].max())
    workers = Workers(
        threads,
        lambda: _ClosureScratch(np.empty(largest_family, np.int64), np.zeros(MOST_CASES, CASE)),
    )
    levels, found = _levels(board), 0
    try:
        # A merge of large tiles leads back to an earlier level, so go round until nothing is new.
        while True:
            found_before = found
            for families in levels:
                found += _expand_level(closure, workers, families)
                report(Progress(Stage.PATTERNS))
            if found == found_before:
                return Patterns(closure.states, closure.afterstates)
    finally:
        workers.close()


def _levels(board: Board) -> list[Words]:
    """Families in the order in which spawns and promotions reach them.

    A level has each mask once, so its families spawn different states, and can run side by side.
    """
    masks = np.concatenate([chosen_masks(board, tiles) for tiles in range(board.cells)])
    tiles = np.bitwise_count(masks).astype(np.int64)
    levels = []
    for level in range(LARGE_WEIGHT * board.cells):
        weights = level - LARGE_WEIGHT * tiles
        levels.append((weights * MASKS + masks)[(weights >= 0) & (weights < WEIGHTS - 2)])
    return levels


def _expand_level(closure: _Closure, workers: Workers[_ClosureScratch], families: Words) -> int:
    def expand(scratch: _ClosureScratch, start: int, end: int) -> int:
        return _expand_families(closure, scratch, families[start:end])

    return sum(workers.map(expand, len(families), least=1, most=16))


@kernel
def _expand_families(closure: _Closure, scratch: _ClosureScratch, families: Words) -> int:
    """Spawn on the new afterstates, and move the new states.

    Return how many afterstates were new.
    """
    expanded = 0
    for family in families:
        if _take_fresh(closure, family):
            count = list_family(closure.numbering, closure.fresh, family, scratch.patterns)
            cases = scratch.cases[: _list_all_cases(family % MASKS, scratch.cases)]
            for afterstate in scratch.patterns[:count]:
                _spawn_all(closure, cases, family, afterstate)
            expanded += count
    return expanded


@inline
def _list_all_cases(mask: int, cases: NDArray[np.void]) -> int:
    across = list_cases(mask, False, _ANY, _ANY, cases)
    return across + list_cases(mask, True, _ANY, _ANY, cases[across:])


@inline
def _take_fresh(closure: _Closure, family: int) -> bool:
    first = closure.numbering.families[family]["first_rank"]
    end = first + family_size(closure.numbering, family) + WORD_RANKS - 1
    any_fresh = 0
    for word in range(first // WORD_RANKS, end // WORD_RANKS):
        closure.fresh[word] = closure.afterstates[word] & ~closure.expanded[word]
        closure.expanded[word] |= closure.fresh[word]
        any_fresh |= closure.fresh[word]
    return any_fresh != 0


@inline
def _spawn_all(closure: _Closure, cases: NDArray[np.void], family: int, afterstate: int) -> None:
    empty = empty_cells(closure.rules, afterstate)
    while empty:
        for exponent in (1, 2):
            state = afterstate + (empty & -empty) * exponent
            rank = rank_of(closure.numbering, family + exponent * MASKS, state)
            if not contains(closure.states, rank):
                closure.states[unsigned(rank >> 5)] |= 1 << (rank & 31)
                _move_all(closure, cases, state, family // MASKS + exponent)
        empty &= empty - 1


@inline
def _move_all(closure: _Closure, cases: NDArray[np.void], state: int, weight: int) -> None:
    for case in cases:
        if state & case["between"] == 0:
            for afterstate in moves_in_case(closure.rules, state, case, case["is_vertical"]):
                if afterstate != state:
                    _add_afterstate(closure, afterstate, weight)


@inline
def _add_afterstate(closure: _Closure, afterstate: int, state_weight: int) -> None:
    weight = state_weight - LARGE_WEIGHT * promotions(afterstate)
    rank = rank_of(closure.numbering, weight * MASKS + mask_of(afterstate), afterstate)
    if not contains(closure.afterstates, rank):
        atomic_or(closure.afterstates, rank >> 5, 1 << (rank & 31))


@kernel
def _move_openings(closure: _Closure, room: NDArray[np.void]) -> None:
    cases = room[: _list_all_cases(0, room)]
    for first in range(0, 48, 4):
        for second in range(0, first, 4):
            if closure.rules.cells >> first & closure.rules.cells >> second & 1:
                for one, other in ((1, 1), (1, 2), (2, 1), (2, 2)):
                    _move_all(closure, cases, one << first | other << second, one + other)
