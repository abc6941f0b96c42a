"""Worker processes that run one job after another, so that the libraries are loaded once.

The pool starts them as they are needed. A worker reads a line of JSON for each job, and answers with lines of
JSON: `said` for what the job prints, `progress` for what it reports, and last `code`. It ends when its input
does, as when the workflow is killed.
"""

import gc
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from irandsge.base.progress import Listener, listening
from irandsge.stages.runtime.runner import run_ticket

SERVE = "--serve"


@dataclass(frozen=True)
class Outcome:
    """`code` is the job's exit code, or if `died`, the worker's."""

    code: int
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    megabytes: float = 0.0
    died: bool = False

    def benchmark(self) -> str:
        """Return the table that Snakemake's `benchmark` directive would write."""
        measured = {
            "s": f"{self.seconds:.4f}",
            "h:m:s": str(timedelta(seconds=int(self.seconds))),
            "max_rss": f"{self.megabytes:.2f}",
            **dict.fromkeys(("max_vms", "max_uss", "max_pss", "io_in", "io_out"), "NA"),
            "mean_load": f"{100 * self.cpu_seconds / self.seconds:.2f}",
            "cpu_time": f"{self.cpu_seconds:.2f}",
        }
        return "".join("\t".join(row) + "\n" for row in (measured, measured.values()))

    def cause_of_death(self) -> str:
        """Return the end of a sentence about the worker."""
        how = f"exit code {self.code}"
        with suppress(ValueError):
            how = signal.Signals(-self.code).name
        advice = "If memory ran out, use fewer cores. " if how == "SIGKILL" else ""
        return f"ended early ({how}). {advice}The same command goes on from here."


class Pool:
    """`run` is called from one thread a job, and takes a worker for as long as the job lasts."""

    def __init__(self) -> None:
        self._idle: list[subprocess.Popen[bytes]] = []
        self._busy: set[subprocess.Popen[bytes]] = set()
        self._stopped = False

    def run(self, ticket: str, tmpdir: str | None, say: Callable[[str], None], report: Listener) -> Outcome:
        """Run a job. `say` gets each line that it prints, and `report` its progress."""
        worker = self._take()
        self._busy.add(worker)
        if self._stopped:
            worker.terminate()
        outcome = _converse(worker, {"ticket": ticket, "tmpdir": tmpdir}, say, report)
        self._busy.discard(worker)
        if outcome and not outcome.code:
            self._idle.append(worker)
        else:  # nothing is known of the worker's state, so the next job gets a new one
            _dismiss(worker)
        return outcome or Outcome(worker.returncode or 1, died=True)

    def stop(self) -> None:
        """End the running jobs, and any that start later. Safe in a signal handler."""
        self._stopped = True
        for worker in list(self._busy):
            worker.terminate()

    def close(self) -> None:
        """Wait for the workers, so that none outlives the run, and their CPU time counts as the run's."""
        self.stop()
        for worker in (*self._idle, *self._busy):
            _dismiss(worker)

    def _take(self) -> subprocess.Popen[bytes]:
        """Return the living worker that was used last, since it has loaded the most; or else a new one."""
        with suppress(IndexError):
            while (worker := self._idle.pop()).poll() is not None:
                _dismiss(worker)
            return worker
        command = [sys.executable, "-m", "irandsge.stages", SERVE]
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def _converse(
    worker: subprocess.Popen[bytes], request: object, say: Callable[[str], None], report: Listener
) -> Outcome | None:
    """Send a job and follow it. Returns None if the worker ends before its answer does."""
    assert worker.stdin and worker.stdout
    began = time.perf_counter()
    try:
        worker.stdin.write(json.dumps(request).encode() + b"\n")
        worker.stdin.flush()
    except OSError:
        return None
    for line in worker.stdout:
        try:
            message = json.loads(line)
        except ValueError:  # printed while Python was starting, or cut short by a kill
            message = None
        match message:
            case {"code": code, "cpu": cpu, "memory": memory}:
                return Outcome(code, time.perf_counter() - began, cpu, memory)
            case {"progress": [what, done, total]}:
                report(what, done, total)
            case {"said": text}:
                say(text)
    return None


def _dismiss(worker: subprocess.Popen[bytes]) -> None:
    for pipe in filter(None, (worker.stdin, worker.stdout)):
        with suppress(OSError):
            pipe.close()
    worker.wait()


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
    """Be a worker until the input ends, and return the exit code."""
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
    """Return the most memory that this process has had, which is at least the job's."""
    if sys.platform == "win32":
        import psutil

        return float(psutil.Process().memory_info().peak_wset) / 2**20
    else:  # noqa: RET505 (mypy reads the platform from this form only)
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2 ** (
            20 if sys.platform == "darwin" else 10
        )
