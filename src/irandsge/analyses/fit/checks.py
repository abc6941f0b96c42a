"""Whether data simulated from the posterior look like the real data, and how much is put down to error."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from irandsge.base.notices import Notice, notice
from irandsge.base.units import unit_name
from irandsge.estimate.benchmarks.panel import QUARTERS
from irandsge.estimate.problem import Problem
from irandsge.modfile.expression import Operation, symbols, walk

# A statistic of fewer figures says nothing.
FEWEST_FIGURES = 8
_BAND = (0.05, 0.5, 0.95)
# In percent of a series' variance.
LARGE_ERROR = 25.0
# In each tail.
SURPRISING = 0.01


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
    """Return the data's statistics among those of simulated samples, and the measurement errors' shares.

    Each draw of `sample` simulates once, with the data's own gaps. A wide start gives none to simulate from.
    """
    data, names = problem.data, problem.observables
    errors, signals = np.empty((2, len(sample), len(names)))
    samples = [data]
    for draw, theta in enumerate(sample):
        system = problem.state_space(theta)
        errors[draw] = system.error_covariance.diagonal()
        signals[draw] = system.typical_covariance().diagonal()[system.observed]
        if not problem.options.initial_variance:
            samples.append(problem.likelihood.simulate_forward(theta, len(data), rng))
    shares = [
        _share(name, column[np.isfinite(column)], error, signal)
        for name, column, error, signal in zip(names, data.T, errors.T, signals.T, strict=True)
        if error.any()
    ]
    if problem.options.initial_variance:
        return [], shares
    checks = []
    for label, values in _statistics(np.array(samples), names):
        real, simulated = float(values[0]), values[1:]
        band = np.quantile(simulated, _BAND).tolist()
        checks.append(Check._make([*label, real, *band, float(np.mean(simulated > real))]))
    return checks, shares


def _share(name: str, figures: np.ndarray, errors: np.ndarray, signals: np.ndarray) -> ErrorShare:
    variance = figures.var(ddof=1) if len(figures) >= FEWEST_FIGURES and np.ptp(figures) else np.nan
    shares = 100 * errors / variance
    low, _, high = np.quantile(shares, _BAND).tolist()
    of_model, sd = float(np.mean(100 * errors / (errors + signals))), float(np.sqrt(errors).mean())
    return ErrorShare(name, len(figures), sd, float(shares.mean()), low, high, of_model)


def _statistics(samples: np.ndarray, names: Sequence[str]) -> Iterator[tuple[tuple[str, ...], np.ndarray]]:
    """Yield each statistic's label and its values. `samples` is [sample, period, column], the data first."""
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


def check_notices(checks: Sequence[Check], shares: Sequence[ErrorShare]) -> Iterator[Notice]:
    """Warn of volatilities that the model misses, and of large measurement errors."""
    missed = (x for x in checks if x.statistic == "std" and not SURPRISING <= x.p_value <= 1 - SURPRISING)
    if names := ", ".join(each.first for each in missed):
        text = "Samples simulated from the model almost never have the data's volatility of {observables}."
        yield notice("volatility_missed", text, observables=names)
    for each in shares:
        if (share := each.share if each.observations >= FEWEST_FIGURES else each.model_share) > LARGE_ERROR:
            text = "The variance of the measurement error is {share}% of that of {observable}."
            yield notice("large_measurement_error", text, share=f"{share:.0f}", observable=each.observable)


def negative_levels(problem: Problem, theta: np.ndarray) -> Iterator[Notice]:
    """Warn of positive quantities whose smoothed levels turn negative.

    Such a quantity is shown in percent of its steady state, and is neither a log nor seen negative.
    """
    model = problem.model
    if model.linear or problem.options.loglinear:
        return
    smoothed = problem.likelihood.smooth(theta)
    steady = smoothed.solution.steady_state
    nodes = (node for each in model.equations for side in (each.left, each.right) for node in walk(side))
    exponents = (node for node in nodes if isinstance(node, Operation) and node.name == "exp")
    signed = {symbol.name for node in exponents for symbol in symbols(node)}
    if not problem.options.prefilter:
        signed |= {name for name, x in zip(problem.observables, problem.data.T, strict=True) if (x < 0).any()}
    counts = {}
    for place, (name, declared) in enumerate(model.variables.items()):
        below = int((steady[place] + smoothed.variables[:, place] < 0).sum())
        in_percent = unit_name(declared.attributes.get("unit"), steady[place]) == "percent"
        if below and steady[place] > 0 and in_percent and name not in signed:
            counts[name] = below
    if counts:
        text = (
            "These smoothed levels turn negative, in as many periods as the brackets say: {variables}. "
            "If they cannot, the estimated shocks are too large for a linear approximation."
        )
        yield notice("negative_level", text, variables=", ".join(f"{x} ({n})" for x, n in counts.items()))
