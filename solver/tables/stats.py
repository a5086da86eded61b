"""A table's figures by age. No numba here."""

import io
import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui2048.db.tables.layout import KEYS, MOVES, STATS, VALUES
from tui2048.db.tables.manifest import FileRecord, read_small_file, write_small_file
from tui2048.db.tables.stream_index import age_digests, read_index
from tui2048.solver.tables.catalog import TableInfo
from tui2048.solver.tables.spec import TableSpec

Tallies = NDArray[np.void]
"""A record for each even age. Sums are kept, and means worked out when asked for."""

_WHOLE = (
    "states",
    "afterstates",
    "terminal_states",
    "terminal_afterstates",
    "empty_cells",
    "other_moves",
    "close_calls",
    "typical_afterstate",
)
_FRACTIONAL = ("best_value", "gaps", "start_value", "typical_value")
# The two typical fields are unused, but part of the format.
_RECORD = np.dtype([(name, "<i8") for name in _WHOLE] + [(name, "<f8") for name in _FRACTIONAL])


def new_tallies(last_age: int) -> Tallies:
    return np.zeros(last_age // 2 + 1, _RECORD)


def write_array(path: Path, array: NDArray[Any]) -> FileRecord:
    content = io.BytesIO()
    np.save(content, array)
    return write_small_file(path, content.getvalue())


def read_array(table: TableInfo, name: str) -> NDArray[Any]:
    """One of a table's `.npy` files."""
    content = read_small_file(table.folder / name, table.manifest.files[name])
    array: NDArray[Any] = np.load(io.BytesIO(content))
    return array


def about_table(spec: TableSpec, tallies: Tallies) -> dict[str, Any]:
    """What a manifest says of a table, from the tallies of its first age to those of its last."""
    return {
        "spec": spec.to_json(),
        "states": int(tallies["states"].sum()),
        "afterstates": int(tallies["afterstates"].sum()),
        "value": math.fsum(tallies["start_value"]),
        "last_age": spec.first_age + 2 * (len(tallies) - 1),
    }


def figures_by_age(table: TableInfo) -> list[dict[str, Any]]:
    """The paper's figures, and each age's digests. A mean over nothing is None."""
    tallies = read_array(table, STATS)
    digests = {f"{Path(name).stem}_sha256": _digests(table, name) for name in (KEYS, VALUES, MOVES)}
    return [
        _figures(age, dict(zip(_WHOLE + _FRACTIONAL, tally, strict=True)))
        | {field: by_age.get(age) for field, by_age in digests.items()}
        for age, tally in zip(table.ages, tallies.tolist(), strict=True)
    ]


def _digests(table: TableInfo, name: str) -> dict[int, str]:
    record = table.manifest.files.get(name)
    return age_digests(read_index(table.folder / name, record, table.ages)) if record else {}


def _figures(age: int, tally: dict[str, Any]) -> dict[str, Any]:
    def mean(total: str, count: str) -> float | None:
        return tally[total] / tally[count] if tally[count] else None

    return {
        "age": age,
        "states": tally["states"],
        "afterstates": tally["afterstates"],
        "terminal_states": tally["terminal_states"],
        "best_value": tally["best_value"] if tally["afterstates"] else None,
        "terminal_share": mean("terminal_afterstates", "afterstates"),
        "mean_empty_cells": mean("empty_cells", "afterstates"),
        "mean_gap": mean("gaps", "other_moves"),
        "alternative_share": mean("close_calls", "states"),
    }
