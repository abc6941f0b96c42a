"""Raw files to one named series."""

from pathlib import Path

from irandsge.data.prepare import write_series
from irandsge.data.settings import DataSettings
from irandsge.stages.job import Job
from irandsge.stages.paths import SERIES


def run(job: Job, out: Path) -> None:
    write_series(job.subject, DataSettings(**job.settings), Path(), Path(SERIES), out)
