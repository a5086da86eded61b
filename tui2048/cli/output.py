"""What commands print."""

import contextlib
import csv
import json
import sys
from collections.abc import Iterable, Mapping, Sequence

from tui2048.text.terminal import printable


def print_json(document: object) -> None:
    print(json.dumps(document, allow_nan=False))


def print_csv(columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> None:
    writer = csv.DictWriter(sys.stdout, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)


def report_error(message: str) -> None:
    with contextlib.suppress(OSError):  # The exit status still reports the failure.
        print(f"tui2048: {printable(message)}", file=sys.stderr)
