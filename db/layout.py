"""The names and numbers of the table format. docs/table-format.md describes it."""

FORMAT_VERSION = 1
MAGIC = b"tui2048\n"
HEADER = MAGIC + FORMAT_VERSION.to_bytes(8, "little")

MANIFEST = "manifest.json"
KEYS = "keys.bin"
VALUES = "values.bin"
MOVES = "moves.bin"
STATS = "stats.npy"

# A stream ends with an index: a row of these words for each even age from 0.
START, DIRECTORY, SHARDS, DIRECTORY_CHECKSUM, SHA256 = range(5)
INDEX_WORDS = SHA256 + 4
