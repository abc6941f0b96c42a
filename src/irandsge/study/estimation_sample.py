"""The sample of a scenario's estimation: from the study's series, or from the model's own data file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from irandsge.base.notices import Notice, notice
from irandsge.data.periods import Frequency, period_label
from irandsge.data.series import Series
from irandsge.data.settings import Filters
from irandsge.data.statistics.breaks import refuse_unit_change
from irandsge.estimate.benchmarks.aggregates import columns_of
from irandsge.estimate.benchmarks.panel import Column
from irandsge.estimate.observed.observations import load_observations
from irandsge.estimate.options import filter_options
from irandsge.estimate.problem import Problem
from irandsge.modfile.model import Command, Model, Place
from irandsge.study.model_yaml import Observable
from irandsge.study.observables import (
    DATA_FILE,
    FILTERS,
    ObservedColumn,
    data_rows,
    observed_columns,
    observed_model,
)
from irandsge.study.observed_series import ObservedSeries, observed_series

_LEFT_OUT = (
    "These series have no data, or too little, and are left out of the estimation: {series}. "
    "Run `snakemake fetch`, or supply them in the config."
)


@dataclass(frozen=True)
class EstimationSample:
    """A row is a period's label, then each of the model's observables. `used` describes those."""

    model: Model
    rows: list[list[object]]
    used: list[dict[str, Any]]
    left_out: list[dict[str, str]] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    # What was taken out of the rows: of each series, or by `prefilter`.
    series: list[ObservedSeries] = field(default_factory=list)
    data_means: dict[str, float] = field(default_factory=dict)

    @property
    def periods(self) -> list[str]:
        return [str(row[0]) for row in self.rows]

    @property
    def values(self) -> np.ndarray:
        return np.array([row[1:] for row in self.rows], dtype=float)

    @property
    def columns(self) -> tuple[Column, ...]:
        """The observables as the benchmarks see them."""
        return tuple(Column(each["latent"], tuple(each["weights"])) for each in self.used)


def sample_from_series(
    model: Model,
    observables: Mapping[str, Observable],
    series: Mapping[str, Series],
    frequency: Frequency,
    filters: Filters,
) -> EstimationSample:
    columns = observed_columns(observables, series, frequency, filters)
    for link in {each.observable: each.link for each in columns}.values():
        if logged := series[link.series] if link.log else series[link.series].change_of:
            refuse_unit_change(logged)
    seen = {column.observable for column in columns}
    left_out = [
        {"observable": name, "series": link.series, "variable": link.variable}
        for name, link in observables.items()
        if name not in seen and not seen & set(link.unless)
    ]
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
            "growth": column.link.growth,
            "stretch": column.stretch,
            "per_head": series[column.link.series].per_head,
            "across_gap": bool(column.across),
            "latent": column.observable,
            "weights": list(column.weights),
        }
        for column in columns
    ]
    names = ", ".join(each["series"] for each in left_out)
    notices = [notice("observables_left_out", _LEFT_OUT, series=names)] if left_out else []
    notices += _column_notices(columns)
    rows = list(data_rows(columns, frequency))
    observed, removed = observed_model(model, columns), observed_series(columns, series, frequency)
    return EstimationSample(observed, rows, used, left_out, notices, removed)


def _column_notices(columns: Sequence[ObservedColumn]) -> Iterator[Notice]:
    if filtered := dict.fromkeys(each.link.series for each in columns if each.method in FILTERS):
        text = (
            "These series are filtered and the model is not: {series}. That distorts the estimates of "
            "persistence and of the shocks' sizes. With `detrend: growth`, both are treated alike."
        )
        yield notice("filtered_data_only", text, series=", ".join(filtered))
    found = {(each.observable, each.stretch) for each in columns}
    declared = dict.fromkeys((each.observable, name) for each in columns for name in each.link.stretches)
    if empty := [f"{observable}: {name}" for observable, name in declared if (observable, name) not in found]:
        text = "No figure falls in these stretches, so their measurement errors are not used: {stretches}."
        yield notice("stretch_empty", text, stretches=", ".join(empty))


def sample_from_datafile(model: Model, datafile: str | None) -> EstimationSample:
    """The sample of the model's own `varobs`, as the likelihood sees it: the options on data are spent."""
    options = filter_options(model)
    sample = load_observations(model, options, datafile or None)
    written, spent = sample, ["first_obs", "nobs", "xls_sheet", "xls_range"]
    if model.observation_trends or model.moving_trends:
        # A trend counts from the first row, and is taken out when these rows are read.
        rows_up_to_the_last = options.first_obs - 1 + len(sample.periods)
        whole = replace(options, first_obs=1, nobs=rows_up_to_the_last, prefilter=False)
        written = load_observations(replace(model, observation_trends={}), whole, datafile or None)
        spent.remove("first_obs")
    rows = [[period, *row] for period, row in zip(written.periods, written.values.tolist(), strict=True)]
    given = model.command.options if model.command and model.command.name == "estimation" else {}
    kept = {key: value for key, value in given.items() if key not in spent}
    kept |= {"datafile": DATA_FILE} | ({"logdata": True} if options.loglinear else {})
    columns = columns_of(Problem(model, sample.values))
    used = [
        {
            **dict.fromkeys(("name", "observable", "series", "variable"), name),
            "frequency": None,
            "detrend": None,
            "first": sample.periods[0],
            "last": sample.periods[-1],
            "count": int(np.isfinite(column).sum()),
            "source": Path(datafile or str(options.datafile)).name,
            "latent": latent,
            "weights": list(weights),
        }
        for name, column, (latent, weights) in zip(model.observables, sample.values.T, columns, strict=True)
    ]
    command = Command("estimation", kept, (), Place(str(model.path), 0))
    return EstimationSample(replace(model, command=command), rows, used, data_means=sample.means)
