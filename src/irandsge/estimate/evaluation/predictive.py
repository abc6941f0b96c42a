"""Whether data simulated from the posterior look like the real data, and how much is put down to error."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from irandsge.estimate.evaluation.panel import QUARTERS
from irandsge.estimate.filter.state_space import simulate
from irandsge.estimate.problem import Problem

# A statistic of fewer figures says nothing.
FEWEST_FIGURES = 8
_BAND = (0.05, 0.5, 0.95)


class Check(NamedTuple):
    """`p_value` is the share of simulated samples in which the statistic exceeds the data's."""

    statistic: str
    first: str
    second: str
    data: float
    low: float
    median: float
    high: float
    p_value: float


class ErrorShare(NamedTuple):
    """In percent: of the variance of the column's figures, and of the variance that the model gives it."""

    observable: str
    observations: int
    sd: float
    share: float
    low: float
    high: float
    model_share: float


def predictive_checks(
    problem: Problem, sample: np.ndarray, rng: np.random.Generator
) -> tuple[list[Check], list[ErrorShare]]:
    """One simulated sample for each draw, with the data's own gaps. A wide start gives none to simulate."""
    data, names = problem.data, problem.observables
    systems = [problem.state_space(theta) for theta in sample]
    errors = np.array([each.error_covariance.diagonal() for each in systems])
    signals = np.array([each.typical_covariance().diagonal()[each.observed] for each in systems])
    shares = [
        _share(name, column[np.isfinite(column)], error, signal)
        for name, column, error, signal in zip(names, data.T, errors.T, signals.T, strict=True)
        if error.any()
    ]
    if problem.options.initial_variance:
        return [], shares
    samples = np.array([data, *(simulate(each, len(data), rng) + problem.trend(each) for each in systems)])
    checks = [
        Check(*label, float(real), *np.quantile(fake, _BAND).tolist(), float(np.mean(np.array(fake) > real)))  # type: ignore[call-arg]
        for label, (real, *fake) in _statistics(samples, names)
    ]
    return checks, shares


def _share(name: str, figures: np.ndarray, errors: np.ndarray, signals: np.ndarray) -> ErrorShare:
    shares = (
        100 * errors / (figures.var(ddof=1) if len(figures) >= FEWEST_FIGURES and np.ptp(figures) else np.nan)
    )
    low, _, high = np.quantile(shares, _BAND).tolist()
    of_model = float(np.mean(100 * errors / (errors + signals)))
    return ErrorShare(
        name, len(figures), float(np.sqrt(errors).mean()), float(shares.mean()), low, high, of_model
    )


def _statistics(
    samples: np.ndarray, names: tuple[str, ...]
) -> Iterator[tuple[tuple[str, str, str], np.ndarray]]:
    """`samples` is [sample, period, column]; the first holds the data."""
    seen = np.isfinite(samples[0])
    for column, name in enumerate(names):
        rows = np.flatnonzero(seen[:, column])
        if len(rows) >= FEWEST_FIGURES:
            yield ("std", name, ""), samples[:, rows, column].std(axis=1, ddof=1)
        step = QUARTERS if len(set(rows % QUARTERS)) == 1 else 1
        if len(later := np.intersect1d(rows, rows + step)) >= FEWEST_FIGURES:
            pair = samples[:, later, column], samples[:, later - step, column]
            yield ("autocorrelation", name, ""), _correlation(*pair)
    for first, second in combinations(range(len(names)), 2):
        if len(rows := np.flatnonzero(seen[:, first] & seen[:, second])) >= FEWEST_FIGURES:
            pair = samples[:, rows, first], samples[:, rows, second]
            yield ("correlation", names[first], names[second]), _correlation(*pair)


def _correlation(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    first, second = (each - each.mean(axis=1, keepdims=True) for each in (first, second))
    with np.errstate(invalid="ignore"):
        return (first * second).sum(axis=1) / np.sqrt((first**2).sum(axis=1) * (second**2).sum(axis=1))
