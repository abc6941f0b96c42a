"""File locks. The system frees them when a process dies, so a killed run never leaves one behind."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from irandsge.errors import UserError


@contextmanager
def locked(path: Path, *, waiting: str = "", refusal: str = "") -> Iterator[None]:
    """Hold `path` for the block. If another process has it, raise `refusal`, or print `waiting` and wait."""
    path.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(path, fallback_to_soft=False, preserve_lock_file=True)
    # Some cluster file systems have no locks; there we go on without.
    with suppress(OSError, NotImplementedError):
        try:
            lock.acquire(blocking=False)
        except Timeout:
            if refusal:
                raise UserError(refusal) from None
            if waiting:
                print(waiting, file=sys.stderr, flush=True)
            lock.acquire()
    try:
        yield
    finally:
        lock.release()
