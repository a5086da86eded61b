"""Multiplicative hashing, for kernels."""

from tui2048.db.support.bits import shift_right, wrapping_product
from tui2048.db.support.jit import inline

HASH_FACTOR = -0x61C8_8646_80B5_83EB
"""2**64 over the golden ratio, as an int64."""


@inline
def hash_slot(key: int, size: int) -> int:
    """Hash a key to a number below `size`."""
    return shift_right(wrapping_product(key, HASH_FACTOR), 32) * (size & 0x7FFF_FFFF) >> 32
