"""Downloads a new vintage. The only job that uses the network."""

import sys
from pathlib import Path

from irandsge.data.providers.fetch import fetch
from irandsge.data.settings import DataSettings
from irandsge.stages.runtime.job import Job


def run(job: Job, out: Path) -> None:
    print(fetch(DataSettings(**job.settings), Path()), file=sys.stderr)
