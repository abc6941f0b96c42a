"""Raw files to one named series."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.data.catalogue import series_inputs, settings_for
from irandsge.data.settings import DataSettings
from irandsge.errors import UserError
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import Planning, Request, Some, Stage
from irandsge.stages.shared.series import SERIES_FOLDER


def jobs(planning: Planning) -> Iterator[Request]:
    data = planning.config.data
    for name in data.series:
        try:
            files, parents = series_inputs(name, data, Path())
        except UserError as error:
            # Not raised now, since the remedy may be `snakemake fetch`.
            yield Request({"series": name}, uses={"parents": []}, refusal=error)
        else:
            yield Request({"series": name}, settings_for(name, data), {"parents": parents}, files)


def run(job: Job, out: Path) -> None:
    from irandsge.data.prepare import write_series

    write_series(job.subject, DataSettings(**job.settings), Path(), Path(job.folder), out)


STAGE = Stage(
    rule="prepare_series",
    topic="data",
    subject="{series}",
    folder=SERIES_FOLDER,
    inputs={"parents": Some("series")},
    outputs={"table": "{series}.csv", "facts": "{series}.json"},
    targets=("all", "data"),
    has_addresses=True,
    priority=20,
    jobs=jobs,
    run=run,
)
