"""Builds the model and the data table that an estimation reads.

An annual figure of a quarterly model becomes a variable that aggregates the last four quarters and is
observed in each fourth quarter. The change across a gap becomes one that adds up the changes within it,
and is observed where the gap ends. Nothing is interpolated, and Dynare can run the same two files.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Literal

from irandsge.base.names import members, stderr_of
from irandsge.data.periods import SERIES_FREQUENCIES, Frequency, period_label
from irandsge.data.series import Series
from irandsge.data.settings import Filters, Method
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.model import Command, EstimatedParameter, Model, Place, WrittenPrior
from irandsge.study.gaps import Change, Figure, Levels, weights_on_levels
from irandsge.study.measurement import (
    ANNUAL_WEIGHTS,
    FEWEST_OBSERVATIONS,
    annual_weights,
    data_cycle,
    figures,
    has_enough,
    sum_over_periods,
    with_measurements,
)
from irandsge.study.model_yaml import Link, Observable, PriorEntry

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
    # If the series has such changes: the mean that was taken from each period's change.
    drift: float | None = None

    @property
    def weights(self) -> tuple[float, ...]:
        """The weights on the observable's latent series, in a figure's period and in those before it."""
        if self.across:
            return self.across
        return annual_weights(self.link, self.method == "growth") if self.step > 1 else (1.0,)

    @property
    def error(self) -> tuple[float | None, PriorEntry | None]:
        """The size and prior of the measurement error. A change across a gap has the errors of all it spans.

        Dynare cannot tie two estimated sizes together, and a gap's one figure cannot estimate its own. So its
        variance is the one that the prior expects.
        """
        given = self.link.stretches[self.stretch] if self.stretch else self.link
        size, prior = given.measurement_error, given.measurement_error_prior
        if not self.across:
            return size, prior
        if prior:
            size = math.hypot(prior.mean, prior.sd) if math.isfinite(prior.sd) else prior.mean
        years = sum(self.across) / sum(replace(self, across=()).weights)
        return size and size * (math.sqrt(years) if self.step > 1 else math.hypot(*self.across)), None


def observed_columns(
    observables: Mapping[str, Observable],
    series: Mapping[str, Series],
    frequency: Frequency,
    filters: Filters,
) -> list[ObservedColumn]:
    """The columns of the observables that have enough data. `series` are already cut to the sample."""
    by_observable = {
        name: list(columns_of_observable(name, link, series[link.series], frequency, filters))
        for name, link in observables.items()
    }
    columns = [
        column
        for name, link in observables.items()
        if not any(by_observable.get(other) for other in link.unless)
        for column in by_observable[name]
    ]
    if not columns:
        raise UserError(
            f"no observable has {FEWEST_OBSERVATIONS['annual']} years or {FEWEST_OBSERVATIONS['quarterly']} "
            "quarters of data in the sample",
            remedy="Widen data.sample, run `snakemake fetch`, or give the model 'estimate: false'.",
        )
    return balance(columns)


def balance(columns: Sequence[ObservedColumn]) -> list[ObservedColumn]:
    """Return the columns with the `balanced` observables cut to the periods that they share, if any."""
    own: dict[str, set[int]] = {each.observable: set() for each in columns if each.link.balanced}
    single = [each for each in columns if each.link.balanced and each.step == 1 and not each.across]
    for column in single:
        own[column.observable].update(column.values)
    if not (own and (shared := set.intersection(*own.values()))):
        return list(columns)
    cut = {x.name: replace(x, values={t: y for t, y in x.values.items() if t in shared}) for x in single}
    kept = (cut.get(each.name) if each.link.balanced else each for each in columns)
    return [each for each in kept if each and each.values]


def data_rows(columns: list[ObservedColumn], frequency: Frequency) -> Iterator[list[object]]:
    periods = [period for column in columns for period in column.values]
    for period in range(min(periods), max(periods) + 1):
        yield [period_label(period, frequency), *(column.values.get(period) for column in columns)]


def observed_model(model: Model, columns: list[ObservedColumn]) -> Model:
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
        expression = sum_over_periods(column.link, model, column.weights, column.method == "growth")
        measurements[column.name] = (
            f"{model.variables[column.link.variable].long_name} (observed)",
            expression,
        )

    def concerns_old_observable(name: str) -> bool:
        return any(each in model.variables for each in members(name))

    errors = {stderr_of(x.name): x.error for x in columns}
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
        | {name: size for name, (size, _) in errors.items() if size},
        command=Command("estimation", {"datafile": DATA_FILE, **options}, (), Place(str(model.path), 0)),
    )
    return with_priors(observed, {name: prior for name, (_, prior) in errors.items() if prior})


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


def variable_of(observable: str) -> str:
    """Return the name that an observable has in the model."""
    return observable if observable.startswith("obs_") else f"obs_{observable}"


def columns_of_observable(
    name: str, link: Observable, series: Series, frequency: Frequency, filters: Filters
) -> Iterator[ObservedColumn]:
    """One observable's columns: quarters where there are any, and annual figures for the other years."""
    for each in (name, *(f"{name}_{stretch}" for stretch in link.stretches)):
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", each):
            cause = f"the observable '{each}' cannot be a Dynare name"
            raise UserError(cause, remedy="Use Latin letters, digits and '_'.")
    variable = variable_of(name)
    method: Method | Literal["none"] = "none" if link.keeps_mean else link.detrend or filters.estimation

    usable = [at for at in SERIES_FREQUENCIES if at in (frequency, "annual") and has_enough(series, at)]
    if series.measure == "flow" and frequency == "quarterly":
        link = _for_a_flow(link, has_quarters="quarterly" in usable)
    level = series if _is_differenced(link, method) else series.change_of or series
    gaps = _changes_across_gaps(link, method, series, frequency, usable)

    def cycle(at: Frequency) -> dict[int, float]:
        if at in usable and gaps:
            return figures(link, series, at, _is_differenced(link, method))
        return data_cycle(link, series, at, method, filters.smoothing) if at in usable else {}

    quarters, all_years = cycle("quarterly"), cycle("annual")
    step = 1 if frequency == "annual" else 4
    covered = {quarter // 4 for quarter in quarters} | {each.end.period // step for each in gaps}
    years = {year: value for year, value in all_years.items() if year not in covered}
    columns: list[ObservedColumn] = []
    if quarters:
        if years and method in ("demean", "growth") and not gaps:
            quarters = _on_the_annual_mean(quarters, all_years, link, method)
        column = ObservedColumn(
            variable, name, link, "quarterly", method, quarters, series.describe("quarterly")
        )
        columns += _by_stretch(column, series)
    if years:
        source = replace(series, years={year: series.years[year] for year in years}).describe("annual")
        values = {step * (year + 1) - 1: value for year, value in years.items()}
        column = ObservedColumn(variable, name, link, "annual", method, values, source, step)
        columns += [replace(column, name=f"{variable}_annual")] if quarters else _by_stretch(column, series)
    if gaps:
        empty = ObservedColumn(variable, name, link, frequency, method, {}, "")
        columns += _gap_columns(empty, gaps, level)
        columns = _less_drift(columns)
    yield from columns


def _for_a_flow(link: Observable, has_quarters: bool) -> Observable:
    """The link of a flow: a year is its quarters' total, so its logarithm moves with the mean of theirs."""
    if link.log and link.annual == "sum":
        return link.model_copy(update={"annual": "mean"})
    if has_quarters and not link.log and not link.growth and link.annual == "mean":
        return link.model_copy(update={"annual": "sum"})
    return link


def _is_differenced(link: Observable, method: str) -> bool:
    return link.growth or method == "growth"


def _changes_across_gaps(
    link: Observable, method: str, series: Series, frequency: Frequency, usable: Sequence[Frequency]
) -> list[Change]:
    """The changes across the series' gaps. One observed in levels has none: its figures say all."""
    level: Link
    if _is_differenced(link, method):
        level, annual = link, weights_on_levels(link)
    elif series.change_of and not link.log and method not in FILTERS:
        if frequency == "quarterly" and link.annual not in ("growth", "sum"):
            usable = [at for at in usable if at == frequency]
        series, annual = series.change_of, ANNUAL_WEIGHTS["end" if link.annual == "sum" else "mean"]
        level = Link(series=series.name, variable=link.variable)
    else:
        return []
    periods = figures(level, series, frequency) if frequency in usable else {}
    years = figures(level, series, "annual") if frequency != "annual" and "annual" in usable else {}
    ends = {4 * year + 3: value for year, value in years.items()}
    return list(Levels(periods, ends, annual, level.log and series.measure == "flow").changes_across_gaps())


def _gap_columns(empty: ObservedColumn, gaps: Sequence[Change], level: Series) -> Iterator[ObservedColumn]:
    """A column for each shape of gap. A change belongs to the first stretch that fits either end."""

    def place(figure: Figure) -> tuple[int, Frequency]:
        return (figure.period // 4, "annual") if figure.annual else (figure.period, empty.frequency)

    shapes: dict[tuple[tuple[float, ...], bool, str | None], list[Change]] = {}
    for gap in gaps:
        ends = [place(gap.start), place(gap.end)]
        sources = [source for index, at in ends for source in level.points(at)[index].sources]
        stretch = _stretch_of(empty.link, ends, sources)
        shapes.setdefault((gap.weights, gap.start.annual and gap.end.annual, stretch), []).append(gap)
    for number, ((weights, of_years, stretch), own) in enumerate(shapes.items(), 1):
        used = Series(level.name)
        for index, at in (place(end) for gap in own for end in (gap.start, gap.end)):
            used.points(at)[index] = level.points(at)[index]
        yield replace(
            empty,
            name=f"{empty.name}_gap{number}",
            frequency="annual" if of_years else empty.frequency,
            values={gap.end.period: gap.value for gap in own},
            source=used.describe(),
            step=4 if of_years else 1,
            stretch=stretch,
            across=weights,
        )


def _less_drift(columns: Sequence[ObservedColumn]) -> list[ObservedColumn]:
    """The columns less the mean change a period: the whole change, gaps included, over its periods."""
    periods = sum(sum(each.weights) * len(each.values) for each in columns)
    drift = 0.0 if columns[0].method == "none" else sum(sum(x.values.values()) for x in columns) / periods
    return [
        replace(each, drift=drift, values={t: x - drift * sum(each.weights) for t, x in each.values.items()})
        for each in columns
    ]


def _stretch_of(
    link: Observable, places: Sequence[tuple[int, Frequency]], sources: Sequence[str]
) -> str | None:
    """The first stretch that holds one of `places`, and whose source is among `sources`."""
    names = " + ".join(sources).casefold()
    fitting = (
        name
        for name, each in link.stretches.items()
        if any(each.contains(*place) for place in places) and (each.source or "").casefold() in names
    )
    return next(fitting, None)


def _by_stretch(column: ObservedColumn, series: Series) -> Iterator[ObservedColumn]:
    """The column split by stretch. A figure goes to the first that fits it, a change by either end."""
    link, frequency, points = column.link, column.frequency, series.points(column.frequency)

    def stretch_of(period: int) -> str | None:
        index = period // column.step
        ends = [index, index - 1] if _is_differenced(link, column.method) else [index]
        return _stretch_of(link, [(index, frequency)], [x for end in ends for x in points[end].sources])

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
    """The quarters as deviations from the mean of all years, since the model has one steady state."""
    whole = [year for year in years if all(4 * year + each in quarters for each in range(4))]
    if not whole:
        return dict(quarters)
    # How far an annual figure moves when every quarter moves by one.
    scale = sum(annual_weights(link)) * (4 if method == "growth" else 1)
    own_mean = fmean(quarters[4 * year + each] for year in whole for each in range(4))
    shift = fmean(years[year] for year in whole) / scale - own_mean
    return {quarter: value + shift for quarter, value in quarters.items()}
