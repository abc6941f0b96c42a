"""The posterior mode, and the proposal that the chains use."""

from pathlib import Path

from irandsge._core.files import write_json
from irandsge.stages.chain import estimation_of
from irandsge.stages.runtime.job import Job


def run(job: Job, out: Path) -> None:
    write_json(out / "posterior/mode.json", estimation_of(job).find_mode(afresh=job.forced))
