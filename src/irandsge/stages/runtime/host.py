"""Everything that reaches into Snakemake's own objects. Test it again whenever the pinned version moves."""

import os
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from irandsge.stages.runtime.job import TICKETS


class Host:
    """The Snakemake process that has read the Snakefile."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow

    @property
    def runs_one_job(self) -> bool:
        """On a cluster's node, Snakemake reads the Snakefile again for the one job that it was sent."""
        return not self._workflow.is_main_process

    @property
    def targets(self) -> list[str]:
        """The rules and files that the command line names."""
        settings = self._workflow.dag_settings
        return list(map(str, settings.targets)) if settings else []

    def around_execution(self, context: Callable[[], AbstractContextManager[None]]) -> None:
        """Snakemake has no hook before it builds the graph, and none that tells a real run from a dry one."""
        execute = self._workflow.execute

        def wrapped(executor_plugin: Any, *arguments: Any, **keywords: Any) -> Any:
            if executor_plugin.common_settings.dryrun_exec:
                return execute(executor_plugin, *arguments, **keywords)
            with context():
                return execute(executor_plugin, *arguments, **keywords)

        self._workflow.execute = wrapped

    def around_deletion(self, context: Callable[[list[str]], AbstractContextManager[None]]) -> None:
        """For --delete-all-output, which knows declared outputs only. `context` gets the jobs' names."""
        delete = self._workflow.delete_output

        def wrapped(only_temp: bool = False, dryrun: bool = False) -> None:
            if only_temp or dryrun:
                return delete(only_temp=only_temp, dryrun=dryrun)
            self._workflow._prepare_dag(forceall=False, ignore_incomplete=True, lock_warn_only=True)
            self._workflow._build_dag()
            with context(_names(self._workflow.dag.jobs)):
                return self._workflow.async_run(self._workflow.dag.clean())

        self._workflow.delete_output = wrapped

    def jobs_to_run(self) -> list[str]:
        return [] if self._workflow.touch else _names(self._workflow.dag.needrun_jobs())

    def forced_jobs(self) -> list[str]:
        """By --forceall, --forcerun or --force. Snakemake's own list also has the jobs that were killed."""
        settings, dag = self._workflow.dag_settings, self._workflow.dag
        asked = {*settings.forcerun, *(settings.targets if settings.forcetargets else ())}
        files = {os.path.abspath(each) for each in asked}  # noqa: PTH100
        forced = (
            job
            for job in dag.needrun_jobs()
            if job.rule in dag.forcerules or not files.isdisjoint(map(os.path.abspath, job.output))
        )
        return [] if self._workflow.touch else _names(forced)

    def limit_job_rate(self) -> None:
        """Obey --max-jobs-per-timespan with one timer. Snakemake's own timers multiply, and fill a core."""
        from snakemake.scheduling.job_scheduler import JobRateLimiter

        scheduler, limit = self._workflow.scheduler, self._workflow.scheduling_settings.max_jobs_per_timespan
        pending = threading.Event()

        def wake() -> None:
            pending.clear()
            scheduler._open_jobs.release()

        def wake_later(delay: float) -> None:
            if not pending.is_set():
                pending.set()
                timer = threading.Timer(max(delay / 10, min(delay, 1)), wake)
                timer.daemon = True
                timer.start()

        scheduler._schedule_reevalutation = wake_later
        # The Snakefile of version 0.1.0 has just switched the limit off.
        if limit and not self._workflow.touch:
            scheduler.job_rate_limiter = JobRateLimiter(limit)


def _names(jobs: Any) -> list[str]:
    """A job's first input is its ticket. Users' own rules have none."""
    mark = f"{TICKETS.as_posix()}/"
    tickets = (str(job.input[0]) for job in jobs if job.input)
    return [each.rpartition(mark)[2].removesuffix(".json") for each in tickets if mark in each]
