"""Turns what is picked from a sweep into the sections of an optimal table."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from tui2048.db.codecs.gaps import encode_gaps
from tui2048.db.codecs.packed import pack_numbers
from tui2048.db.support.bits import Floats, Words, popcount
from tui2048.db.support.jit import kernel
from tui2048.db.tables.sections import Draft, new_directory, note_shard
from tui2048.solver.rules.moves import (
    Rules,
    empty_cells,
    is_terminal_afterstate,
    rules_for,
    tile_score,
)
from tui2048.solver.rules.patterns import LARGE
from tui2048.solver.rules.ranking import Ranking, rank_all, ranking_for, unrank_all
from tui2048.solver.sweep.numbering import Numbering, list_family
from tui2048.solver.sweep.scale import Scale
from tui2048.solver.sweep.selection import LOWEST
from tui2048.solver.sweep.space import Space
from tui2048.solver.tables.spec import TableSpec

_SHARD = 4096
_VALUE = 0xFFFF_FFFF  # The part of an entry that is not its rank.


class CodedAge(NamedTuple):
    keys: Draft
    values: Draft
    ceiling: float
    tallies: dict[str, float]
    picked: int
    """How many of the sweep's values this age stands for.

    The sweep holds some afterstates twice.
    """

    @property
    def bits(self) -> int:
        return self.keys.bits + self.values.bits


def encode_age(
    spec: TableSpec, scale: Scale, age: int, parts: list[Words], threshold: int, most_bytes: float
) -> CodedAge:
    """Encode the `parts` that `Selector.above` gave, raising the threshold until they fit."""
    entries = np.concatenate([np.zeros(0, np.int64), *parts])
    entries.view(np.uint64).sort()
    ranks, held = np.empty((2, len(entries)), np.int64)
    count = _split(entries, ranks, held)
    ranks, held = ranks[:count], held[:count]
    while True:
        numbers = _stored_numbers(spec, scale, held)
        keys, values = _encode(_encode_keys, ranks), _encode(_encode_values, numbers)
        if (size := (keys.bits + values.bits) / 8) <= most_bytes:
            break
        dropped = min(int(len(held) * (1 - 0.9 * most_bytes / size)), len(held) - 1)
        threshold = int(np.partition(held, dropped)[dropped])
        ranks, held = ranks[held > threshold], held[held > threshold]
    unit = 2.0**-spec.fraction_bits
    ceiling = unit * float(_stored_numbers(spec, scale, np.array([threshold]))[0])
    tallies = _tallies(spec, age, ranks, np.float64(unit) * numbers)
    return CodedAge(keys, values, ceiling, tallies, len(entries) * len(ranks) // max(count, 1))


@kernel
def _split(entries: Words, ranks: Words, held: Words) -> int:
    """Split sorted entries into ranks and values, each rank once. Return the count of ranks."""
    count = 0
    for entry in entries:
        ranks[count], held[count] = entry >> 32 & _VALUE, (entry & _VALUE) + LOWEST
        count += count == 0 or ranks[count] != ranks[count - 1]
    return count


def _stored_numbers(spec: TableSpec, scale: Scale, held: Words) -> Words:
    """Convert the sweep's values to prospects, in whole stored units.

    Rounding keeps their order.
    """
    prospects = ((held - scale.zero) / scale.unit).clip(0, 1 if spec.goal else None)
    numbers: Words = np.rint(prospects * 2.0**spec.fraction_bits).astype(np.int64)
    return numbers


def _encode(encode: Callable[[Words, Words, Words], int], numbers: Words) -> Draft:
    directory = new_directory(-(-len(numbers) // _SHARD))
    words = np.empty(2 * len(numbers) + 4, np.int64)
    return Draft([words[: encode(numbers, directory, words)]], directory)


@kernel
def _encode_keys(ranks: Words, directory: Words, words: Words) -> int:
    end = 0
    for shard in range(len(directory)):
        start, end = end, encode_gaps(ranks[shard * _SHARD : (shard + 1) * _SHARD], words, end)
        note_shard(directory[shard], ranks[shard * _SHARD], words, start, end)
    return end


@kernel
def _encode_values(numbers: Words, directory: Words, words: Words) -> int:
    end = 0
    for shard in range(len(directory)):
        start, end = end, pack_numbers(numbers[shard * _SHARD : (shard + 1) * _SHARD], words, end)
        note_shard(directory[shard], shard * _SHARD, words, start, end)
    return end


def _tallies(spec: TableSpec, age: int, ranks: Words, prospects: Floats) -> dict[str, float]:
    board, room = spec.board, np.empty(_SHARD, np.int64)
    best, terminal, empty = _tally(
        rules_for(board), ranking_for(board), age, spec.goal is None, ranks, prospects, room
    )
    return {
        "afterstates": len(ranks),
        "best_value": best,
        "terminal_afterstates": terminal,
        "empty_cells": empty,
    }


@kernel
def _tally(
    rules: Rules,
    ranking: Ranking,
    age: int,
    has_score: bool,
    ranks: Words,
    prospects: Floats,
    afterstates: Words,
) -> tuple[float, int, int]:
    """The best value, how many afterstates are terminal, and their empty cells."""
    best, terminal, empty = 0.0, 0, 0
    for first in range(0, len(ranks), _SHARD):
        unrank_all(ranking, age, ranks[first : first + _SHARD], afterstates)
        for index, prospect in enumerate(prospects[first : first + _SHARD]):
            afterstate = afterstates[index]
            if prospect > best:
                best = max(best, prospect - has_score * tile_score(afterstate))
            terminal += is_terminal_afterstate(rules, afterstate)
            empty += popcount(empty_cells(rules, afterstate))
    return best, terminal, empty


def pattern_sections(space: Space, ages: range, threads: int) -> Iterator[tuple[int, Draft]]:
    """The sweep's afterstate patterns, each as the position in which its large tiles are 32s."""
    ranking = ranking_for(space.board)

    def encode(age: int) -> Draft:
        parts = [np.zeros(0, np.int64)]
        for tiles in range(min(age >> LARGE, space.board.cells) + 1):
            families, sizes = space.afterstate_families(tiles, (age - (tiles << LARGE)) // 2)
            parts.append(np.empty(sizes.sum(), np.int64))
            bitmap = space.patterns.afterstates
            _rank_patterns(space.numbering, bitmap, ranking, age, families, parts[-1])
        ranks = np.sort(np.concatenate(parts))
        return _encode(_encode_keys, ranks[np.diff(ranks, prepend=-1) > 0])

    with ThreadPoolExecutor(threads) as pool:
        for first in range(0, len(ages), threads):  # A few at a time, so that Ctrl-C is prompt.
            some = ages[first : first + threads]
            yield from zip(some, pool.map(encode, some), strict=True)


@kernel
def _rank_patterns(
    numbering: Numbering, bitmap: Words, ranking: Ranking, age: int, families: Words, ranks: Words
) -> None:
    count = 0
    for family in families:
        count += list_family(numbering, bitmap, family, ranks[count:])
    rank_all(ranking, age, ranks, ranks)
