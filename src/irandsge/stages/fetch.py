"""Downloads a new vintage, which the next run uses. The only job that needs the network."""

import sys
from collections.abc import Iterator
from pathlib import Path

from irandsge.data.settings import DataSettings
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import Planning, Request, Stage
from irandsge.stages.runtime.withheld import whole_settings


def jobs(planning: Planning) -> Iterator[Request]:
    yield Request(settings=planning.config.data)


def run(job: Job, out: Path) -> None:
    from irandsge.data.providers.fetch import fetch

    print(fetch(DataSettings(**whole_settings(job)), Path()), file=sys.stderr)


STAGE = Stage(rule="fetch", topic="data", folder="data/raw", has_addresses=True, jobs=jobs, run=run)
