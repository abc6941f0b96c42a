"""Every job of a study."""

from dataclasses import replace

from irandsge.errors import UserError, did_you_mean
from irandsge.stages.plan_data import data_jobs
from irandsge.stages.plan_models import model_jobs, refusal_job
from irandsge.stages.plan_report import report_jobs
from irandsge.stages.runtime.job import Job
from irandsge.study.load import Study


class Plan:
    """With no study it is empty."""

    def __init__(self, study: Study | None) -> None:
        self.study = study
        self.broken = dict(study.broken) if study else {}
        jobs = self._jobs_of(study) if study else []
        makers = {path: job.name for job in jobs for path in job.output_paths}
        self.jobs = {
            job.name: replace(job, after=sorted({makers[path] for path in job.inputs if path in makers}))
            for job in jobs
        }

    def _jobs_of(self, study: Study) -> list[Job]:
        jobs = list(data_jobs(study.config.data))
        for name, model in study.models.items():
            try:
                jobs += list(model_jobs(model, study.config))
            except UserError as error:
                self.broken[name] = error
        jobs += [refusal_job(name, error) for name, error in self.broken.items()]
        return [*jobs, *report_jobs(study, jobs)]

    def job(self, stage: str, subject: str) -> Job:
        if job := self.jobs.get(f"{stage}/{subject}"):
            return job
        if error := self.broken.get(subject.split("/")[0]):
            raise error
        known = [job.subject for job in self.jobs.values() if job.stage == stage]
        raise UserError(
            f"this study has no '{stage}' step for {subject}", remedy=did_you_mean(subject, known)
        )

    def outputs(self, *stages: str) -> list[str]:
        return [path for job in self.jobs.values() if job.stage in stages for path in job.output_paths]
