"""How the move table encodes a state's best move, in as few bits as its legal moves allow.

The choice counts legal moves only, in the orientation that the state's rank stands for. Its high
bit is stored under key `2 * rank + 1` and its low bit under `2 * rank`, each only where needed.
"""

from tui2048.db.codecs.ribbon import ribbon_bit
from tui2048.db.support.bits import Words, unsigned
from tui2048.db.support.jit import inline


@inline
def append_choice(entries: Words, count: int, rank: int, legal: int, choice: int) -> int:
    """Append ribbon entries for a choice among `legal` moves; return the new count."""
    entries[unsigned(count)] = (2 * rank + 1) << 1 | choice >> 1
    count += legal > 2
    entries[unsigned(count)] = (2 * rank) << 1 | choice & 1
    return count + (legal > (choice | 1))


@inline
def read_choice(words: Words, start: int, rank: int, legal: int) -> int:
    choice = 2 * ribbon_bit(words, start, 2 * rank + 1) if legal > 2 else 0
    return choice + ribbon_bit(words, start, 2 * rank) if legal > choice + 1 else choice
