"""Kernels run whatever happens to their cache, and without numba's internals."""

import importlib
import os
import runpy
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numba
import numpy as np
import pytest

from tui2048.db.support import jit
from tui2048.db.support.bundles import bundle

SOURCE = """
from tui2048.db.support.bits import popcount
from tui2048.db.support.jit import inline, kernel, subroutine

@inline
def ones(word):
    return popcount(word)

@subroutine
def total(words):
    found = 0
    for word in words:
        found += ones(word)
    return found

@kernel
def count_ones(words):
    return total(words)
"""
WORDS = np.array([1, 3, 255, 256])


@pytest.fixture
def new_kernel(tmp_path, monkeypatch):
    """Makes the kernel anew, as another process would."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / f"{tmp_path.name}.py").write_text(SOURCE)
    return lambda: importlib.reload(importlib.import_module(tmp_path.name)).count_ones


def is_loaded(kernel, words=WORDS):
    assert kernel(words) == 12
    return bool(kernel.stats.cache_hits)


def test_a_torn_cache_is_replaced(new_kernel, tmp_path):
    assert not is_loaded(new_kernel())
    assert is_loaded(new_kernel())
    for path in tmp_path.rglob("*.nb[ic]"):
        path.write_bytes(path.read_bytes()[:40])
    assert not is_loaded(new_kernel())
    assert is_loaded(new_kernel())


def test_code_saved_for_another_signature_is_not_run(new_kernel, tmp_path):
    kernel, narrow = new_kernel(), WORDS.astype(np.int16)
    assert kernel(WORDS) == kernel(narrow) == 12
    first, second = sorted(tmp_path.rglob("*.nbc"))
    second.write_bytes(first.read_bytes())
    assert not is_loaded(new_kernel(), narrow)
    assert is_loaded(new_kernel(), narrow)


def test_this_numba_has_the_internals_that_make_kernels_fast(new_kernel):
    assert new_kernel().targetoptions["_nrt"] is False


@pytest.mark.skipif(numba.version_info.short < (0, 62), reason="it lacks what the pipeline needs")
def test_a_part_is_compiled_once_for_all_constants_and_never_to_machine_code(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))

    @jit.subroutine
    def doubled(number):
        return 2 * number

    @jit.kernel
    def total(number):
        return doubled(1) + doubled(2) + doubled(number)

    assert total(10) == 26
    (compiled,) = doubled.overloads.values()
    assert compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name) == 0


@bundle
class Inner(NamedTuple):
    is_on: bool
    grid: np.ndarray
    scale: float


@bundle
class Outer(NamedTuple):
    pair: tuple[np.ndarray, int]
    inners: tuple[Inner, Inner]
    found: np.ndarray


@jit.subroutine
def _scaled_corner(inner):
    return inner.scale * inner.grid[-1, -1] if inner.is_on else len(inner.grid)


@jit.kernel
def _read_all(outer):
    for index, inner in enumerate(outer.inners):
        outer.found[index] = _scaled_corner(inner) + outer.pair[0][outer.pair[1]]


@pytest.mark.parametrize("dtype", [np.int8, np.float32])
def test_kernels_read_each_kind_of_field_of_a_bundle(dtype):
    grid = np.arange(24, dtype=dtype).reshape(4, 6)[:3, ::2]
    outer = Outer((WORDS, 2), (Inner(True, grid, 0.5), Inner(False, grid, 0.5)), np.zeros(2))
    references = sys.getrefcount(grid), sys.getrefcount(WORDS)
    _read_all(outer)
    assert outer.found.tolist() == [8 + 255, 3 + 255]
    assert (sys.getrefcount(grid), sys.getrefcount(WORDS)) == references


def test_kernels_run_and_are_cached_by_public_means_alone(new_kernel, monkeypatch):
    monkeypatch.delattr("numba.core.cpu.CPUTargetOptions")
    monkeypatch.setattr(jit.pipeline, "_Library", object)
    monkeypatch.setattr(jit, "kernel", (public := runpy.run_path(jit.__file__))["kernel"])
    monkeypatch.setattr(jit, "inline", public["inline"])
    monkeypatch.setattr(jit, "subroutine", public["subroutine"])
    monkeypatch.delattr("numba.core.caching.Cache.flush")
    monkeypatch.delattr("numba.core.caching._Cache.flush")
    kernel = new_kernel()
    assert "_nrt" not in kernel.targetoptions
    assert type(kernel._cache).__module__.startswith("numba.")
    assert not is_loaded(kernel)
    assert is_loaded(new_kernel())


def test_nothing_is_cached_where_a_stale_kernel_could_be_found(new_kernel, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.delattr(numba.config, "CACHE_DIR")
        kernel = new_kernel()
    assert not is_loaded(kernel)
    assert not list(tmp_path.rglob("*.nbc"))


def test_disabling_the_jit_affects_only_the_users_own_functions(tmp_path):
    # numba compiles its own `sum` while it compiles the kernel.
    program = SOURCE.replace("total(words)\n", "total(words) + words.sum()\n") + (
        "import numba, numpy\n"
        "print(count_ones(numpy.array([1, 3])), type(numba.njit(lambda: 0)).__name__)"
    )
    (tmp_path / "program.py").write_text(program)
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    output = subprocess.check_output([sys.executable, tmp_path / "program.py"], env=environment)
    assert output.split() == [b"7", b"function"]


def test_threads_that_import_kernels_each_get_their_own_folder(tmp_path):
    def unchanged(word):
        return word

    def keeps_to(folder):
        kernels = [jit._compile_with_cache(unchanged, folder) for _ in range(100)]
        return all(each._cache.cache_path.startswith(str(folder)) for each in kernels)

    before = numba.config.CACHE_DIR
    with ThreadPoolExecutor(2) as pool:
        assert all(pool.map(keeps_to, [tmp_path / "one", tmp_path / "two"]))
    assert before == numba.config.CACHE_DIR
