"""`--executor irandsge`: our jobs go to a pool of workers, and all others to Snakemake's local executor.

Snakemake imports every plugin for every workflow, so irandsge is imported only once this one is chosen.
"""

from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Any

from snakemake_interface_executor_plugins.executors.base import AbstractExecutor, SubmittedJobInfo
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry
from snakemake_interface_executor_plugins.settings import CommonSettings

common_settings = CommonSettings(
    non_local_exec=False,
    implies_no_shared_fs=False,
    job_deploy_sources=False,
    auto_deploy_default_storage_provider=False,
)


class Executor(AbstractExecutor):
    def __init__(self, workflow: Any, logger: Any) -> None:
        from irandsge.stages.runtime.run import Run

        super().__init__(workflow, logger)
        self._run = Run.current
        self._local = ExecutorPluginRegistry().get_plugin("local").executor(workflow, logger)
        self._cores = workflow.resource_settings.cores
        self._threads = ThreadPoolExecutor(self._cores)
        self._running: set[Future[None]] = set()

    def run_jobs(self, jobs: list[Any]) -> None:
        """Start the jobs, and return once a core is free.

        A round of the scheduler that leaves jobs waiting sets a timer for another round. If it could go
        round while every core is busy, there would soon be a timer for each finished job, and they would
        take a whole core.
        """
        if self._run:
            self._run.start()  # a user's own `onstart` takes the place of ours
        super().run_jobs(jobs)
        timeout = None if len(self._running) >= self._cores else 0
        finished, self._running = wait(self._running, timeout, FIRST_COMPLETED)
        for future in finished:
            future.result()

    def run_job(self, job: Any) -> None:
        if not (self._run and (name := self._run.host.name_for_pool(job))):
            self._local.run_job(job)
            return
        self._run.host.prepare(job)
        job.register()
        self.report_job_submission(SubmittedJobInfo(job))
        self._running.add(self._threads.submit(self._work, job, name))

    def _work(self, job: Any, name: str) -> None:
        succeeded = False
        try:
            succeeded = bool(self._run and self._run.work(name, job.resources.get("tmpdir"), job.benchmark))
        finally:
            (self.report_job_success if succeeded else self.report_job_error)(SubmittedJobInfo(job))

    def shutdown(self) -> None:
        self._threads.shutdown()
        self._local.shutdown()

    def cancel(self) -> None:
        if self._run:
            self._run.pool.stop()
        self._threads.shutdown()
        self._local.cancel()

    def handle_job_success(self, job: Any) -> None:
        self._local.handle_job_success(job)

    def handle_job_error(self, job: Any) -> None:
        self._local.handle_job_error(job)
