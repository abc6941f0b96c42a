"""Builds the model and the data table that an estimation reads.

An annual figure of a quarterly model becomes a variable that aggregates the last four quarters and is
observed in each fourth quarter. Nothing is interpolated, and Dynare can run the same two files.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Literal

from irandsge._core.names import members, stderr_of
from irandsge.data.periods import Frequency, period_label
from irandsge.data.series import Series
from irandsge.data.settings import Filters, Method
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.model import Command, EstimatedParameter, Model, Place, WrittenPrior
from irandsge.study.measurement import (
    FEWEST_OBSERVATIONS,
    annual_weights,
    counterpart,
    data_cycle,
    has_enough,
    with_measurements,
)
from irandsge.study.model_yaml import Observable, PriorEntry

DATA_FILE = "observables.csv"
# These act on the data alone: the model's side is not filtered.
FILTERS = ("hp", "one_sided_hp", "linear", "hamilton")


@dataclass(frozen=True)
class ObservedColumn:
    """One observed variable. `values` are keyed by the model period in which each is seen."""

    name: str
    observable: str
    link: Observable
    frequency: Frequency
    method: Method | Literal["none"]
    values: dict[int, float]
    source: str
    # The model periods between two figures.
    step: int = 1
    # The name of the part of the series that it holds, if that has a measurement error of its own.
    stretch: str | None = None
    # If it holds changes across a gap in the series: their `weights`.
    across: tuple[float, ...] = ()

    @property
    def weights(self) -> tuple[float, ...]:
        """On the observable's latent series, in the period of a figure and in those before it."""
        if self.across:
            return self.across
        return annual_weights(self.link, self.method == "growth") if self.step > 1 else (1.0,)


def observed_columns(
    observables: Mapping[str, Observable],
    series: Mapping[str, Series],
    frequency: Frequency,
    filters: Filters,
) -> list[ObservedColumn]:
    """`series` are already cut to the sample. Observables without enough data give no column."""
    found = {
        name: list(columns_of_observable(name, link, series[link.series], frequency, filters))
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
        if sum(each.name == column.name for each in columns) > 1:
            raise UserError(f"two observed columns would be named '{column.name}'", remedy="Rename one.")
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

    errors = {stderr_of(x.name): x.link.stretches[x.stretch] if x.stretch else x.link for x in columns}
    kept_options = model.command.options if model.command and model.command.name == "estimation" else {}
    options = {
        key: value for key, value in kept_options.items() if key in ("lik_init", "prior_trunc", "presample")
    }
    observed = replace(
        with_measurements(model, measurements, [each.name for each in columns if each.method == "none"]),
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


def columns_of_observable(
    name: str, link: Observable, series: Series, frequency: Frequency, filters: Filters
) -> Iterator[ObservedColumn]:
    """Quarters where there are any, and annual figures for the other years."""
    for each in (name, *(f"{name}_{stretch}" for stretch in link.stretches)):
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", each):
            cause = f"the observable '{each}' cannot be a Dynare name"
            raise UserError(cause, remedy="Use Latin letters, digits and '_'.")
    variable = name if name.startswith("obs_") else f"obs_{name}"
    method: Method | Literal["none"] = "none" if link.keeps_mean else link.detrend or filters.estimation

    def cycle(at: Frequency) -> dict[int, float]:
        usable = at in (frequency, "annual") and has_enough(series, at)
        return data_cycle(link, series, at, method, filters.smoothing) if usable else {}

    quarters, all_years = cycle("quarterly"), cycle("annual")
    covered = {quarter // 4 for quarter in quarters}
    years = {year: value for year, value in all_years.items() if year not in covered}
    if quarters:
        if years and method in ("demean", "growth"):
            quarters = _on_the_annual_mean(quarters, all_years, link, method)
        column = ObservedColumn(
            variable, name, link, "quarterly", method, quarters, series.describe("quarterly")
        )
        yield from _by_stretch(column, series)
    if years:
        source = replace(series, years={year: series.years[year] for year in years}).describe("annual")
        step = 1 if frequency == "annual" else 4
        values = {step * (year + 1) - 1: value for year, value in years.items()}
        column = ObservedColumn(variable, name, link, "annual", method, values, source, step)
        yield from [replace(column, name=f"{variable}_annual")] if quarters else _by_stretch(column, series)


def _by_stretch(column: ObservedColumn, series: Series) -> Iterator[ObservedColumn]:
    """A figure belongs to the first stretch that fits it, and a change to that of either of its ends."""
    link, frequency, points = column.link, column.frequency, series.points(column.frequency)

    def stretch_of(period: int) -> str | None:
        index = period // column.step
        ends = [index, index - 1] if link.growth or column.method == "growth" else [index]
        sources = " + ".join(source for end in ends for source in points[end].sources).casefold()
        fitting = (
            name
            for name, each in link.stretches.items()
            if each.contains(index, frequency) and (each.source or "").casefold() in sources
        )
        return next(fitting, None)

    if not link.stretches:
        yield column
        return
    for stretch in (None, *link.stretches):
        if values := {period: x for period, x in column.values.items() if stretch_of(period) == stretch}:
            own = {period // column.step: points[period // column.step] for period in values}
            name = f"{column.name}_{stretch}" if stretch else column.name
            source = Series(series.name, years=own, quarters=own).describe(frequency)
            yield replace(column, name=name, values=values, source=source, stretch=stretch)


def _on_the_annual_mean(
    quarters: Mapping[int, float], years: Mapping[int, float], link: Observable, method: str
) -> dict[int, float]:
    """The model has one steady state, so quarters must deviate from the mean of all years, not their own."""
    whole = [year for year in years if all(4 * year + each in quarters for each in range(4))]
    if not whole:
        return dict(quarters)
    # How far an annual figure moves when every quarter moves by one.
    scale = sum(annual_weights(link)) * (4 if method == "growth" else 1)
    own_mean = fmean(quarters[4 * year + each] for year in whole for each in range(4))
    shift = fmean(years[year] for year in whole) / scale - own_mean
    return {quarter: value + shift for quarter, value in quarters.items()}
