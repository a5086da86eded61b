"""The decorators that every compiled function uses.

Kernels are serial and release the GIL, so threads run them side by side. They are compiled
without numba's reference counting, whose atomic updates would dominate the hot loops; the price
is that a kernel cannot allocate, so callers pass in every array.
"""

import contextlib
import functools
import hashlib
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

from tui2048.db.support.locations import cache_dir

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_ROOT = Path(__file__).resolve().parents[2]  # The folder that holds db/ and solver/.
_IMPORT = re.compile(r"^from tui2048\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk where that is possible."""
    compiled = numba.njit(**_OPTIONS)(function)
    previous_folder = numba.config.CACHE_DIR
    try:
        folder = _cache_folder(Path(function.__code__.co_filename).resolve())
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            numba.config.CACHE_DIR = str(folder)
            compiled._cache = _OptionalCache(function)
    except (OSError, RuntimeError):
        pass  # Nowhere to write: compile on every run.
    finally:
        numba.config.CACHE_DIR = previous_folder
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """Compile a small function into each kernel that calls it. Python cannot call it."""
    return cast(Function, _compile_for_kernels(function, forceinline=True))


def subroutine(function: Function) -> Function:
    """Compile a loop that only kernels call."""
    return cast(Function, _compile_for_kernels(function, forceinline=False))


def _compile_for_kernels(function: Callable[..., Any], *, forceinline: bool) -> Any:
    return numba.njit(**_OPTIONS, no_cpython_wrapper=True, forceinline=forceinline)(function)


class _OptionalCache(FunctionCache):  # type: ignore[misc]
    """A cache whose failure, on a full disk or a torn file, only costs a compilation."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)


@functools.cache
def _cache_folder(source: Path) -> Path:
    """Named by a module and all that it imports: numba misses a change in another file."""
    sources, unread = {source}, [source]
    while unread:
        found = _imported_files(unread.pop()) - sources
        sources |= found
        unread += found
    digest = hashlib.sha256()
    for content in sorted(path.read_bytes() for path in sources):
        digest.update(content)
    root = os.environ.get("NUMBA_CACHE_DIR") or cache_dir()
    return Path(root) / f"kernels-{digest.hexdigest()[:16]}"


@functools.cache
def _imported_files(source: Path) -> frozenset[Path]:
    """The files in db/ and solver/ that a module imports at its top level."""
    candidates = []
    for module, names in _IMPORT.findall(source.read_text(encoding="utf-8")):
        path = _ROOT.joinpath(*module.split("."))
        candidates += [path.with_suffix(".py"), path / "__init__.py"]
        if path.is_dir():
            candidates += [path / f"{name}.py" for name in re.findall(r"\w+", names)]
    return frozenset(path for path in candidates if path.is_file())
