"""The files that hold a corridor's learned counts and widths. No numba here."""

import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui2048 import assets
from tui2048.db.support.errors import Tui2048Error
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.spec import TableSpec

FORMAT_VERSION = 1
_WIDTHS_FADE_IN = (60e6, 300e6)
"""Between these budgets. In a small corridor, the ages that they narrow would end most games."""


def shipped_path(kind: str, board: Board) -> Path:
    """Not every board has one."""
    return Path(assets.__file__).with_name(f"{kind}-{board}.npz")


def shipped_widths(spec: TableSpec) -> NDArray[np.int64]:
    """All 0 with a goal, since they were learned for points."""
    board, path = spec.board, shipped_path("widths", spec.board)
    if spec.goal or not spec.budget or not path.exists():
        return np.zeros(board.max_age // 2 + 1, np.int64)
    share = np.interp(np.log(spec.budget), np.log(_WIDTHS_FADE_IN), (0, 1))
    return np.asarray(np.rint(share * load_widths(board, path)), np.int64)


def save_widths(widths: NDArray[np.int64], path: Path) -> None:
    save_levels(widths.clip(-128, 127).astype(np.int8), path)


def load_widths(board: Board, path: Path) -> NDArray[np.int64]:
    return load_levels(path, np.int8, board.max_age // 2 + 1).astype(np.int64)


def save_levels(levels: NDArray[Any], path: Path) -> None:
    with path.open("wb") as file:
        np.savez_compressed(file, version=FORMAT_VERSION, levels=levels)


def load_levels(path: Path, dtype: type, size: int) -> NDArray[Any]:
    try:
        with np.load(path) as saved:
            version, levels = saved["version"], saved["levels"]
    except (OSError, ValueError, KeyError, zipfile.BadZipFile, zlib.error) as error:
        raise Tui2048Error(f"cannot read {path} ({error}); install tui2048 again") from error
    if (version, levels.dtype, levels.shape) != (FORMAT_VERSION, dtype, (size,)):
        raise Tui2048Error(f"{path} is not a corridor model of format {FORMAT_VERSION}")
    return np.asarray(levels)
