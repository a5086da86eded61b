"""What commands print."""

import contextlib
import json
import sys

from tui2048.text import printable


def print_json(document: object) -> None:
    print(json.dumps(document, allow_nan=False))


def report_error(message: str) -> None:
    with contextlib.suppress(OSError):  # The exit status still tells.
        print(f"tui2048: {printable(message)}", file=sys.stderr)
