"""Builds the model and the data table that an estimation reads.

An annual figure of a quarterly model becomes a variable that aggregates the last four quarters and is
observed in each fourth quarter. Nothing is interpolated, and Dynare can run the same two files.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from statistics import fmean

from irandsge._core.names import members, stderr_of
from irandsge.data.periods import Frequency, period_label
from irandsge.data.series import Series
from irandsge.data.settings import Filters, Method
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.model import Command, EstimatedParameter, Model, Place, WrittenPrior
from irandsge.study.measurement import (
    ANNUAL_WEIGHTS,
    FEWEST_OBSERVATIONS,
    counterpart,
    data_cycle,
    has_enough,
    with_measurements,
)
from irandsge.study.model_yaml import Observable, PriorEntry

DATA_FILE = "observables.csv"


@dataclass(frozen=True)
class ObservedColumn:
    """One observed variable. `values` are keyed by the model period in which each is seen."""

    name: str
    observable: str
    link: Observable
    frequency: Frequency
    method: Method
    values: dict[int, float]
    source: str


def observed_columns(
    observables: Mapping[str, Observable],
    series: Mapping[str, Series],
    frequency: Frequency,
    filters: Filters,
) -> list[ObservedColumn]:
    """`series` are already cut to the sample. Observables without enough data give no column."""
    found = {
        name: list(_columns(name, link, series[link.series], frequency, filters))
        for name, link in observables.items()
    }
    columns = [
        column
        for name, link in observables.items()
        if not any(found.get(other) for other in link.unless)
        for column in found[name]
    ]
    if not columns:
        raise UserError(
            f"no observable has {FEWEST_OBSERVATIONS['annual']} years or {FEWEST_OBSERVATIONS['quarterly']} "
            "quarters of data in the sample",
            remedy="Widen data.sample, run `snakemake fetch`, or give the model 'estimate: false'.",
        )
    return columns


def data_rows(columns: list[ObservedColumn], frequency: Frequency) -> Iterator[list[object]]:
    periods = [period for column in columns for period in column.values]
    for period in range(min(periods), max(periods) + 1):
        yield [period_label(period, frequency), *(column.values.get(period) for column in columns)]


def observed_model(model: Model, columns: list[ObservedColumn], frequency: Frequency) -> Model:
    """The model with measurement equations, observing `columns` in place of its own `varobs`."""
    for column in columns:
        if column.name in model.variables | model.shocks | model.parameters:
            raise UserError(
                f"the observable '{column.name}' has the name of a symbol of the model", remedy="Rename it."
            )
    measurements = {}
    for column in columns:
        annual_of_quarters = column.frequency != frequency
        expression = counterpart(
            column.link, model, annual_of_quarters, differenced=column.method == "growth"
        )
        measurements[column.name] = (
            f"{model.variables[column.link.variable].long_name} (observed)",
            expression,
        )

    def concerns_old_observable(name: str) -> bool:
        return any(each in model.variables for each in members(name))

    errors = {stderr_of(each.name): each.link for each in columns}
    kept_options = model.command.options if model.command and model.command.name == "estimation" else {}
    options = {
        key: value for key, value in kept_options.items() if key in ("lik_init", "prior_trunc", "presample")
    }
    observed = replace(
        with_measurements(model, measurements),
        observables=tuple(measurements),
        estimated=tuple(each for each in model.estimated if not concerns_old_observable(each.name)),
        shock_values={
            name: value for name, value in model.shock_values.items() if not concerns_old_observable(name)
        }
        | {name: link.measurement_error for name, link in errors.items() if link.measurement_error},
        command=Command("estimation", {"datafile": DATA_FILE, **options}, (), Place(str(model.path), 0)),
    )
    priors = {
        name: link.measurement_error_prior for name, link in errors.items() if link.measurement_error_prior
    }
    return with_priors(observed, priors)


def with_priors(model: Model, priors: Mapping[str, PriorEntry]) -> Model:
    known = [*model.parameters, *(stderr_of(name) for name in (*model.shocks, *model.observables))]
    estimated = {each.name: each for each in model.estimated}
    for name, entry in priors.items():
        if name not in known and name not in estimated:
            raise UserError(
                f"there is a prior for '{name}', which the model lacks", remedy=did_you_mean(name, known)
            )
        prior = WrittenPrior(entry.family, entry.mean, entry.sd)
        estimated[name] = EstimatedParameter(
            name, prior, Place(str(model.path), 0), None, entry.lower, entry.upper
        )
    return replace(model, estimated=tuple(estimated.values()))


def _columns(
    name: str, link: Observable, series: Series, frequency: Frequency, filters: Filters
) -> Iterator[ObservedColumn]:
    """Quarters where there are any, and annual figures for the other years."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
        raise UserError(
            f"the observable '{name}' cannot be a Dynare name", remedy="Use Latin letters, digits and '_'."
        )
    variable = name if name.startswith("obs_") else f"obs_{name}"
    method = link.detrend or filters.estimation

    def cycle(at: Frequency) -> dict[int, float]:
        usable = at in (frequency, "annual") and has_enough(series, at)
        return data_cycle(link, series, at, method, filters.smoothing) if usable else {}

    quarters, all_years = cycle("quarterly"), cycle("annual")
    covered = {quarter // 4 for quarter in quarters}
    years = {year: value for year, value in all_years.items() if year not in covered}
    if quarters:
        if years and method in ("demean", "growth"):
            quarters = _on_the_annual_mean(quarters, all_years, link, method)
        yield ObservedColumn(
            variable, name, link, "quarterly", method, quarters, series.describe("quarterly")
        )
    if years:
        source = replace(series, years={year: series.years[year] for year in years}).describe("annual")
        values = years if frequency == "annual" else {4 * year + 3: value for year, value in years.items()}
        yield ObservedColumn(
            f"{variable}_annual" if quarters else variable, name, link, "annual", method, values, source
        )


def _on_the_annual_mean(
    quarters: Mapping[int, float], years: Mapping[int, float], link: Observable, method: Method
) -> dict[int, float]:
    """The model has one steady state, so quarters must deviate from the mean of all years, not their own."""
    whole = [year for year in years if all(4 * year + each in quarters for each in range(4))]
    if not whole:
        return dict(quarters)
    # How far an annual figure moves when every quarter moves by one.
    scale = sum(ANNUAL_WEIGHTS[link.annual]) * (4 if method == "growth" else 1)
    own_mean = fmean(quarters[4 * year + each] for year in whole for each in range(4))
    shift = fmean(years[year] for year in whole) / scale - own_mean
    return {quarter: value + shift for quarter, value in quarters.items()}
