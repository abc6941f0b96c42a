"""A scenario's moments beside the data's and the paper's."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.base.files import write_csv
from irandsge.errors import UserError
from irandsge.modfile.load import load_model
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Stage
from irandsge.stages.shared.series import SERIES, UsesSeries, series_settings
from irandsge.study.model_yaml import Moment


class Settings(UsesSeries):
    moments: dict[str, Moment]


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, model, _ in planning.scenarios():
        moments = model.description.moments
        settings = Settings(moments=moments, **series_settings(model, planning.config))
        yield Request(wildcards, settings, {"series": [each.series for each in moments.values()]})


def run(job: Job, out: Path) -> None:
    from irandsge.analyses.moments.compute import COLUMNS, moment_rows

    settings = Settings(**job.settings)
    model, series = load_model(job.file("model")), settings.read_series(job)
    try:
        rows = list(moment_rows(model, settings.moments, series, settings.frequency, settings.filters))
    except UserError as error:
        raise error.within(f"the moments of {job.subject}") from None
    write_csv(out / STAGE.outputs["table"], COLUMNS, rows)


STAGE = Stage(
    rule="compare_moments",
    topic="solve",
    subject=SCENARIO,
    folder=f"results/{SCENARIO}",
    inputs={"model": "solve.model", "series": SERIES},
    outputs={"table": "moments_vs_data.csv"},
    targets=("all", "solve"),
    jobs=jobs,
    run=run,
)
