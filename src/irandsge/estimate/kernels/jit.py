"""How the kernels are compiled. Arithmetic follows IEEE rules, so nothing raises."""

from typing import Any

from numba import njit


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
