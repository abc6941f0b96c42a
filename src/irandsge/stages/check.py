"""One series' trend, cycle, coverage and warnings."""

from pathlib import Path

from irandsge.data.check import write_check
from irandsge.data.settings import DataSettings
from irandsge.stages.job import Job
from irandsge.stages.paths import SERIES


def run(job: Job, out: Path) -> None:
    write_check(job.subject, DataSettings(**job.settings), Path(SERIES), out)
