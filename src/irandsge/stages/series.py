"""Raw files to one named series, and its check: trend, cycle, coverage and warnings."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.data.catalogue import series_inputs, settings_for
from irandsge.data.settings import DataSettings
from irandsge.errors import UserError
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import Planning, Request, Some, Stage
from irandsge.stages.shared.series import SERIES, SERIES_FOLDER


def jobs(planning: Planning) -> Iterator[Request]:
    data = planning.config.data
    for name in data.series:
        try:
            files, parents = series_inputs(name, data, Path())
        except UserError as error:
            # Not raised now, since the remedy may be `snakemake fetch`.
            yield Request({"series": name}, uses={"parents": []}, refusal=error)
        else:
            for_check = {"sample": data.sample, "filters": data.filters}
            settings = settings_for(name, data).model_copy(update=for_check)
            yield Request({"series": name}, settings, {"parents": parents}, files)


def run(job: Job, out: Path) -> None:
    from irandsge.data.prepare import write_series
    from irandsge.data.statistics.check import write_check

    settings = DataSettings(**job.settings)
    write_series(job.subject, settings, Path(), SERIES_FOLDER, out / "series")
    write_check(job.subject, settings, out / "series", out / "checks")


STAGE = Stage(
    rule="prepare_series",
    topic="data",
    subject="{series}",
    folder="results/data",
    inputs={"parents": Some(*SERIES.outputs, "series.months", "series.days")},
    outputs={
        "table": "series/{series}.csv",
        "facts": "series/{series}.json",
        "months": "series/months/{series}.csv",
        "days": "series/days/{series}.csv",
        "check_table": "checks/{series}.csv",
        "check_facts": "checks/{series}.json",
    },
    targets=("all", "data"),
    has_addresses=True,
    priority=20,
    jobs=jobs,
    run=run,
)
