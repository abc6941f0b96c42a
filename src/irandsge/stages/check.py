"""One series' trend, cycle, coverage and warnings."""

from pathlib import Path

from irandsge.data.settings import DataSettings
from irandsge.data.statistics.check import write_check
from irandsge.stages.paths import SERIES
from irandsge.stages.runtime.job import Job


def run(job: Job, out: Path) -> None:
    write_check(job.subject, DataSettings(**job.settings), Path(SERIES), out)
