"""Reaches into Snakemake's own objects, as `host_log.py` does. Test both when the pinned version moves."""

import inspect
import os
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from irandsge.stages.runtime.job import TICKETS
from irandsge.stages.runtime.pool import Outcome

# How the shell command of each of our rules ends, now and in version 0.1.0.
_COMMANDS = (" -m irandsge.stages {input.ticket:q}", " -m irandsge.stages {input[0]:q}")
# What a user may ask of a rule that only Snakemake's own shell provides.
_SURROUNDINGS = ("conda_env", "container_img", "env_modules", "shadow_dir")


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

    @property
    def asked_to_force(self) -> set[str]:
        """The rules and files that --forcerun or --force names."""
        settings = self._workflow.dag_settings
        return set(map(str, (*settings.forcerun, *(settings.targets if settings.forcetargets else ()))))

    def has_rule_for(self, file: str) -> bool:
        return any(rule.is_producer(file) for rule in self._workflow.rules)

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

    def jobs_by_number(self) -> dict[int, str]:
        """Those that will run, by their number in Snakemake's messages. Targets have an empty name."""
        dag = self._workflow.dag
        ours = (job for job in dag.needrun_jobs() if _names([job]) or job.rule.norun)
        return {dag.jobid(job): "".join(_names([job])) for job in ours}

    def jobs_of_targets(self) -> list[str]:
        """Whether they have to run or not; none under --touch."""
        return [] if self._workflow.touch else _names(self._workflow.dag.jobs)

    @property
    def local_cores(self) -> int:
        settings = self._workflow.resource_settings
        return (settings.cores if self._workflow.local_exec else settings.local_cores) or 1

    @property
    def jobs_at_once(self) -> int:
        return self.local_cores if self._workflow.local_exec else self._workflow.nodes or 1

    def run_local_jobs_with(self, run: Callable[[str, str | None], Outcome]) -> None:
        """In place of our rules' shell command, call `run` with the job's name and its temporary folder."""
        from snakemake.exceptions import SpawnedJobError
        from snakemake.shell import shell

        def in_place_of(in_shell: Callable[..., None]) -> Callable[..., None]:
            signature = inspect.signature(in_shell)

            def function(*arguments: Any) -> None:
                given = signature.bind(*arguments).arguments
                name = _name(given["input"][0])
                if not name or any(given[each] for each in _SURROUNDINGS):
                    return in_shell(*arguments)
                outcome = run(name, given["resources"].get("tmpdir"))
                if outcome.code:
                    raise SpawnedJobError  # the one kind that Snakemake prints no traceback for
                if record := given["bench_record"]:
                    record.running_time, record.max_rss = outcome.seconds, outcome.megabytes
                    record.cpu_time, record.cpu_usage = outcome.cpu_seconds, 100 * outcome.cpu_seconds
                    record.data_collected = True
                return None

            return function

        if shell._process_prefix or shell._process_suffix:
            return
        for rule in self._workflow.rules:
            if (rule.shellcmd or "").endswith(_COMMANDS):
                rule.run_func = in_place_of(rule.run_func)

    def forced_jobs(self) -> list[str]:
        """By --forceall, --forcerun or --force. Snakemake's own list also has the jobs that were killed."""
        dag = self._workflow.dag
        files = {os.path.abspath(each) for each in self.asked_to_force}  # noqa: PTH100
        forced = (
            job
            for job in dag.needrun_jobs()
            if job.rule in dag.forcerules or not files.isdisjoint(map(os.path.abspath, job.output))
        )
        return [] if self._workflow.touch else _names(forced)

    def keep_off_cluster(self, stays: Callable[[str], bool]) -> None:
        """Ask `stays` of each job once it is ready. Snakemake can only keep whole rules local."""
        if self._workflow.local_exec:
            return
        from snakemake.jobs import Job

        scheduler, by_rule = self._workflow.scheduler, Job.is_local.fget
        select, kept = scheduler.job_selector, {}

        def selector(ready: Any) -> Any:
            for job in (each for each in ready if each not in kept and not each.is_group()):
                kept[job] = not by_rule(job) and any(map(stays, _names([job])))
            return select(ready)

        scheduler.job_selector = selector
        Job.is_local = property(lambda job: kept.get(job) or by_rule(job))

    def size_inputs_once(self) -> None:
        """To choose each job, Snakemake asks the disk about every input of every job that is ready."""
        scheduler = self._workflow.scheduler
        sized: set[Any] = set()

        async def update_new(jobs: Any) -> None:
            new = [job for job in jobs if job not in sized]
            sized.update(new)
            for path in {path for job in new for path in job.input}:
                scheduler._input_sizes[path] = await path.size() if await path.exists() else None

        scheduler.update_input_sizes = update_new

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
    return [name for job in jobs if job.input and (name := _name(job.input[0]))]


def _name(ticket: str) -> str:
    _, mark, rest = str(ticket).replace(os.sep, "/").rpartition(f"{TICKETS.as_posix()}/")
    return rest.removesuffix(".json") if mark else ""
