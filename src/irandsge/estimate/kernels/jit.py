"""Compiles the kernels, and keeps the machine code on disk. Arithmetic follows IEEE rules: nothing raises.

numba's cache notices a change only in the file of the outermost function, and lets jobs that start together
all compile at once. So a cached function is named after a hash of every source file, and a lock makes jobs
wait.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.core import event

from irandsge.base import progress
from irandsge.base.locks import locked
from irandsge.solve.compile import tape
from irandsge.solve.steady.steady_state import EXACT, TOLERATED

# About how many functions the largest kernel is made of, with numba's own.
_PARTS = 95


def _internal(**options: Any) -> Any:
    """Return a decorator that compiles without the wrappers that a call from Python needs.

    Always give `forceinline`. A function that does not inherits it from its first caller, and a copy of the
    matrix product at every call adds a quarter to the time to compile.
    """
    common: dict[str, Any] = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(**common, **options)


# A kernel that allocates arrays.
kernel = _internal(forceinline=False)
# A kernel that does not, and so can skip reference counting.
leaf = _internal(_nrt=False, forceinline=False)
# A leaf that is so short that the call would cost more than its work.
inlined = _internal(_nrt=False, forceinline=True)


def compiled(function: Callable[..., Any], *example: object) -> Callable[..., Any]:
    """`function` in machine code. It checks nothing: arguments must have exactly the types of `example`."""
    return _compiled(function, tuple(map(numba.typeof, example)))


@cache
def _compiled(function: Any, signature: tuple[Any, ...]) -> Callable[..., Any]:
    named = FunctionType(function.__code__, function.__globals__)
    named.__qualname__ = f"{function.__name__}_{_source_hash()}"
    options: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        dispatcher = numba.njit(cache=True, **options)(named)
    except RuntimeError:  # numba has found no folder that it can write to.
        return numba.njit(**options)(named).compile(signature)
    lock = Path(dispatcher.stats.cache_path) / f"{function.__name__}.lock"
    with locked(lock), event.install_listener("numba:compile", _Progress()):
        return dispatcher.compile(signature)


@cache
def _source_hash() -> str:
    digest = hashlib.sha256(repr((EXACT, TOLERATED)).encode())
    for path in (*sorted(Path(__file__).parent.glob("*.py")), Path(tape.__file__)):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


class _Progress(event.Listener):
    """Reports each function that numba finishes. The outermost is the first to start and the last to end."""

    started = finished = 0

    def on_start(self, event: Any) -> None:
        self.started += 1

    def on_end(self, event: Any) -> None:
        self.finished += 1
        total = self.finished if self.finished == self.started else 1.2 * max(_PARTS, self.finished)
        progress.report("compiling", self.finished, total)
