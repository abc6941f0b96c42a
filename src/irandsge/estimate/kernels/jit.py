"""How the kernels are compiled. Arithmetic follows IEEE rules, so nothing raises."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any
from unittest.mock import patch

from numba import njit
from numba.core.codegen import JITCodeLibrary, JITCPUCodegen
from numba.core.compiler_lock import global_compiler_lock

from irandsge.base import progress

# About how many functions the largest kernel is made of, with numba's own.
_PARTS = 75
_WRAPPERS = ("_ZN7cpython", "cfunc.")


def _internal(**options: Any) -> Any:
    """Compile without the wrappers that a call from Python needs."""
    common: dict[str, Any] = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return njit(**common, **options)


# A kernel that allocates arrays.
kernel = _internal()
# A kernel that does not, and so can skip reference counting.
leaf = _internal(_nrt=False)
# A leaf that is so short that the call would cost more than its work.
inlined = _internal(_nrt=False, forceinline=True)


@contextmanager
def optimising_only(outermost: Callable[..., Any]) -> Iterator[None]:
    """Leave the functions that `outermost` calls as plain LLVM code until they are linked into it.

    numba would optimise each and make machine code of it, and then do so again inside every caller.
    """
    library: Any = JITCodeLibrary
    optimise, finish = library._optimize_final_module, library._finalize_final_module
    set_environment, parts = JITCPUCodegen.set_env, 0

    def is_inner(self: Any) -> bool:
        """Not machine code from the cache, numba's runtime, or a function that Python can call."""
        names = [each.name for each in self._final_module.functions if not each.is_declaration]
        return bool(names) and self.name != "nrt" and not any(name.startswith(_WRAPPERS) for name in names)

    def optimise_outer(self: Any) -> None:
        if not is_inner(self):
            optimise(self)

    def finish_outer(self: Any) -> None:
        nonlocal parts
        if is_inner(self):
            self._finalized, parts = True, parts + 1
            progress.report("compiling", parts, 1.4 * max(_PARTS, parts))
        else:
            finish(self)

    def set_if_defined(self: Any, name: str, environment: Any) -> None:
        if self._engine.is_symbol_defined(name):
            set_environment(self, name, environment)

    with global_compiler_lock, ExitStack() as changes:
        changes.enter_context(patch.object(library, "_optimize_final_module", optimise_outer))
        changes.enter_context(patch.object(library, "_finalize_final_module", finish_outer))
        changes.enter_context(patch.object(JITCPUCodegen, "set_env", set_if_defined))
        yield
    if parts:
        progress.report("compiling", parts, parts)
