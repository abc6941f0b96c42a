"""One series' trend, cycle, coverage and warnings."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.data.catalogue import settings_for
from irandsge.data.settings import DataSettings
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import Planning, Request, Stage


def jobs(planning: Planning) -> Iterator[Request]:
    for name in planning.config.data.series:
        yield Request({"series": name}, settings_for(name, planning.config.data, check=True))


def run(job: Job, out: Path) -> None:
    from irandsge.data.statistics.check import write_check

    write_check(job.subject, DataSettings(**job.settings), job.file("table").parent, out)


STAGE = Stage(
    rule="check_series",
    topic="data",
    subject="{series}",
    folder="results/data/checks",
    inputs={"table": "series.table", "facts": "series.facts"},
    outputs={"table": "{series}.csv", "facts": "{series}.json"},
    targets=("all", "data"),
    priority=20,
    jobs=jobs,
    run=run,
)
