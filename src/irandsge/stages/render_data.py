"""The data page in one language."""

from pathlib import Path

from irandsge.report.render import render_data
from irandsge.stages.runtime.job import RESULTS, Job


def run(job: Job, out: Path) -> None:
    render_data(RESULTS, job.settings["language"], out, job.settings["languages"])
