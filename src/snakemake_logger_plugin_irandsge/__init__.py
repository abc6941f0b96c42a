"""`--logger irandsge`: progress in place of Snakemake's bookkeeping, which stays in .snakemake/log/.

Snakemake imports every plugin for every workflow, so irandsge is imported only once this one is chosen.
"""

import sys
from logging import LogRecord

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

_BOOKKEEPING_EVENTS = {
    LogEvent.WORKFLOW_STARTED,
    LogEvent.RESOURCES_INFO,
    LogEvent.RUN_INFO,
    LogEvent.JOB_STARTED,
    LogEvent.PROGRESS,
    LogEvent.GROUP_INFO,
}
# These have no event. One whose wording changes is merely shown.
_BOOKKEEPING = (
    *("Assuming unrestricted", "Building DAG", "Using shell", "Select jobs", "Complete log", "Elapsed time"),
    *("Shutting down", "Removing output files of failed job", "Terminating proc", "Exiting because a job"),
)


class LogHandler(LogHandlerBase):
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        from irandsge.stages.runtime.host import is_calm
        from irandsge.stages.runtime.run import Run

        self._is_calm = is_calm(self.common_settings)
        self._runs = Run
        self._said: set[str] = set()

    @property
    def writes_to_stream(self) -> bool:
        """If it does not, Snakemake prints as it always does."""
        return self._is_calm

    def emit(self, record: LogRecord) -> None:
        if not (self._is_calm and self._matters(record) and (text := self.format(record))):
            return
        if run := self._runs.current:
            run.say(text)
        else:
            print(text, file=sys.stderr)

    def _matters(self, record: LogRecord) -> bool:
        """Return whether the user should read the record. One about a job of ours moves its bar."""
        event, run = getattr(record, "event", None), self._runs.current
        number = getattr(record, "jobid", getattr(record, "job_id", None))
        if run and run.monitor and number in run.numbered:
            name, failed = run.numbered[number], event == LogEvent.JOB_ERROR
            if name and event == LogEvent.JOB_INFO:
                run.monitor.started(name)
            elif name and (failed or event == LogEvent.JOB_FINISHED):
                run.monitor.ended(name, failed)
            # A job that has left a note of the cause is explained at the end.
            return failed and not (name and run.plan.jobs[name].failure_note.is_file())
        text = str(record.msg)
        if event in _BOOKKEEPING_EVENTS or text.startswith(_BOOKKEEPING) or text in self._said:
            return False
        if event is None:
            self._said.add(text)
        return True
