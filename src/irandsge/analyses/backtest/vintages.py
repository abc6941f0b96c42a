"""What was known at each origin of a backtest, and what is to be forecast from it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from irandsge.analyses.backtest.settings import BacktestSettings
from irandsge.analyses.backtest.signals import Signal, signal_of
from irandsge.base import progress
from irandsge.data.periods import Frequency, period_label
from irandsge.data.series import Series
from irandsge.data.settings import Filters
from irandsge.errors import UserError, did_you_mean
from irandsge.estimate.benchmarks.panel import QUARTERS
from irandsge.estimate.problem import Problem
from irandsge.study.measurement import data_cycle, figures, has_enough
from irandsge.study.observables import FILTERS, ObservedColumn, balance, columns_of_observable

# `growth` is the log change a period. It and `rate` are averaged over the horizon.
Measure = Literal["rate", "growth", "level"]
# A series by name, as it would have been made at the end of a period.
Known = Callable[[str, str], Series]
# A mean below this share of the standard deviation is what rounding leaves of one that was taken out.
_NOTHING, _FEWEST_TO_TELL = 3e-4, 12


@dataclass(frozen=True)
class Target:
    """`offset` plus the mean of `cells`, each (periods ahead, column); under `in_logs`, exp of that.

    `actual` and `no_change` are in the series' own units.
    """

    series: str
    measure: Measure
    horizon: int
    cells: tuple[tuple[int, int], ...]
    offset: float
    in_logs: bool
    actual: float
    no_change: float
    # The number of successive origins whose errors share a period's shock.
    overlap: int = 1


@dataclass(frozen=True, eq=False)
class Vintage:
    """`data` is [periods to the origin, observables], as the likelihood would have seen it then."""

    origin: str
    data: np.ndarray
    targets: tuple[Target, ...]
    # What the months and days up to the origin say of the next quarter.
    signals: tuple[Signal, ...] = ()


@dataclass(frozen=True)
class Track:
    """One series at one frequency, by row of the full sample.

    `figures` still have their mean and trend, and `columns` says where the likelihood sees each.
    """

    series: str
    measure: Measure
    in_logs: bool
    figures: Mapping[int, float]
    columns: Mapping[int, int]
    # The rows between two figures.
    step: int = 1

    def targets(
        self, origin: int, horizons: Sequence[int], trend: tuple[float, float], known: Sequence[float]
    ) -> Iterator[Target]:
        """Yield what is to be forecast from the row `origin`, at each horizon that has an outcome.

        `trend` is what was taken from the figures: its value at the origin, and its slope a row.
        `known` are the figures up to the origin, as they stood then. No change is the last of them, or for a
        rate the mean of as many as the horizon holds.
        """
        own_units = np.exp if self.in_logs else float
        for horizon in sorted({each for each in horizons if each % self.step == 0}):
            ahead = range(horizon if self.measure == "level" else self.step, horizon + 1, self.step)
            if known and all(origin + each in self.columns for each in ahead):
                yield Target(
                    *(self.series, self.measure, horizon),
                    cells=tuple((each, self.columns[origin + each]) for each in ahead),
                    offset=float(trend[0] + trend[1] * np.mean(ahead)),
                    in_logs=self.in_logs,
                    actual=float(own_units(np.mean([self.figures[origin + each] for each in ahead]))),
                    no_change=float(own_units(np.mean(known[-len(ahead) :]))),
                    overlap=horizon // self.step,
                )


def _rounded(data: np.ndarray) -> np.ndarray:
    """Round to nine digits of each column's range.

    Today's units and means cancel out of a vintage but for rounding, and a chain would magnify that.
    """
    ranges = np.ma.masked_invalid(data).ptp(axis=0).filled(0.0)
    steps = 2.0 ** (np.frexp(ranges)[1] - 30)
    return np.where(ranges > 0, np.round(data / steps) * steps, data)


def place_of(origin: str, periods: Sequence[str]) -> int | None:
    """Return where an origin is among `periods`. A year and its last quarter stand for each other."""
    wanted = origin.upper()
    labels = (origin, wanted, f"{wanted}Q4", wanted.removesuffix("Q4"))
    return next((periods.index(label) for label in labels if label in periods), None)


def _origins(periods: Sequence[str], first_origin: str | None) -> range:
    """Return the rows from which to forecast."""
    first = (3 * len(periods) - 1) // 4 if first_origin is None else place_of(first_origin, periods[:-1])
    if first is not None:
        return range(first, len(periods) - 1)
    raise UserError(
        f"the first origin of the backtest, {first_origin}, is not a period before the sample's last",
        remedy=f"Set this model's backtest.first_origin within {periods[0]} to {periods[-1]}.",
    )


def vintages_of(problem: Problem, settings: BacktestSettings) -> list[Vintage]:
    """Return the vintages of a user's prepared data. A mean or trend that they lack is taken out anew.

    Taking out that of the time undoes whichever was taken out before, on the whole sample.
    """
    names, options = problem.observables, problem.options
    for name in (each for each in settings.levels if each not in names):
        raise UserError(f"'{name}' in backtest.levels is not an observable", remedy=did_you_mean(name, names))
    values = problem.data + [problem.data_means.get(name, 0.0) for name in names]
    terms = [max(_terms_removed(column), int(options.prefilter)) for column in values.T]
    tracks = []
    for column, name in enumerate(names):
        rows = np.flatnonzero(np.isfinite(values[:, column])).tolist()
        measure: Measure = "level" if name in settings.levels else "rate"
        by_row = dict(zip(rows, values[rows, column].tolist(), strict=True))
        step = QUARTERS if len({row % QUARTERS for row in rows}) == 1 else 1
        in_logs = options.loglinear and not options.logdata
        tracks.append(Track(name, measure, in_logs, by_row, dict.fromkeys(rows, column), step))
    vintages = []
    for origin in _origins(problem.periods, settings.first_origin):
        data, targets = values[: origin + 1].copy(), list[Target]()
        for track, column, count in zip(tracks, data.T, terms, strict=True):
            known, (last, slope) = column[np.isfinite(column)].tolist(), _line(column, count)
            targets += track.targets(origin, settings.horizons, (last, slope), known)
            column -= last + slope * np.arange(-origin, 1)
        vintages.append(Vintage(problem.periods[origin], _rounded(data), tuple(targets)))
    return vintages


def _line(column: np.ndarray, terms: int) -> tuple[float, float]:
    """Return the fitted line's value in the last row, and its slope. One term is a mean, and none is zero."""
    rows = np.flatnonzero(np.isfinite(column))
    regressors = np.vander(rows - len(column) + 1.0, terms, increasing=True)
    last, slope = np.pad(np.linalg.lstsq(regressors, column[rows])[0], (0, 2 - terms))
    return float(last), float(slope)


def _terms_removed(column: np.ndarray) -> int:
    """Return 1 if the column has no mean, and 2 if it has no linear trend either; else 0."""
    values = column[np.isfinite(column)]
    if len(values) < _FEWEST_TO_TELL or abs(values.mean()) >= (nothing := _NOTHING * values.std()):
        return 0
    return 1 + (abs(_line(column, 2)[0]) < 10 * nothing)


def series_vintages(
    columns: Sequence[ObservedColumn],
    series: Mapping[str, Series],
    known: Known,
    frequency: Frequency,
    filters: Filters,
    settings: BacktestSettings,
) -> tuple[list[ObservedColumn], list[Vintage]]:
    """Return the columns and the vintages of observables made again from the series `known` at each origin.

    Today's `columns` and `series` give the outcomes. A column that has no figure yet at an origin is empty
    there. An origin may also have a kind of figure that today's sample has replaced, such as a year for
    quarters that were then too few to adjust.
    """
    seen = [period for column in columns for period in column.values]
    periods = range(min(seen), max(seen) + 1)
    labels = [period_label(period, frequency) for period in periods]
    kinds = {(each.observable, each.frequency): each for each in columns if not each.across}
    links = {each.observable: each.link for each in columns}
    tracks = {kind: _track(each, columns, series[each.link.series], periods) for kind, each in kinds.items()}
    every = {_key(each): each for each in columns}
    by_origin: dict[int, tuple[list[ObservedColumn], list[Target], list[Signal]]] = {}
    for origin in (rows := _origins(labels, settings.first_origin)):
        progress.report("remaking the data", len(by_origin), len(rows))
        observed, targets, signals = by_origin[origin] = [], [], []
        for name, link in links.items():
            then = known(link.series, labels[origin])
            made = list(columns_of_observable(name, link, then, frequency, filters))
            observed += made
            made = [each for each in made if not each.across]
            for kind in (kind for kind in kinds if kind[0] == name and made):
                if trend := _trend(kinds[kind], made, then, periods[origin], filters):
                    track, past = tracks[kind], _figures(kinds[kind], then)
                    targets += track.targets(
                        origin, settings.horizons, trend, [past[x] for x in sorted(past)]
                    )
                    if kind[1] == "quarterly" and track.measure == "growth" and link.log:
                        column = track.columns.get(origin + 1)
                        if column is not None and (
                            signal := signal_of(then, past, periods[origin], column, trend[0])
                        ):
                            signals.append(signal)
        observed[:] = balance(observed)
        for each in observed:
            every.setdefault(_key(each), replace(each, name=f"{each.name}_earlier{len(every)}", values={}))
    progress.report("remaking the data", len(rows), len(rows))
    vintages = []
    for origin, (observed, targets, signals) in by_origin.items():
        data = np.full((origin + 1, len(every)), np.nan)
        for each in observed:
            for period in (period for period in each.values if period in periods):
                data[period - periods.start, list(every).index(_key(each))] = each.values[period]
        vintages.append(Vintage(labels[origin], _rounded(data), tuple(targets), tuple(signals)))
    return list(every.values()), vintages


def _key(column: ObservedColumn) -> tuple[object, ...]:
    """Return what a column is, whatever it is named at an origin."""
    return column.observable, column.frequency, column.stretch, column.across


def _placed(column: ObservedColumn, values: Mapping[int, float]) -> dict[int, float]:
    """Return the values by the model period in which each figure is seen."""
    return {column.step * (index + 1) - 1: value for index, value in values.items()}


def _figures(column: ObservedColumn, series: Series) -> dict[int, float]:
    differenced = column.link.growth or column.method == "growth"
    return _placed(column, figures(column.link, series, column.frequency, differenced))


def _track(
    column: ObservedColumn, columns: Sequence[ObservedColumn], series: Series, periods: range
) -> Track:
    link = column.link
    measure: Measure = (
        "growth" if link.growth or column.method == "growth" else "level" if link.log else "rate"
    )
    shared = any(x.link.series == link.series and x.observable != column.observable for x in columns)
    has_quarters = any(x.observable == column.observable and x.frequency != column.frequency for x in columns)
    name = (column.observable if shared else link.series) + "_annual" * (column.step > 1 and has_quarters)
    cells = {
        period - periods.start: place
        for place, each in enumerate(columns)
        if (each.observable, each.frequency) == (column.observable, column.frequency) and not each.across
        for period in each.values
    }
    own = {period - periods.start: value for period, value in _figures(column, series).items()}
    return Track(name, measure, measure == "level", own, cells, column.step)


def _trend(
    column: ObservedColumn, made: Sequence[ObservedColumn], known: Series, origin: int, filters: Filters
) -> tuple[float, float] | None:
    """Return what was taken from `column`'s figures, carried to the origin in a line, and its slope."""
    if column.method not in FILTERS:
        # A mean. Where there are only quarters so far, a year's follows from theirs.
        source = next((each for each in made if each.frequency == column.frequency), made[0])
        period = max(source.values)
        mean = _figures(source, known)[period] - source.values[period]
        return mean * sum(column.weights) / sum(source.weights), 0.0
    if not has_enough(known, column.frequency):
        return None
    # The one-sided filter ends on the two-sided one's last point, and has its slope there.
    method = "hp" if column.method == "one_sided_hp" else column.method
    cycle = _placed(column, data_cycle(column.link, known, column.frequency, method, filters.smoothing))
    levels, dates = _figures(column, known), sorted(cycle)
    before, last = dates[-2 if method == "hp" else 0], dates[-1]
    slope = (levels[last] - cycle[last] - levels[before] + cycle[before]) / (last - before)
    return levels[last] - cycle[last] + slope * (origin - last), slope
