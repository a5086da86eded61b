"""The decorators that every compiled function uses.

Kernels are serial and release the GIL, so threads run them side by side. They are compiled
without numba's reference counting, whose atomic updates would dominate the hot loops; the price
is that a kernel cannot allocate, so callers pass in every array.

That option, some others, the pipeline and the cache's wrapper rest on numba's internals. Each is
left out where numba lacks it: kernels are then slower to compile or to run, or a torn cache is an
error, but results are the same.
"""

import contextlib
import functools
import hashlib
import os
import re
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from tui2048.db.support import pipeline
from tui2048.db.support.locations import cache_dir

try:
    from numba.core.cpu import CPUTargetOptions as _KnownOptions
except ImportError:
    _KnownOptions = None

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).resolve().parents[2]  # The folder that holds db/ and solver/.
_IMPORT = re.compile(r"^from tui2048\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_CONFIG_LOCK = threading.RLock()
"""numba's settings are global, and threads may import kernels side by side."""


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk where that is possible."""
    try:
        folder = _cache_folder(Path(function.__code__.co_filename).resolve())
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK) and hasattr(numba.config, "CACHE_DIR"):
            return cast(Function, _compile_with_cache(function, folder))
    except (OSError, RuntimeError):
        pass  # Nowhere to write: compile on every run.
    return cast(Function, _compile(function))


def inline(function: Function) -> Function:
    """Compile a small function into each kernel that calls it. A call from Python crashes."""
    return cast(Function, _compile(function, no_cpython_wrapper=True, forceinline=True))


def subroutine(function: Function) -> Function:
    """Compile a loop that only kernels call. A call from Python crashes."""
    return cast(Function, _compile(function, no_cpython_wrapper=True, forceinline=False))


def _compile(function: Callable[..., Any], *, cache: bool = False, **speedups: bool) -> Any:
    speedups = {"_nrt": False, "no_cfunc_wrapper": True, **speedups}
    known: dict[str, Any] = {
        name: value for name, value in speedups.items() if hasattr(_KnownOptions, name)
    }
    if pipeline.is_supported():
        known["pipeline_class"] = pipeline.Pipeline
    with _jit_enabled() as was_disabled:
        compiled = numba.njit(nogil=True, error_model="numpy", cache=cache, **known)(function)
    if was_disabled:  # numba looks again when it compiles its own functions into ours.
        compiled.compile = _jit_enabled()(compiled.compile)
    if hasattr(compiled, "get_call_template"):
        compiled.get_call_template = functools.partial(_by_plain_types, compiled.get_call_template)
    return compiled


def _by_plain_types(compile_for: Callable[..., Any], types: Any, keywords: Any) -> Any:
    """numba would compile a function anew for each constant passed to it, even a count's 0."""
    return compile_for(tuple(map(numba.types.unliteral, types)), keywords)


@contextlib.contextmanager
def _jit_enabled() -> Iterator[bool]:
    """Overrides NUMBA_DISABLE_JIT for our kernels alone, whose instructions Python cannot run."""
    with _CONFIG_LOCK:
        was_disabled = getattr(numba.config, "DISABLE_JIT", False)
        numba.config.DISABLE_JIT = False
        try:
            yield was_disabled
        finally:
            numba.config.DISABLE_JIT = was_disabled


def _compile_with_cache(function: Callable[..., Any], folder: Path) -> Any:
    with _CONFIG_LOCK:
        previous_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled = _compile(function, cache=True)
        finally:
            numba.config.CACHE_DIR = previous_folder
    cache = getattr(compiled, "_cache", None)
    if all(hasattr(cache, name) for name in ("load_overload", "save_overload", "flush")):
        compiled._cache = _OptionalCache(cache)
    return compiled


class _OptionalCache:
    """Wraps numba's cache, so that a full disk or a torn file only costs a compilation."""

    def __init__(self, cache: Any) -> None:
        self._cache = cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cache, name)

    def load_overload(self, signature: Any, *more: Any) -> Any:
        try:
            loaded = self._cache.load_overload(signature, *more)
            # Two processes that save at once can give one file's name to two signatures.
            return loaded if loaded and loaded.signature.args == tuple(signature) else None
        except Exception:
            with contextlib.suppress(OSError):
                self._cache.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with contextlib.suppress(OSError):
            self._cache.save_overload(*arguments)


@functools.cache
def _cache_folder(source: Path) -> Path:
    """The folder for a module's compiled kernels.

    It is named by a hash of the module and all that it imports, since numba misses a change in
    another file.
    """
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
