"""The names and numbers of the table format. docs/table-format.md describes it."""

FORMAT_VERSION = 1
"""The version of the `.bin` files' frame, and of every table but an optimal one."""
OPTIMAL_VERSION = 2
"""The version in the manifest of an optimal table, which a reader of version 1 must refuse."""
MAGIC = b"tui2048\n"
HEADER = MAGIC + FORMAT_VERSION.to_bytes(8, "little")

MANIFEST = "manifest.json"
KEYS = "keys.bin"
VALUES = "values.bin"
MOVES = "moves.bin"
PATTERNS = "patterns.bin"
STATS = "stats.npy"
CEILINGS = "ceilings.npy"

# The words that a section's directory has for each shard.
FIRST_KEY, END, CHECKSUM = range(3)
ENTRY_WORDS = 3
