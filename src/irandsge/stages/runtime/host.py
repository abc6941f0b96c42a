"""What a run reads of Snakemake beyond its plugin interfaces. Nothing of Snakemake's is changed.

Snakemake documents few of these attributes, so its minor version is pinned. Try them again when it moves.
"""

import os
from argparse import Namespace
from collections.abc import Iterable
from functools import cache
from typing import Any

from irandsge.stages.runtime.job import COMMAND, TICKETS

# The name of both the executor and the logger.
PLUGIN = "irandsge"
# Set it to give every job a new process, as on a cluster.
FRESH_PROCESSES = "IRANDSGE_FRESH_PROCESSES"
_OUTPUT_FLAGS = ("quiet", "verbose", "printshellcmds", "debug_dag", "show_failed_logs", "stdout")
_being_read: set[str] = set()


@cache
def command_line() -> Namespace:
    """Return Snakemake's arguments. It tells a Snakefile neither its targets nor what is to be done."""
    from snakemake.cli import get_argument_parser

    return get_argument_parser().parse_known_args()[0]


def is_set_by_a_profile(option: str) -> bool:
    """Return whether the profiles that the user has chosen give the option a value."""
    from snakemake.cli import get_argument_parser

    profiles = command_line().profile
    # One of them may be the default profile itself, which then asks again.
    if not profiles or "none" in profiles or _being_read:
        return False
    _being_read.add(option)
    try:
        return getattr(get_argument_parser(profiles).parse_known_args()[0], option) not in (None, [])
    finally:
        _being_read.clear()


def is_calm(output_settings: Any) -> bool:
    """Return whether Snakemake's flags leave it to us what to print."""
    return not any(getattr(output_settings, flag) for flag in _OUTPUT_FLAGS)


class Host:
    """The Snakemake process that has read the Snakefile. Jobs go by our names, such as `solve/core/data`."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        # On a cluster's node, Snakemake reads the Snakefile again for the one job that it was sent.
        self.runs_one_job: bool = not workflow.is_main_process
        # Only a cluster has a limit on jobs beside that on cores. The executor is not known yet.
        self.has_cluster = workflow.resource_settings.nodes is not None and not self.runs_one_job
        output = workflow.output_settings
        self.shows_progress = PLUGIN in output.log_handler_settings and is_calm(output)
        self.is_silent = any(level.name == "ALL" for level in output.quiet or ())
        self.deletes_output = not (self.runs_one_job or output.dryrun) and command_line().delete_all_output

    # Known once the Snakefile has been read.

    @property
    def executes(self) -> bool:
        """False in a dry run, and for `--summary`, `--dag` and the like."""
        return not (self.runs_one_job or self._workflow.executor_plugin is None or self._workflow.dryrun)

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

    @property
    def forces_any(self) -> bool:
        settings = self._workflow.dag_settings
        return bool(settings.forceall or settings.forcetargets or settings.forcerun)

    def singles_out(self, rule: str) -> bool:
        """Return whether a flag such as --until names the rule, and so would miss a copy of it."""
        settings = self._workflow.dag_settings
        return rule in map(str, (*settings.forcerun, *settings.until, *settings.omit_from))

    def has_rule_for(self, file: str) -> bool:
        return any(rule.is_producer(file) for rule in self._workflow.rules)

    @property
    def jobs_at_once(self) -> int:
        settings = self._workflow.resource_settings
        return (settings.cores if self._workflow.local_exec else settings.nodes) or 1

    # Known once the graph has been built.

    @property
    def has_succeeded(self) -> bool:
        """Whether the run succeeded, also if there was nothing to do, when Snakemake calls no hook."""
        return self.executes and bool(self._workflow.scheduler) and not list(self._dag.needrun_jobs())

    def jobs_of_targets(self) -> list[str]:
        """Return them whether they have to run or not; none under --touch."""
        return self._names(self._dag.jobs) if self._dag is not None else []

    def jobs_to_run(self) -> list[str]:
        return self._names(self._dag.needrun_jobs())

    def forced_jobs(self) -> list[str]:
        """Return those of --forceall, --forcerun or --force. Snakemake's own list also has killed jobs."""
        files = set(map(os.path.abspath, self.asked_to_force))
        return self._names(
            job
            for job in self._dag.needrun_jobs()
            if job.rule in self._dag.forcerules or not files.isdisjoint(map(os.path.abspath, job.output))
        )

    def jobs_by_number(self) -> dict[int, str]:
        """Return those that will run, by their number in Snakemake's messages. Targets have an empty name."""
        return {job.jobid: _name(job) for job in self._dag.needrun_jobs() if _name(job) or job.rule.norun}

    def name_for_pool(self, job: Any) -> str:
        """Return the name of a job of ours, unless the user has asked for what only a shell provides."""
        from snakemake.shell import shell

        if job.is_group() or os.environ.get(FRESH_PROCESSES):
            return ""
        surroundings = (job.rule.conda_env, job.rule.container_img, job.rule.env_modules, job.is_shadow)
        return "" if any((*surroundings, shell._process_prefix, shell._process_suffix)) else _name(job)

    def prepare(self, job: Any) -> None:
        """Check the job's inputs and clear its outputs, as the local executor does."""
        self._workflow.async_run(job.prepare())

    @property
    def _dag(self) -> Any:
        return self._workflow.dag

    def _names(self, jobs: Iterable[Any]) -> list[str]:
        return [] if self._workflow.touch else list(filter(None, map(_name, jobs)))


def _name(job: Any) -> str:
    """Return the name in a job's ticket, which is its first input; empty for a rule of the user's."""
    if job.rule.shellcmd != COMMAND:
        return ""
    ticket = str(job.input[0]).replace(os.sep, "/")
    return ticket.rpartition(f"{TICKETS.as_posix()}/")[2].removesuffix(".json")
