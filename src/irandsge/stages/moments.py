"""A scenario's moments beside the data's and the paper's."""

from pathlib import Path

from irandsge._core.files import write_csv
from irandsge.data.settings import Filters
from irandsge.errors import UserError
from irandsge.modfile.load import load_model
from irandsge.stages.runtime.job import Job
from irandsge.stages.sampled_series import sampled_series
from irandsge.study.model_yaml import Moment
from irandsge.study.moment_table import COLUMNS, moment_rows


def run(job: Job, out: Path) -> None:
    moments = {name: Moment(**entry) for name, entry in job.settings["moments"].items()}
    series = sampled_series(job, [moment.series for moment in moments.values()])
    filters = Filters(**job.settings["filters"])
    try:
        rows = list(
            moment_rows(load_model(job.inputs[0]), moments, series, job.settings["frequency"], filters)
        )
    except UserError as error:
        raise error.within(f"the moments of {job.subject}") from None
    write_csv(out / "moments_vs_data.csv", COLUMNS, rows)
