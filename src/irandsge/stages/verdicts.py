"""One table across the papers: what holds, what holds only under a variant, and what fails."""

from pathlib import Path

from irandsge._core.files import read_csv, write_csv
from irandsge.stages.runtime.job import Job
from irandsge.study.claims.verdicts import VerdictRow, verdicts_across


def run(job: Job, out: Path) -> None:
    files = zip(job.settings["models"], job.inputs, strict=False)
    papers = {model: read_csv(Path(file)) for model, file in files}
    write_csv(out / "claims.csv", VerdictRow._fields, verdicts_across(papers))
