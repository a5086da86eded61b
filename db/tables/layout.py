"""The names and numbers of the table format. docs/table-format.md describes it."""

FORMAT_VERSION = 1
MAGIC = b"tui2048\n"
HEADER = MAGIC + FORMAT_VERSION.to_bytes(8, "little")

MANIFEST = "manifest.json"
KEYS = "keys.bin"
VALUES = "values.bin"
MOVES = "moves.bin"
STATS = "stats.npy"

# The words that a section's directory has for each shard.
FIRST_KEY, END, CHECKSUM = range(3)
ENTRY_WORDS = 3
