"""Turns what is picked from a sweep into the sections of an optimal table."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from tui2048.db.codecs.gaps import encode_gaps
from tui2048.db.codecs.packed import pack_numbers
from tui2048.db.support.bits import Words, popcount, shift_right, unsigned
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
from tui2048.solver.sweep.selection import LOWEST, Selection
from tui2048.solver.sweep.space import Space
from tui2048.solver.tables.spec import TableSpec

_SHARD = 4096
_DIGIT_BITS = 11
_VALUE = 0xFFFF_FFFF  # The part of an entry that is not its rank.


class CodedAge(NamedTuple):
    keys: Draft
    values: Draft
    ceiling: float
    tallies: dict[str, float]
    picked: int
    """How many of the sweep's values this age stands for, which is more than it keeps."""

    @property
    def bits(self) -> int:
        return self.keys.bits + self.values.bits


def encode_age(
    spec: TableSpec, scale: Scale, age: int, selection: Selection, most_bytes: float
) -> CodedAge:
    """Encode a selection, raising its threshold until it fits."""
    threshold = selection.threshold
    ranks, held = _sorted_by_rank(selection.entries)
    count = len(ranks)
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
    tallies = _tallies(spec, age, ranks, numbers)
    picked = selection.picked * len(ranks) // count if count else selection.picked
    return CodedAge(keys, values, ceiling, tallies, picked)


def _sorted_by_rank(parts: list[Words]) -> tuple[Words, Words]:
    """The entries' ranks, in order and each once, and their values. Repeats have equal values."""
    entries = np.concatenate([np.zeros(0, np.int64), *parts])
    spare = np.empty_like(entries)
    # NumPy's sort takes twice as long as this, and on some processors ten times.
    for shift in range(32, 64, _DIGIT_BITS):
        _sort_by_digit(entries, shift, np.zeros(1 << _DIGIT_BITS, np.int64), spare)
        entries, spare = spare, entries
    count = _split(entries, spare, entries)
    return spare[:count], entries[:count]


@kernel
def _sort_by_digit(entries: Words, shift: int, places: Words, ordered: Words) -> None:
    """One pass of a radix sort. `places` has a zero for each digit."""
    mask, total = len(places) - 1, 0
    for entry in entries:
        places[unsigned(shift_right(entry, shift) & mask)] += 1
    for digit, count in enumerate(places):
        places[digit], total = total, total + count
    for entry in entries:
        digit = unsigned(shift_right(entry, shift) & mask)
        ordered[unsigned(places[digit])] = entry
        places[digit] += 1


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
    numbers, most = np.empty_like(held), scale.unit if spec.goal else np.iinfo(np.int64).max
    _rescale(held, scale.zero, most, 2.0**spec.fraction_bits / scale.unit, numbers)
    return numbers


@kernel
def _rescale(held: Words, zero: int, most: int, factor: float, numbers: Words) -> None:
    for index in range(len(held)):
        numbers[index] = np.rint(min(max(held[index] - zero, 0), most) * factor)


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


def _tallies(spec: TableSpec, age: int, ranks: Words, numbers: Words) -> dict[str, float]:
    rules, ranking, room = (
        rules_for(spec.board),
        ranking_for(spec.board),
        np.empty(_SHARD, np.int64),
    )
    point = 0 if spec.goal else 1 << spec.fraction_bits
    best, terminal, empty = _tally(rules, ranking, age, point, ranks, numbers, room)
    return {
        "afterstates": len(ranks),
        "best_value": best / 2**spec.fraction_bits,
        "terminal_afterstates": terminal,
        "empty_cells": empty,
    }


@kernel
def _tally(
    rules: Rules,
    ranking: Ranking,
    age: int,
    point: int,
    ranks: Words,
    numbers: Words,
    afterstates: Words,
) -> tuple[int, int, int]:
    """The best value, how many afterstates are terminal, and their empty cells.

    Values are in stored units, and `point` is what a point of the tile score adds to one.
    """
    best = terminal = empty = 0
    for first in range(0, len(ranks), _SHARD):
        unrank_all(ranking, age, ranks[first : first + _SHARD], afterstates)
        for index, number in enumerate(numbers[first : first + _SHARD]):
            afterstate = afterstates[index]
            if number > best:
                best = max(best, number - point * tile_score(afterstate))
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
