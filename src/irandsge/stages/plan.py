"""Every job of a study, and the lookups that the workflow's rules make."""

from dataclasses import replace
from functools import cache
from pathlib import Path

from irandsge.errors import UserError, did_you_mean
from irandsge.files import file_hash
from irandsge.stages import cache as result_cache
from irandsge.stages.fingerprint import code_hash
from irandsge.stages.job import write_ticket
from irandsge.stages.plan_data import data_jobs
from irandsge.stages.plan_models import model_jobs, refusal_job
from irandsge.stages.plan_report import report_jobs
from irandsge.study import Study


class Plan:
    def __init__(self, study: Study) -> None:
        self.study = study
        jobs = list(data_jobs(study.config.data))
        self.broken = dict(study.broken)
        for name, model in study.models.items():
            try:
                jobs += list(model_jobs(model, study.config))
            except UserError as error:
                self.broken[name] = error
        jobs += [refusal_job(name, error) for name, error in self.broken.items()]
        jobs += list(report_jobs(study, jobs))
        self.jobs = {job.name: job for job in jobs}
        self._inputs: dict[str, list[str]] = {}

    def inputs(self, stage: str, subject: str) -> list[str]:
        """The job's ticket, brought up to date, then the results it reads."""
        name = f"{stage}/{subject}"
        if name not in self.jobs:
            raise self._no_such_job(stage, subject)
        if name not in self._inputs:
            job = self.jobs[name]
            if "refusal" in job.settings:
                raise UserError(job.settings["refusal"])
            sources = {path: _source_hash(path) for path in job.sources}
            self._inputs[name] = [
                write_ticket(replace(job, sources=sources, code=code_hash(stage))),
                *job.inputs,
            ]
        return self._inputs[name]

    def outputs(self, *stages: str) -> list[str]:
        return [path for job in self.jobs.values() if job.stage in stages for path in job.output_paths]

    def retire(self) -> None:
        """Withdraw the files of series, scenarios and pages that the study no longer has.

        The results of a model that is left out of the config, or broken, stay where they are.
        """
        for name in result_cache.cached_jobs():
            stage, subject = name.split("/")[:2]
            about_data_or_pages = stage in ("series", "check") or stage.startswith("render")
            if name not in self.jobs and (
                about_data_or_pages or subject in self.study.models.keys() - self.broken
            ):
                result_cache.withdraw(name)

    def _no_such_job(self, stage: str, subject: str) -> UserError:
        model = subject.split("/")[0]
        if model in self.broken:
            return self.broken[model]
        known = [job.subject for job in self.jobs.values() if job.stage == stage]
        return UserError(
            f"this study has no '{stage}' step for {subject}", remedy=did_you_mean(subject, known)
        )


@cache
def _source_hash(path: str) -> str:
    return file_hash(Path(path))
