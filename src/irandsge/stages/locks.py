"""File locks. The system frees them when a process dies, so a killed run never leaves one behind."""

import fcntl
from contextlib import suppress
from pathlib import Path
from typing import IO


def hold(path: Path, wait: bool) -> IO[bytes] | None:
    """Lock `path` until the returned file is closed. None if another process has it and `wait` is false."""
    path.parent.mkdir(parents=True, exist_ok=True)
    stream = path.open("ab")
    # Some cluster file systems have no locks; there we go on without.
    with suppress(OSError):
        try:
            fcntl.flock(stream, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            stream.close()
            return None
    return stream
