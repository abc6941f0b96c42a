"""Model, data and published moments, the model passed through the data's aggregation and filter."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import get_args

import numpy as np

from irandsge.data.detrend import smoothing_at
from irandsge.data.periods import PER_YEAR, Frequency, span_label
from irandsge.data.series import Series
from irandsge.data.settings import Filters
from irandsge.modfile.model import Model
from irandsge.solve.solution import solve_model
from irandsge.solve.spectral import covariance, every_fourth_quarter, filtered, moving_average
from irandsge.study.measurement import counterpart, data_cycle, has_enough, with_measurements
from irandsge.study.model_yaml import Moment, Statistic

COLUMNS = (
    *("series", "variable", "statistic", "model", "data", "published_model", "published_data"),
    *("frequency", "filter", "sample"),
)


def moment_rows(
    model: Model,
    moments: Mapping[str, Moment],
    series: Mapping[str, Series],
    frequency: Frequency,
    filters: Filters,
) -> Iterator[tuple[object, ...]]:
    """Yield the rows of moments_vs_data.csv, each at the highest frequency of both model and data."""
    if not moments:
        return
    output = next((name for name, moment in moments.items() if moment.output), next(iter(moments)))
    weights = _moving_averages(model, moments, frequency)

    def shared_frequency(*names: str) -> Frequency:
        present = [series[moments[name].series] for name in names]
        annual_only = any(
            has_enough(each, "annual") and not has_enough(each, "quarterly") for each in present
        )
        return "annual" if annual_only else frequency

    @cache
    def model_side(name: str, at: Frequency) -> np.ndarray:
        method = moments[name].detrend or filters.moments
        return filtered(weights[name, at], method, smoothing_at(at, filters.smoothing), PER_YEAR[at])

    @cache
    def data_side(name: str, at: Frequency) -> dict[int, float]:
        link, observed = moments[name], series[moments[name].series]
        if not has_enough(observed, at):
            return {}
        return data_cycle(link, observed, at, link.detrend or filters.moments, filters.smoothing)

    for name, moment in moments.items():
        for statistic in get_args(Statistic):
            other = name if statistic in ("std", "autocorrelation") else output
            at = shared_frequency(name, other)
            value, periods = _in_data(statistic, data_side(name, at), data_side(other, at))
            yield (
                moment.series,
                moment.variable,
                statistic,
                _in_model(statistic, model_side(name, at), model_side(other, at)),
                value,
                moment.published_model.get(statistic),
                moment.published_data.get(statistic),
                at,
                moment.detrend or filters.moments,
                span_label(periods[0], periods[-1], at) if periods else None,
            )


def _moving_averages(
    model: Model, moments: Mapping[str, Moment], frequency: Frequency
) -> dict[tuple[str, Frequency], np.ndarray]:
    """Return the moving-average weights of each row's counterpart in the model, at each frequency."""
    frequencies: list[Frequency] = ["quarterly", "annual"] if frequency == "quarterly" else ["annual"]
    keys = [(name, at) for name in moments for at in frequencies]
    measurements = {
        f"moment_row_{index}": (name, counterpart(moments[name], model, annual_of_quarters=at != frequency))
        for index, (name, at) in enumerate(keys)
    }
    solution = solve_model(with_measurements(replace(model, command=None), measurements))
    paths = moving_average(solution, [solution.variables.index(name) for name in measurements])
    return {
        key: path if key[1] == frequency else every_fourth_quarter(path)
        for key, path in zip(keys, paths, strict=True)
    }


def _in_model(statistic: Statistic, cycle: np.ndarray, other: np.ndarray) -> float:
    lag = 1 if statistic == "autocorrelation" else 0
    return _combine(
        statistic, covariance(cycle, cycle), covariance(other, other), covariance(cycle, other, lag)
    )


def _in_data(
    statistic: Statistic, cycle: Mapping[int, float], other: Mapping[int, float]
) -> tuple[float, list[int]]:
    """Return the statistic over the periods that both cycles have, and those periods."""
    lag = 1 if statistic == "autocorrelation" else 0
    periods = [period for period in cycle if period - lag in other]
    if len(periods) < 4:
        return math.nan, []
    moments = np.cov([cycle[period] for period in periods], [other[period - lag] for period in periods])
    return _combine(statistic, moments[0, 0], moments[1, 1], moments[0, 1]), periods


def _combine(statistic: Statistic, variance: float, other_variance: float, joint: float) -> float:
    if statistic == "std":
        return math.sqrt(variance)
    # Below this a variance is rounding error, and dividing by it would give noise.
    if other_variance < 1e-24 or (variance < 1e-24 and statistic != "relative_std"):
        return math.nan
    if statistic == "relative_std":
        return math.sqrt(variance / other_variance)
    return float(joint / math.sqrt(variance * other_variance))
