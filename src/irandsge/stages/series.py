"""Raw files to one named series."""

from pathlib import Path

from irandsge.data.prepare import write_series
from irandsge.data.settings import DataSettings
from irandsge.stages.paths import SERIES
from irandsge.stages.runtime.job import Job


def run(job: Job, out: Path) -> None:
    write_series(job.subject, DataSettings(**job.settings), Path(), Path(SERIES), out)
