"""Compiles the kernels once for each version of their source, and keeps the machine code on disk.

numba's own cache notices a change only in the file of the outermost function, and lets jobs that start
together all compile at once. Here the folder is named after every source file, and a lock makes jobs wait.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba

from irandsge.base.locks import locked
from irandsge.estimate.kernels.jit import optimising_only
from irandsge.solve.compile import tape
from irandsge.solve.steady import steady_state

_HERE = Path(__file__).parent


def _source_hash() -> str:
    digest = hashlib.sha256(repr((numba.__version__, steady_state.EXACT, steady_state.TOLERATED)).encode())
    for path in (*sorted(_HERE.rglob("*.py")), Path(tape.__file__)):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def cache_folder() -> Path:
    """Under NUMBA_CACHE_DIR if that is set, else beside the package, else in the user's cache."""
    name = f"kernels-{_source_hash()}"
    user = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache").expanduser() / "irandsge"
    for parent in (Path(os.environ.get("NUMBA_CACHE_DIR") or _HERE / "__pycache__"), user):
        folder = parent / name
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return Path(tempfile.mkdtemp(prefix="irandsge-"))


def compiled(function: Callable[..., Any], *example: object) -> Callable[..., Any]:
    """`function` in machine code. It checks nothing: arguments must have exactly the types of `example`."""
    return _compiled(function, tuple(numba.typeof(each) for each in example))


@cache
def _compiled(function: Callable[..., Any], signature: tuple[Any, ...]) -> Callable[..., Any]:
    folder = cache_folder()
    config: Any = numba.config
    setting, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        with locked(folder / "lock"), optimising_only(function):
            dispatcher = numba.njit(cache=True, error_model="numpy")(function)
            return dispatcher.compile(signature)
    finally:
        config.CACHE_DIR = setting
