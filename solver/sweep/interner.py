"""A hash table for kernels that numbers keys from 0, in the order in which they come.

It uses only as much of its memory as it needs, so that it stays in the cache.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Words, shift_right, unlikely, unsigned, wrapping_product
from tui2048.db.support.hashing import HASH_FACTOR
from tui2048.db.support.jit import inline, subroutine

_LEAST_BITS = 9
_SLOTS_PER_KEY = 8  # At least. Every collision costs a mispredicted branch.
_COUNT, _BITS = range(2)


class Interner(NamedTuple):
    slots: NDArray[np.uint16]
    """The hash table, with open addressing. A slot holds 1 + a key's number, or 0."""
    keys: Words
    """The keys, indexed by 1 + their number. The first is -1, which is no key."""
    state: Words
    """How many keys there are, and the base-2 logarithm of how many slots are in use."""


def new_interner(most_keys: int) -> Interner:
    slots = np.zeros(2 * _SLOTS_PER_KEY * most_keys, np.uint16)
    return Interner(slots, np.full(1 + most_keys, -1, np.int64), np.array([0, _LEAST_BITS]))


@inline
def intern(interner: Interner, key: int) -> tuple[int, bool]:
    """The number of a key that is not negative, and whether it is new."""
    held = interner.slots[unsigned(_home(key, interner.state[_BITS]))]
    if unlikely(interner.keys[held] != key):
        count = interner.state[_COUNT]
        number = _find_or_add(interner, key)
        return number, number == count
    return int(np.int64(held)) - 1, False


@inline
def key_count(interner: Interner) -> int:
    return int(interner.state[_COUNT])


@inline
def key_numbered(interner: Interner, number: int) -> int:
    return int(interner.keys[unsigned(1 + number)])


@inline
def forget_keys(interner: Interner) -> None:
    interner.slots[: 1 << interner.state[_BITS]] = 0
    interner.state[_COUNT], interner.state[_BITS] = 0, _LEAST_BITS


@inline
def _home(key: int, bits: int) -> int:
    return shift_right(wrapping_product(key, HASH_FACTOR), 64 - bits)


@inline
def _slot_of(interner: Interner, key: int) -> int:
    """The slot where a key is, or else would go."""
    slot = _home(key, interner.state[_BITS])
    while interner.slots[slot] and interner.keys[interner.slots[slot]] != key:
        slot = slot + 1 & (1 << interner.state[_BITS]) - 1
    return slot


@subroutine
def _find_or_add(interner: Interner, key: int) -> int:
    slot = _slot_of(interner, key)
    if interner.slots[slot]:
        return int(np.int64(interner.slots[slot])) - 1
    count = interner.state[_COUNT] = interner.state[_COUNT] + 1
    interner.keys[count], interner.slots[slot] = key, count
    if count * _SLOTS_PER_KEY > 1 << interner.state[_BITS]:
        interner.slots[: 1 << interner.state[_BITS]] = 0
        interner.state[_BITS] += 1
        for held in range(1, 1 + count):
            interner.slots[_slot_of(interner, interner.keys[held])] = held
    return int(count) - 1
