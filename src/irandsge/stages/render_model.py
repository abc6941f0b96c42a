"""One model's figures, tables and page in one language."""

from pathlib import Path

from irandsge.report.render import render_model
from irandsge.stages.runtime.job import RESULTS, Job


def run(job: Job, out: Path) -> None:
    render_model(RESULTS, Path(job.folder).name, job.settings["language"], out, job.settings["languages"])
