"""One real run of the workflow: its worker processes, its progress and its closing summary."""

import os
import signal
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

from irandsge.base.files import file_hash
from irandsge.errors import UserError
from irandsge.stages.runtime.cache import can_restore
from irandsge.stages.runtime.host import Host
from irandsge.stages.runtime.host_log import HostLog
from irandsge.stages.runtime.job import HISTORY, Job, read_ticket
from irandsge.stages.runtime.monitor import Monitor
from irandsge.stages.runtime.plan import Plan
from irandsge.stages.runtime.pool import Outcome, Pool
from irandsge.stages.runtime.runner import fail

# Set it to give every job a new process, as on a cluster's node.
FRESH_PROCESSES = "IRANDSGE_FRESH_PROCESSES"


class Execution:
    def __init__(self, host: Host, log: HostLog) -> None:
        self._host, self._log = host, log
        self._jobs: dict[str, Job] = {}
        self._pool: Pool | None = None
        self._monitor: Monitor | None = None
        self._history = ""

    def prepare(self) -> None:
        """Before Snakemake prints anything."""
        self._history = _history()
        if self._log.is_ours:
            self._log.take_over()

    def start(self, plan: Plan) -> None:
        """Once the graph is known."""
        # All of them, since a checkpoint of the user's may ask for more.
        self._jobs = plan.jobs
        self._host.keep_off_cluster(lambda name: plan.is_light(name) or _is_unchanged(self._jobs[name]))
        if not os.environ.get(FRESH_PROCESSES):
            self._pool = Pool(self._host.local_cores)
            self._host.run_local_jobs_with(partial(self._run, self._pool))
        if self._log.is_ours and (to_run := [plan.jobs[name] for name in self._host.jobs_to_run()]):
            self._monitor = Monitor(to_run, plan.stages, self._host.jobs_at_once)
            self._log.follow(self._host.jobs_by_number(), self._monitor, self._say, self._has_note)
            self._monitor.display.start()

    def interrupt(self) -> None:
        if self._pool:
            self._pool.stop()

    def close(self) -> None:
        if self._monitor:
            self._monitor.display.stop()
        if self._pool:
            self._pool.close()

    def conclude(self, plan: Plan) -> None:
        """After a run without a failure. Only what the targets needed is known to be up to date."""
        from irandsge.api.summary.study import summarise_study

        self.close()
        files = [Path(path) for name in self._host.jobs_of_targets() for path in plan.jobs[name].output_paths]
        if files and not self._log.is_silent:
            summary = summarise_study(files=files, moved=_history() != self._history)
            print(f"\n{summary}", file=sys.stderr, flush=True)

    def _run(self, pool: Pool, name: str, tmpdir: str | None) -> Outcome:
        job = self._jobs[name]
        outcome = pool.run(job.ticket.as_posix(), tmpdir, self._say, partial(self._report, name))
        if outcome.died:
            cause = _cause_of_death(name, outcome.code)
            fail(job, cause, 1, cause)
        return outcome

    def _report(self, name: str, what: str, done: float, total: float) -> None:
        if self._monitor:
            self._monitor.report(name, what, done, total)

    def _say(self, text: str) -> None:
        if self._monitor:
            self._monitor.display.say(text)
        else:
            sys.stderr.write(f"{text}\n")

    def _has_note(self, name: str) -> bool:
        return self._jobs[name].failure_note.is_file()


def _is_unchanged(job: Job) -> bool:
    with suppress(UserError, OSError):
        return can_restore(read_ticket(job.ticket))
    return False


def _cause_of_death(name: str, code: int) -> str:
    how = f"exit code {code}"
    with suppress(ValueError):
        how = signal.Signals(-code).name
    advice = "If memory ran out, use fewer cores. " if how == "SIGKILL" else ""
    return f"The process that ran {name} ended early ({how}). {advice}The same command goes on from here."


def _history() -> str:
    return file_hash(HISTORY) if HISTORY.is_file() else ""
