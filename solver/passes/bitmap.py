"""A set of ranks as a bitmap that threads fill together.

Only pages that were written to are ever visited again, so a sparse set costs little however many
ranks its age has.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import (
    Bytes,
    Counts,
    Floats,
    Words,
    atomic_or,
    choose,
    popcount,
    trailing_zeros,
    unsigned,
)
from tui2048.db.support.bundles import bundle
from tui2048.db.support.jit import inline, kernel, subroutine

PAGE_SHIFT = 12
PAGE_WORDS = 1 << PAGE_SHIFT >> 6
MAX_SHARD = 2 << PAGE_SHIFT
"""Every shard has fewer members than this.

A shard is a run of whole pages with about one page's worth of members.
"""


@bundle
class Bitmap(NamedTuple):
    words: Words
    touched: Bytes
    """Whether each page may have members."""
    before_page: Counts
    """For each page, how many members earlier pages have, once the set is numbered."""
    before_word: NDArray[np.uint16]
    """For each word, how many members come earlier in its page, once the set is numbered."""


@bundle
class Shards(NamedTuple):
    """A numbered set cut into units of work, which depend on its members alone."""

    members: Bitmap
    pages: Words
    first_page: Words
    """Where each shard starts in `pages`, and then where the last one ends."""
    first_member: Words
    """How many members come before each shard, and then how many there are in all."""


def new_bitmap(rank_limit: int) -> Bitmap:
    pages = (rank_limit >> PAGE_SHIFT) + 1
    return Bitmap(
        np.zeros(pages * PAGE_WORDS, np.int64),
        np.zeros(pages, np.uint8),
        np.zeros(pages, np.uint32),
        np.zeros(pages * PAGE_WORDS, np.uint16),
    )


@subroutine
def add_all(bitmap: Bitmap, ranks: Words) -> None:
    for start in range(0, len(ranks), 64):
        # Most are members already. Testing with no branch and no store lets cache misses overlap.
        missing = 0
        for index in range(min(64, len(ranks) - start) - 1, -1, -1):
            rank = ranks[unsigned(start + index)]
            missing = missing << 1 | ~bitmap.words[unsigned(rank >> 6)] >> (rank & 63) & 1
        while missing:
            rank = ranks[unsigned(start + trailing_zeros(missing))]
            missing &= missing - 1
            atomic_or(bitmap.words, rank >> 6, 1 << (rank & 63))
            if not bitmap.touched[unsigned(rank >> PAGE_SHIFT)]:
                bitmap.touched[unsigned(rank >> PAGE_SHIFT)] = 1


@subroutine
def add_shard(bitmap: Bitmap, ranks: Words) -> None:
    """Add ranks whose pages no other thread is writing to."""
    for rank in ranks:
        bitmap.words[unsigned(rank >> 6)] |= 1 << (rank & 63)
        bitmap.touched[unsigned(rank >> PAGE_SHIFT)] = 1


@inline
def remove_from_shard(bitmap: Bitmap, rank: int, is_removed: bool) -> None:
    bitmap.words[unsigned(rank >> 6)] &= ~(np.int64(is_removed) << (rank & 63))


@kernel
def count_pages(bitmap: Bitmap, pages: Words) -> None:
    """The parallel half of numbering. Leaves each page's own count in `before_page`."""
    for page in pages:
        count = 0
        for word in range(page * PAGE_WORDS, (page + 1) * PAGE_WORDS):
            bitmap.before_word[unsigned(word)] = count
            count += popcount(bitmap.words[unsigned(word)])
        bitmap.before_page[page] = count


@kernel
def cut_shards(shards: Shards) -> int:
    """The serial half of numbering. Fills in the shards' bounds; returns how many there are."""
    bitmap = shards.members
    count = members = 0
    for index, page in enumerate(shards.pages):
        in_page = np.int64(bitmap.before_page[page])
        bitmap.before_page[page] = members
        if in_page and members >> PAGE_SHIFT >= count:
            shards.first_page[count], shards.first_member[count] = index, members
            count += 1
        members += int(in_page)
    shards.first_page[count], shards.first_member[count] = len(shards.pages), members
    return count


@kernel
def clear_pages(bitmap: Bitmap, pages: Words) -> None:
    for page in pages:
        bitmap.touched[page] = 0
        for word in range(page * PAGE_WORDS, (page + 1) * PAGE_WORDS):
            bitmap.words[unsigned(word)] = 0


@subroutine
def list_shard(shards: Shards, shard: int, ranks: Words) -> int:
    """Fill `ranks` with a shard's members, in order; return how many."""
    words, count = shards.members.words, 0
    for page in shards.pages[shards.first_page[shard] : shards.first_page[shard + 1]]:
        for word in range(page * PAGE_WORDS, (page + 1) * PAGE_WORDS):
            bits = words[unsigned(word)]
            while bits:
                ranks[unsigned(count)] = 64 * word + trailing_zeros(bits)
                bits &= bits - 1
                count += 1
    return count


@inline
def place_of(bitmap: Bitmap, rank: int) -> int:
    """A member's number in a numbered set, from 1; 0 for any other rank."""
    word = unsigned(rank >> 6)
    through = bitmap.words[word] << (~rank & 63)
    before = np.int64(bitmap.before_page[unsigned(rank >> PAGE_SHIFT)])
    return int(
        choose(through < 0, before + np.int64(bitmap.before_word[word]) + popcount(through), 0)
    )


@subroutine
def look_up_all(bitmap: Bitmap, values: Floats, ranks: Words, found: Floats) -> None:
    """Put each rank's value in `found`, overwriting `ranks`.

    A rank that is no member gets `values[0]`.
    """
    # Two short loops keep more cache misses in flight than one long one.
    for index in range(len(ranks)):
        ranks[index] = place_of(bitmap, ranks[index])
    for index in range(len(ranks)):
        found[index] = values[unsigned(ranks[index])]
