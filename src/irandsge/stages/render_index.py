"""The front page and the comparison of models, in one language."""

from pathlib import Path

from irandsge.report.render import render_index
from irandsge.stages.runtime.job import RESULTS, Job


def run(job: Job, out: Path) -> None:
    render_index(RESULTS, job.settings["models"], job.settings["language"], out, job.settings["languages"])
