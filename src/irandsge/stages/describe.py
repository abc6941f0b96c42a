"""A model's resolved description, which the report reads."""

from pathlib import Path

from irandsge._core.files import write_json
from irandsge.errors import UserError
from irandsge.stages.runtime.job import Job


def run(job: Job, out: Path) -> None:
    if "error" in job.settings:
        raise UserError(job.settings["error"])
    write_json(out / "description.json", {"format_version": 1, **job.settings})
