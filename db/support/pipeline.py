"""Compiles a kernel with less work than numba would.

numba treats every function as one that may be run alone: it optimises it with all that it calls,
and makes machine code of it. So the work on a function is repeated for each caller up to the
kernel, and only the last result is ever run. Here a *part*, which only kernels call, is merely
tidied, and a kernel is optimised once, with all of its parts.

This rests on numba's internals, so `jit.py` does without it unless `is_supported`.
"""

from types import SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
from numba.core import codegen, compiler

_Library: Any = getattr(codegen, "JITCodeLibrary", object)
_Compiler: Any = getattr(compiler, "Compiler", object)

_NEEDLESS = {"with_lifting", "inline_closure_likes", "inline_overloads", "nopython_rewrites"}
"""The passes for `with`, comprehensions and whole-array arithmetic, which no kernel has."""


def is_supported() -> bool:
    needed = [
        (_Library, "_optimize_functions"),
        (_Library, "_optimize_final_module"),
        (_Library, "_finalize_final_module"),
        (_Library, "_ensure_finalized"),
        (_Compiler, "define_pipelines"),
        (getattr(codegen, "CPUCodegen", None), "_pass_builder"),
        (getattr(llvm, "ModulePassManager", None), "add_sroa_pass"),
    ]
    return all(hasattr(owner, name) for owner, name in needed)


class Pipeline(_Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        state = self.state
        library = _PartLibrary if state.flags.no_cpython_wrapper else _KernelLibrary
        state.library = library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        (pipeline,) = super().define_pipelines()
        pipeline.passes[:] = [step for step in pipeline.passes if step[0].name() not in _NEEDLESS]
        return [pipeline]


class _KernelLibrary(_Library):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = str(self._codegen.target_data)
        tidying = llvm.create_new_module_pass_manager()
        tidying.add_sroa_pass()
        tidying.add_simplify_cfg_pass()
        tidying.run(module, self._codegen._pass_builder())

    def _optimize_final_module(self) -> None:
        builder = self._codegen._pass_builder()
        builder.getModulePassManager().run(self._final_module, builder)


class _PartLibrary(_KernelLibrary):
    """Keeps a function as LLVM's intermediate code, for kernels to link in."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """numba stores an address in each function's machine code, and a part has none."""
        return SimpleNamespace(set_env=lambda *_: None)
