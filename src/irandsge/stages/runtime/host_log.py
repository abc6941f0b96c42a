"""Keeps Snakemake's bookkeeping off the terminal. Its log file in .snakemake/log/ still has all of it."""

import logging
from collections.abc import Callable, Mapping
from typing import Any, Protocol

_BOOKKEEPING_EVENTS = {
    "workflow_started",
    "resources_info",
    "run_info",
    "job_started",
    "progress",
    "group_info",
}
_BOOKKEEPING = (
    *("Building DAG", "Using shell", "Select jobs", "Complete log", "Elapsed time", "Shutting down"),
    *("Removing output files of failed job", "Terminating processes", "Exiting because a job"),
)


class Follower(Protocol):
    def started(self, name: str) -> None: ...

    def ended(self, name: str, failed: bool) -> None: ...


class HostLog:
    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._jobs: Mapping[int, str] = {}
        self._follower: Follower | None = None
        self._say: Callable[[str], None] | None = None
        self._explained: Callable[[str], bool] = lambda name: False
        self._said: set[str] = set()

    @property
    def is_ours(self) -> bool:
        """False if any of Snakemake's flags says what to print; its output then stays as it is."""
        settings = self._workflow.output_settings
        flags = ("quiet", "verbose", "printshellcmds", "debug_dag", "show_failed_logs", "stdout")
        return not (settings.log_handler_settings or any(getattr(settings, each) for each in flags))

    @property
    def is_silent(self) -> bool:
        return any(each.name == "ALL" for each in self._workflow.output_settings.quiet or ())

    def take_over(self) -> None:
        for handler in self._workflow.logger_manager.logger.handlers:
            if handler.name == "DefaultStreamHandler":
                self._format = handler.format
                handler.addFilter(self._lets_through)

    def follow(
        self,
        jobs: Mapping[int, str],
        follower: Follower,
        say: Callable[[str], None],
        explained: Callable[[str], bool],
    ) -> None:
        """Tell `follower` of `jobs`, and `say` the rest. A failure is said unless it will be `explained`."""
        self._jobs, self._follower, self._say, self._explained = jobs, follower, say, explained

    def _lets_through(self, record: logging.LogRecord) -> bool:
        if not self._matters(record):
            return False
        if self._say:
            self._say(self._format(record))
        return not self._say

    def _matters(self, record: logging.LogRecord) -> bool:
        event = getattr(getattr(record, "event", None), "value", None)
        name = self._jobs.get(getattr(record, "jobid", getattr(record, "job_id", -1)))
        if name is not None and event in ("job_info", "job_finished", "job_error"):
            if name and self._follower and event == "job_info":
                self._follower.started(name)
            elif name and self._follower:
                self._follower.ended(name, failed=event == "job_error")
            return event == "job_error" and not self._explained(name)
        text = str(record.msg)
        if event in _BOOKKEEPING_EVENTS or text.startswith(_BOOKKEEPING) or text in self._said:
            return False
        if event is None:
            self._said.add(text)
        return True
