"""A process that runs one job after another, so that the libraries are loaded once.

It reads a line of JSON for each job, and answers with lines of JSON: `said` for what the job prints,
`progress` for what it reports, and last `code`. It ends when its input does, as when the workflow is killed.
"""

import gc
import json
import os
import sys
import tempfile
import threading
import time
from contextlib import suppress
from typing import Any

from irandsge.base.progress import listening
from irandsge.stages.runtime.runner import run_ticket

_SECONDS_BETWEEN_REPORTS = 0.25


class _Channel:
    """Takes over the process's input and output, so that no library or program can read or write there."""

    def __init__(self) -> None:
        self.requests = os.fdopen(os.dup(0), "rb")
        self._answers = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self._lock = threading.Lock()
        self._reported: dict[str, float] = {}

    def send(self, **message: Any) -> None:
        # A job whose workflow was killed still finishes.
        with self._lock, suppress(OSError):
            self._answers.write(json.dumps(message).encode() + b"\n")
            self._answers.flush()

    def report(self, what: str, done: float, total: float) -> None:
        now = time.monotonic()
        if not done or done == total or now - self._reported.get(what, 0) > _SECONDS_BETWEEN_REPORTS:
            self._reported[what] = now
            self.send(progress=[what, float(done), float(total)])


def serve() -> int:
    channel = _Channel()
    # Each full collection visits every object of every library that an earlier job has loaded.
    gc.set_threshold(20_000, 20, 20)
    for line in channel.requests:
        request, before = json.loads(line), _cpu_seconds()
        if request["tmpdir"]:
            os.environ["TMPDIR"], tempfile.tempdir = request["tmpdir"], None
        with listening(channel.report):
            code = run_ticket(request["ticket"], say=lambda text: channel.send(said=text))
        channel.send(code=code, cpu=_cpu_seconds() - before, memory=_peak_megabytes())
    return 0


def _cpu_seconds() -> float:
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def _peak_megabytes() -> float:
    """Of this process so far, and so at least the job's."""
    if sys.platform == "win32":
        import psutil

        return float(psutil.Process().memory_info().peak_wset) / 2**20
    else:  # noqa: RET505 (mypy reads the platform from this form only)
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2 ** (
            20 if sys.platform == "darwin" else 10
        )
