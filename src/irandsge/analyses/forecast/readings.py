"""The quantities that a forecast reports, each a function of one variable of an extended solution.

A series that is observed as a change is carried in the filter with a year of lags. Its level in any period is
its latest figure plus the changes since, so a series that ends early starts with the variance of their sum.
Its growth is that of this level, and so agrees with the figures even if they are measured with error.
"""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from irandsge.data.periods import parse_label
from irandsge.estimate.problem import Problem
from irandsge.solve.outlook.forecast import Key, Measure, Origin, Reading
from irandsge.solve.solution import Solution
from irandsge.study.gaps import Figure, weights_between, weights_on_levels
from irandsge.study.measurement import counterpart, with_measurements
from irandsge.study.observed_series import ObservedSeries

YEARS_OF_SLOPE = 5
# A variable's weights on others: in the same period, and in the one before.
Row = tuple[Mapping[str, float], Mapping[str, float]]


class _Trend(NamedTuple):
    """`path` covers the sample and the forecast, and the standard deviations the forecast alone."""

    path: np.ndarray
    level_sd: np.ndarray
    growth_sd: np.ndarray


class _Anchor(NamedTuple):
    """A series' levels, from a year before the sample to the origin, are `figures` + `weights` @ its changes.

    The changes start before the sample too. `last_year` has the last rows of `weights`, latest first, as sums
    for the smoother.
    """

    figures: np.ndarray
    weights: np.ndarray
    last_year: list[dict[str, np.ndarray]]


class Forecaster(Problem):
    """`problem` on its first `length` periods, with the lags that the `observed` series need."""

    def __init__(
        self, problem: Problem, observed: Sequence[ObservedSeries], length: int, horizon: int
    ) -> None:
        model, unseen = problem.model, [series for series in observed if not series.each_period]
        added = {
            _variable(series): (
                series.name,
                counterpart(series.link, model, False, series.method == "growth"),
            )
            for series in unseen
        }
        if added:
            model = with_measurements(model, added, [_variable(x) for x in unseen if x.link.keeps_mean])
        program = None if added else problem.program
        super().__init__(
            model, problem.data[:length], problem.periods[:length], program, problem.make_likelihood
        )
        self.data_means, self.observed, self._whole = problem.data_means, observed, problem
        made = {name for series in observed for name in series.columns}
        self.plain = [name for name in problem.model.variables if name not in made]
        self.horizon = horizon
        self.trends = {
            x.name: trend for x in observed if (trend := _extended_trend(x, self.periods, horizon))
        }
        self._anchors = {x.name: anchor for x in observed if x.differenced and (anchor := self._anchor(x))}

    def dates(self, horizon: int = 0) -> np.ndarray:
        return self._whole.dates(horizon)[: len(self.data) + horizon]

    def solution(self, theta: np.ndarray) -> Solution:
        """Return the solution at `theta`, with the lags from which growth and levels are read."""
        rows: dict[str, Row] = {}
        for series in self.observed:
            if series.differenced or series.is_log_change:
                lags = _lags(series, _reach(series) + 1)
            elif series.name in self.trends and series.link.log:
                lags = _lags(series, series.per_year)
            else:
                continue
            rows[lags[0]] = ({_variable(series): 1.0}, {})
            rows |= {lag: ({}, {later: 1.0}) for later, lag in pairwise(lags)}
        return _extended(super().solution(theta), rows)

    def origin(self, theta: np.ndarray) -> Origin:
        """Return this draw at the end of the data, with a reading of each series and each other variable."""
        sums = [total for anchor in self._anchors.values() for total in anchor.last_year]
        smoothed, periods = self.likelihood.smooth(theta, sums), self.horizon
        solution = smoothed.solution
        paths = dict(zip(solution.variables, smoothed.variables.T, strict=True))
        steady = dict(zip(solution.variables, solution.steady_state.tolist(), strict=True))

        def around(variable: str, mean: float, in_logs: bool, percent: bool = False) -> Reading:
            return Reading(variable, np.full(periods, mean), paths[variable] + mean, in_logs, percent)

        readings: dict[Key, Reading] = {}
        rows: dict[str, Row] = {}
        # The new variables that do not start from zero.
        totals: list[str] = []
        for series in self.observed:
            name, variable = series.name, _variable(series)
            mean = steady[variable] + series.mean
            if series.filtered:
                readings[name, "cycle"] = around(variable, 0.0, False, percent=True)
                if name in self.trends:
                    readings |= _with_trend(series, self.trends[name], paths[variable], rows)
            elif not series.differenced:
                readings[name, "level"] = around(variable, mean, series.link.log)
            if series.is_log_change:
                change, year, total = around(variable, mean, True, True), series.per_year, f"{name} (growth)"
                rows[total] = ({variable: 1.0}, dict.fromkeys(_lags(series, year - 1), 1.0))
                past = np.convolve(np.append([np.nan] * (year - 1), change.past), np.ones(year), "valid")
                readings[name, "growth"] = Reading(total, year * change.centre, past, True, True)
                readings[name, "annualised"] = replace(change, power=year)
            if name in self._anchors:
                earlier = [paths[lag][0] for lag in _lags(series, _reach(series) + 1)[:0:-1]]
                changes = np.append(earlier, paths[variable])
                readings |= _from_figures(series, self._anchors[name], changes, mean, periods, rows)
                totals += _levels(series)
            if (name, "level") in readings:
                readings[name, "level"] = replace(readings[name, "level"], share=series.share)
        bases = dict(zip(self.model.variables, self.levels(solution, periods).T, strict=True))
        for name in self.plain:
            past, centre = bases[name][: len(self.data)], bases[name][len(self.data) :]
            readings[name, "level"] = Reading(name, centre, paths[name] + past, self.options.loglinear)

        count = len(solution.states)
        places = [*range(count), *(count + list(rows).index(name) for name in totals)]
        mapping = np.eye(count + len(rows))[:, places]
        _, state, covariance, regimes = smoothed.last_state
        extended = _extended(solution, rows)
        return Origin(extended, mapping @ state, mapping @ covariance @ mapping.T, regimes, readings)

    def _anchor(self, series: ObservedSeries) -> _Anchor | None:
        """Return how the series' levels follow from its changes; None without a figure up to the origin."""
        first, length, reach = parse_label(self.periods[0])[0], len(self.data), _reach(series)
        known = [
            figure.for_one_period()
            for figure in series.levels.figures()
            if first - reach + len(figure.weights) - 2 <= figure.period < first + length
        ]
        if not known:
            return None
        starts = [figure.period - len(figure.weights) + 1 for figure in known]
        periods = range(first - series.per_year, first + length)
        figures, weights = np.zeros(len(periods)), np.zeros((len(periods), reach + length))
        for place, period in enumerate(periods):
            figure = known[max(bisect_right(starts, period) - 1, 0)]
            between = weights_between(figure, Figure(period, 0.0))[::-1]
            end = max(period, figure.period) - first + reach + 1
            figures[place], weights[place, end - len(between) : end] = figure.value, between
        own, *lags = _lags(series, reach + 1)
        last_year = [
            {own: row[reach:]}
            | {lag: row[reach - 1 - k] * np.eye(1, length)[0] for k, lag in enumerate(lags)}
            for row in weights[: -series.per_year - 1 : -1]
        ]
        return _Anchor(figures, weights, last_year)


def _from_figures(
    series: ObservedSeries,
    anchor: _Anchor,
    changes: np.ndarray,
    mean: float,
    horizon: int,
    rows: dict[str, Row],
) -> dict[Key, Reading]:
    """Read the level of a differenced series, and its growth if it is in logs. `rows` gains what these need.

    `changes` are the smoothed deviations from `mean`, from before the sample up to the origin.
    """
    name, variable, year, levels = series.name, _variable(series), series.per_year, _levels(series)
    rows[levels[0]] = ({variable: 1.0}, {levels[0]: 1.0})
    rows |= {lag: ({}, {later: 1.0}) for later, lag in pairwise(levels)}
    past = anchor.figures + anchor.weights @ (changes + mean)
    centre = (anchor.figures + mean * anchor.weights.sum(axis=1))[-year:]
    centre = np.append(centre, centre[-1] + mean * np.arange(1, horizon + 1))
    readings: dict[Key, Reading] = {
        (name, "level"): Reading(levels[0], centre[year:], past[year:], series.link.log)
    }
    if series.link.log:
        rows[total := f"{name} (growth)"] = (
            {variable: 1.0},
            {levels[0]: 1.0, levels[-1]: -1.0} if year > 1 else {},
        )
        ahead, before = (level[year:] - level[:-year] for level in (centre, past))
        readings[name, "growth"] = Reading(total, ahead, before, True, True)
    return readings


def _with_trend(
    series: ObservedSeries, trend: _Trend, cycle: np.ndarray, rows: dict[str, Row]
) -> dict[Key, Reading]:
    """Read the level of a filtered series, and its growth if it is in logs. `rows` gains what these need."""
    name, variable, length = series.name, _variable(series), len(cycle)
    # The level up to the origin, and the trend alone after it.
    level = trend.path + np.pad(cycle, (0, len(trend.path) - length))
    readings: dict[Key, Reading] = {
        (name, "level"): Reading(
            variable, trend.path[length:], level[:length], series.link.log, centre_sd=trend.level_sd
        )
    }
    spans: dict[Measure, int] = {"growth": series.per_year, "annualised": 1} if series.link.log else {}
    for measure, span in spans.items():
        rows[total := f"{name} ({measure})"] = ({variable: 1.0}, {_lags(series, span)[-1]: -1.0})
        centre, past = (x - np.pad(x[:-span], (span, 0), constant_values=np.nan) for x in (trend.path, level))
        readings[name, measure] = Reading(
            total, centre[length:], past[:length], True, True, series.per_year // span, trend.growth_sd
        )
    return readings


def _variable(series: ObservedSeries) -> str:
    """Return the name of the variable that holds the series for a single period."""
    return series.each_period or f"({series.name})"


def _reach(series: ObservedSeries) -> int:
    """Return how many changes before the sample a figure, or a level of a year earlier, can need."""
    return max(series.per_year, len(weights_on_levels(series.link)) if series.years else 1) - 1


def _levels(series: ObservedSeries) -> list[str]:
    return [f"{series.name} (level, lag {lag})" for lag in range(series.per_year)]


def _lags(series: ObservedSeries, count: int) -> list[str]:
    return [f"{series.name} (lag {lag})" for lag in range(count)]


def _extended(solution: Solution, rows: Mapping[str, Row]) -> Solution:
    """Return the solution with a new state for each of `rows`."""
    names, size = [*solution.variables, *rows], len(solution.variables)
    now, before = np.zeros((len(rows), size)), np.zeros((len(names), len(names)))
    # By variable, the model's own variable whose unit it has.
    like = list(range(size))
    for place, (present, lagged) in enumerate(rows.values()):
        like.append(like[names.index(next(iter(present or lagged)))])
        now[place, [names.index(name) for name in present]] = list(present.values())
        before[size + place, [names.index(name) for name in lagged]] = list(lagged.values())
    lift, ahead = np.vstack([np.eye(size), now]), solution.anticipation

    def square(matrix: np.ndarray) -> np.ndarray:
        return np.pad(lift @ matrix, [(0, 0), (0, len(rows))])

    return replace(
        solution,
        variables=tuple(names),
        steady_state=np.pad(solution.steady_state, (0, len(rows))),
        transition=square(solution.transition) + before,
        impact=lift @ solution.impact,
        states=np.append(solution.states, np.arange(size, len(names))).astype(int),
        units=solution.units[like],
        rounding=solution.rounding[like],
        anticipation=(lambda: square(ahead())) if ahead else None,
    )


def _extended_trend(series: ObservedSeries, periods: Sequence[str], horizon: int) -> _Trend | None:
    """Carry forward the trend that a filter took out, from its figures in `periods`; None with too few.

    The model says nothing of it. It goes on at its average slope of the last five years, with the error that
    this rule made, at each distance, from every earlier point of the same trend.
    """
    known = {place: series.trend[period] for place, period in enumerate(periods) if period in series.trend}
    if len(known) < 3:
        return None
    year, times = series.per_year, np.arange(len(periods) + horizon)
    dates, values = np.array(list(known)) - series.trend_delay, np.array(list(known.values()))
    earlier = np.maximum(dates[1:] - YEARS_OF_SLOPE * year, dates[0])
    slopes = (values[1:] - np.interp(earlier, dates, values)) / (dates[1:] - earlier)
    beyond = np.maximum(times - dates[-1], 0)

    def errors(distances: np.ndarray) -> np.ndarray:
        """[origin, distance]; NaN where the trend is not known that far."""
        reached = np.interp(dates[1:, None] + distances, dates, values, right=np.nan)
        return reached - values[1:, None] - slopes[:, None] * distances

    def spread(missed: np.ndarray) -> np.ndarray:
        counts = np.isfinite(missed).sum(axis=0)
        # Where the sample is too short to judge, the error is at least that of a shorter distance.
        return np.maximum.accumulate(np.sqrt(np.nansum(missed**2, axis=0) / np.maximum(counts, 1)))

    ahead = beyond[len(periods) :]
    return _Trend(
        np.interp(times, dates, values) + slopes[-1] * beyond,
        spread(errors(ahead)),
        spread(errors(ahead) - errors(np.maximum(ahead - year, 0))),
    )
