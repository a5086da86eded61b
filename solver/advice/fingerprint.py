"""A digest of all that an advisor answers from, so that what it said can be cached."""

import hashlib

import numpy as np

from tui2048.solver.estimator import Estimator
from tui2048.solver.sweep.answers import KeptAnswers
from tui2048.solver.tables.catalog import TableInfo


def fingerprint_of(
    tables: list[TableInfo], answers: KeptAnswers | None, estimator: Estimator | None
) -> str:
    """Reads no table, because each manifest already has the digests of its files."""
    files = [(table.spec.name, sorted(table.manifest.files.items())) for table in tables]
    digest = hashlib.sha256(repr(files).encode())
    for part in (
        *(answers.arrays if answers else ()),
        *(estimator.arrays.values() if estimator else ()),
    ):
        digest.update(np.ascontiguousarray(part).data)
    return digest.hexdigest()
