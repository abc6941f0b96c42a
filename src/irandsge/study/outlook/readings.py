"""The quantities that a forecast reports, each a function of one variable of an extended solution.

A series that is observed as a change is carried in the filter with a year of lags. Its level in any period is
its latest figure plus the changes since, so a series that ends early starts with the doubt about their sum.
Its growth is that of this level, and so agrees with the figures even if they are measured with error.
"""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from irandsge.data.periods import parse_label
from irandsge.estimate.problem import Problem
from irandsge.estimate.smoother import smooth
from irandsge.solve.solution import Solution
from irandsge.study.gaps import Figure, weights_between, weights_on_levels
from irandsge.study.measurement import counterpart, with_measurements
from irandsge.study.outlook.observed import ObservedSeries
from irandsge.study.outlook.trend import Trend, extended_trend

# `pace` is one period's growth at an annual rate. Conditions are set on it, and it is not reported.
Measure = Literal["level", "growth", "cycle", "pace"]
# A variable's weights on others: in the same period, and in the one before.
Row = tuple[Mapping[str, float], Mapping[str, float]]


@dataclass(frozen=True, eq=False)
class Reading:
    """`centre` [periods] plus the deviation of `variable` is shown. `past` is that sum up to the origin.

    `doubt` is the standard deviation of `centre`, where the model does not give that. `share` turns an amount
    at an annual rate into a period's.
    """

    variable: str
    centre: np.ndarray
    past: np.ndarray
    in_logs: bool = False
    percent: bool = False
    power: int = 1
    doubt: np.ndarray | float = 0.0
    share: float = 1.0

    def shown(self, values: np.ndarray) -> np.ndarray:
        if self.in_logs:
            return 100 * np.expm1(self.power * values) if self.percent else self.share * np.exp(values)
        return 100 * values if self.percent else self.share * values

    def inverse(self, shown: np.ndarray) -> np.ndarray:
        """NaN or infinite for a value that cannot be."""
        values = shown / 100 if self.percent else shown / self.share
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(values + self.percent) / self.power if self.in_logs else values


@dataclass(frozen=True, eq=False)
class Start:
    """One draw at the origin: `state` and `uncertainty` are of `solution.states`."""

    solution: Solution
    state: np.ndarray
    uncertainty: np.ndarray
    readings: dict[tuple[str, Measure], Reading]


class _Anchor(NamedTuple):
    """A series' levels, from a year before the sample to the origin, are `figures` + `weights` @ its changes.

    The changes start before the sample too. `last_year` has the last rows of `weights`, latest first, as sums
    for the smoother.
    """

    figures: np.ndarray
    weights: np.ndarray
    last_year: list[dict[str, np.ndarray]]


class Forecaster(Problem):
    """`problem` on its first `length` periods, whose solution has the lags that `series` need."""

    def __init__(self, problem: Problem, series: Sequence[ObservedSeries], length: int, horizon: int) -> None:
        model, unseen = problem.model, [each for each in series if not each.each_period]
        added = {
            _variable(each): (each.name, counterpart(each.link, model, False, each.method == "growth"))
            for each in unseen
        }
        if added:
            model = with_measurements(model, added, [_variable(x) for x in unseen if x.link.keeps_mean])
        super().__init__(
            model, problem.data[:length], problem.periods[:length], None if added else problem.program
        )
        self.data_means, self.series, self._whole = problem.data_means, series, problem
        made = {name for each in series for name in each.columns}
        self.plain = [name for name in problem.model.variables if name not in made]
        self.horizon = horizon
        self.trends = {x.name: trend for x in series if (trend := extended_trend(x, self.periods, horizon))}
        self._anchors = {x.name: found for x in series if x.differenced and (found := self._anchor(x))}

    def dates(self, horizon: int = 0) -> np.ndarray:
        return self._whole.dates(horizon)[: len(self.data) + horizon]

    def solution(self, theta: np.ndarray) -> Solution:
        rows: dict[str, Row] = {}
        for each in self.series:
            if each.differenced or each.is_log_change:
                lags = _lags(each, _reach(each) + 1)
            elif each.name in self.trends and each.link.log:
                lags = _lags(each, each.per_year)
            else:
                continue
            rows[lags[0]] = ({_variable(each): 1.0}, {})
            rows |= {lag: ({}, {later: 1.0}) for later, lag in zip(lags, lags[1:], strict=False)}
        return _extended(super().solution(theta), rows)

    def start(self, theta: np.ndarray) -> Start:
        sums = [each for anchor in self._anchors.values() for each in anchor.last_year]
        smoothed, periods = smooth(self, theta, sums), self.horizon
        solution = smoothed.solution
        paths = dict(zip(solution.variables, smoothed.variables.T, strict=True))
        steady = dict(zip(solution.variables, solution.steady_state.tolist(), strict=True))

        def around(variable: str, mean: float, in_logs: bool, percent: bool = False) -> Reading:
            return Reading(variable, np.full(periods, mean), paths[variable] + mean, in_logs, percent)

        readings: dict[tuple[str, Measure], Reading] = {}
        rows: dict[str, Row] = {}
        # The new variables that do not start from zero.
        totals: list[str] = []
        for each in self.series:
            name, variable = each.name, _variable(each)
            mean = steady[variable] + each.mean
            if each.filtered:
                readings[name, "cycle"] = around(variable, 0.0, False, percent=True)
                if name in self.trends:
                    readings |= _with_trend(each, self.trends[name], paths[variable], rows)
            elif not each.differenced:
                readings[name, "level"] = around(variable, mean, each.link.log)
            if each.is_log_change:
                pace, year, total = around(variable, mean, True, True), each.per_year, f"{name} (growth)"
                rows[total] = ({variable: 1.0}, dict.fromkeys(_lags(each, year - 1), 1.0))
                past = np.convolve(np.append([np.nan] * (year - 1), pace.past), np.ones(year), "valid")
                readings[name, "growth"] = Reading(total, year * pace.centre, past, True, True)
                readings[name, "pace"] = replace(pace, power=year)
            if name in self._anchors:
                earlier = [paths[lag][0] for lag in _lags(each, _reach(each) + 1)[:0:-1]]
                changes = np.append(earlier, paths[variable])
                readings |= _from_figures(each, self._anchors[name], changes, mean, periods, rows)
                totals += _levels(each)
            if (name, "level") in readings:
                readings[name, "level"] = replace(readings[name, "level"], share=each.share)
        bases = dict(zip(self.model.variables, self.levels(solution, periods).T, strict=True))
        for name in self.plain:
            past, centre = np.split(bases[name], [len(self.data)])
            readings[name, "level"] = Reading(name, centre, paths[name] + past, self.options.loglinear)

        count = len(solution.states)
        places = [*range(count), *(count + list(rows).index(each) for each in totals)]
        mapping = np.eye(count + len(rows))[:, places]
        state = mapping @ np.append(smoothed.variables[-1, solution.states], smoothed.sums)
        return Start(
            _extended(solution, rows), state, mapping @ smoothed.last_covariance @ mapping.T, readings
        )

    def _anchor(self, series: ObservedSeries) -> _Anchor | None:
        """None if the series has no figure up to the origin."""
        first, length, reach = parse_label(self.periods[0])[0], len(self.data), _reach(series)
        known = [
            each.for_one_period()
            for each in series.levels.figures()
            if first - reach + len(each.weights) - 2 <= each.period < first + length
        ]
        if not known:
            return None
        starts = [each.period - len(each.weights) + 1 for each in known]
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
) -> dict[tuple[str, Measure], Reading]:
    """The level of a differenced series, and its growth if it is in logs. `rows` gains what these need.

    `changes` are the smoothed deviations from `mean`, from before the sample up to the origin.
    """
    name, variable, year, levels = series.name, _variable(series), series.per_year, _levels(series)
    rows[levels[0]] = ({variable: 1.0}, {levels[0]: 1.0})
    rows |= {lag: ({}, {later: 1.0}) for later, lag in pairwise(levels)}
    past = anchor.figures + anchor.weights @ (changes + mean)
    centre = (anchor.figures + mean * anchor.weights.sum(axis=1))[-year:]
    centre = np.append(centre, centre[-1] + mean * np.arange(1, horizon + 1))
    readings: dict[tuple[str, Measure], Reading] = {
        (name, "level"): Reading(levels[0], centre[year:], past[year:], series.link.log)
    }
    if series.link.log:
        rows[total := f"{name} (growth)"] = (
            {variable: 1.0},
            {levels[0]: 1.0, levels[-1]: -1.0} if year > 1 else {},
        )
        ahead, before = (each[year:] - each[:-year] for each in (centre, past))
        readings[name, "growth"] = Reading(total, ahead, before, True, True)
    return readings


def _with_trend(
    series: ObservedSeries, trend: Trend, cycle: np.ndarray, rows: dict[str, Row]
) -> dict[tuple[str, Measure], Reading]:
    """The level of a filtered series, and its growth if it is in logs. `rows` gains what these need."""
    name, variable, length = series.name, _variable(series), len(cycle)
    # The level up to the origin, and the trend alone after it.
    level = trend.path + np.pad(cycle, (0, len(trend.path) - length))
    readings: dict[tuple[str, Measure], Reading] = {
        (name, "level"): Reading(
            variable, trend.path[length:], level[:length], series.link.log, doubt=trend.level_doubt
        )
    }
    spans: dict[Measure, int] = {"growth": series.per_year, "pace": 1} if series.link.log else {}
    for measure, span in spans.items():
        rows[total := f"{name} ({measure})"] = ({variable: 1.0}, {_lags(series, span)[-1]: -1.0})
        centre, past = (x - np.pad(x[:-span], (span, 0), constant_values=np.nan) for x in (trend.path, level))
        readings[name, measure] = Reading(
            total, centre[length:], past[:length], True, True, series.per_year // span, trend.growth_doubt
        )
    return readings


def _variable(series: ObservedSeries) -> str:
    return series.each_period or f"({series.name})"


def _reach(series: ObservedSeries) -> int:
    """How many changes before the sample's first period a figure, or a level of a year earlier, can need."""
    return max(series.per_year, len(weights_on_levels(series.link)) if series.years else 1) - 1


def _levels(series: ObservedSeries) -> list[str]:
    return [f"{series.name} (level, lag {lag})" for lag in range(series.per_year)]


def _lags(series: ObservedSeries, count: int) -> list[str]:
    return [f"{series.name} (lag {lag})" for lag in range(count)]


def _extended(solution: Solution, rows: Mapping[str, Row]) -> Solution:
    """With a state for each of `rows`."""
    names, size = [*solution.variables, *rows], len(solution.variables)
    now, before = np.zeros((len(rows), size)), np.zeros((len(names), len(names)))
    # By variable, the model's own variable whose unit it has.
    like = list(range(size))
    for place, (present, lagged) in enumerate(rows.values()):
        like.append(like[names.index(next(iter(present or lagged)))])
        now[place, [names.index(each) for each in present]] = list(present.values())
        before[size + place, [names.index(each) for each in lagged]] = list(lagged.values())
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
