"""A scenario and its data to the two files that an estimation reads."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from irandsge._core.files import write_csv, write_json, write_text
from irandsge._core.notices import notice
from irandsge.data.periods import period_label
from irandsge.data.settings import Filters
from irandsge.errors import UserError
from irandsge.estimate.observed.observations import load_observations
from irandsge.estimate.options import filter_options
from irandsge.modfile.load import load_model
from irandsge.modfile.model import Command, Model, Place
from irandsge.modfile.write import write_model
from irandsge.stages.runtime.job import Job
from irandsge.stages.sampled_series import notices_of, sampled_series
from irandsge.study.model_yaml import Observable, PriorEntry
from irandsge.study.observables import DATA_FILE, data_rows, observed_columns, observed_model, with_priors

_FETCH = "Run `snakemake fetch`, or supply them in the config."


def run(job: Job, out: Path) -> None:
    model = replace(load_model(job.inputs[0], for_estimation=True), path=Path(job.settings["file"]))
    prepare = _from_series if job.settings["observables"] else _from_datafile
    try:
        model, facts = prepare(job, model, out / "inputs" / DATA_FILE)
        model = with_priors(
            model, {name: PriorEntry(**entry) for name, entry in job.settings["priors"].items()}
        )
        if not model.estimated:
            raise UserError(
                "no parameter has a prior", remedy="Add estimated_params, or 'priors' in the config."
            )
    except UserError as error:
        raise error.within(job.subject) from None
    write_text(out / "inputs/estimation.mod", write_model(model))
    write_json(out / "inputs/observables.json", {"format_version": 1, **facts})


def _from_series(job: Job, model: Model, table: Path) -> tuple[Model, dict[str, Any]]:
    frequency = job.settings["frequency"]
    observables = {name: Observable(**entry) for name, entry in job.settings["observables"].items()}
    series = sampled_series(job, {link.series: None for link in observables.values()})
    columns = observed_columns(observables, series, frequency, Filters(**job.settings["filters"]))
    write_csv(table, ["period", *(column.name for column in columns)], data_rows(columns, frequency))

    seen = {column.observable for column in columns}
    left_out = {
        name: link for name, link in observables.items() if name not in seen and not seen & set(link.unless)
    }
    notices = notices_of(series[column.link.series] for column in columns)
    if left_out:
        template = (
            "These series have no data, or too little, and are left out of the estimation: {series}. "
            + _FETCH
        )
        notices.insert(
            0,
            notice(
                "observables_left_out", template, series=", ".join(each.series for each in left_out.values())
            ),
        )
    used = [
        {
            "name": column.name,
            "observable": column.observable,
            "series": column.link.series,
            "variable": column.link.variable,
            "frequency": column.frequency,
            "detrend": column.method,
            "first": period_label(min(column.values), frequency),
            "last": period_label(max(column.values), frequency),
            "count": len(column.values),
            "source": column.source,
        }
        for column in columns
    ]
    missing = [
        {"observable": name, "series": link.series, "variable": link.variable}
        for name, link in left_out.items()
    ]
    return observed_model(model, columns, frequency), {"used": used, "left_out": missing, "notices": notices}


def _from_datafile(job: Job, model: Model, table: Path) -> tuple[Model, dict[str, Any]]:
    """The model's own `varobs`. The sample is written as the likelihood sees it, so its options are spent."""
    datafile = job.settings["datafile"]
    options = filter_options(model)
    sample = load_observations(model, options, Path(datafile) if datafile else None)
    rows = ([period, *values] for period, values in zip(sample.periods, sample.values.tolist(), strict=True))
    write_csv(table, ["period", *model.observables], rows)

    given = model.command.options if model.command and model.command.name == "estimation" else {}
    kept = {
        key: value
        for key, value in given.items()
        if key not in ("first_obs", "nobs", "xls_sheet", "xls_range")
    }
    kept |= {"datafile": DATA_FILE} | ({"logdata": True} if options.loglinear else {})
    used = [
        {
            "name": name,
            "observable": name,
            "series": name,
            "variable": name,
            "frequency": None,
            "detrend": None,
            "first": sample.periods[0],
            "last": sample.periods[-1],
            "count": int(np.isfinite(column).sum()),
            "source": Path(datafile or str(options.datafile)).name,
        }
        for name, column in zip(model.observables, sample.values.T, strict=True)
    ]
    command = Command("estimation", kept, (), Place(str(model.path), 0))
    return replace(model, command=command), {"used": used, "left_out": [], "notices": []}
