"""Theoretical moments of a first-order solution. What is undefined is NaN."""

from dataclasses import dataclass

import numpy as np

from irandsge.solve.kinks import RARE
from irandsge.solve.linear_algebra import covariance_root, squared_powers
from irandsge.solve.solution import Solution, with_gaps
from irandsge.solve.spectral import FrequencyResponse, SquaredGain, quadrature, stationary_part


@dataclass(frozen=True, eq=False)
class Moments:
    """One entry a variable of the solution; `shares` is [variable, shock], in percent of the variance.

    A variable with a unit root has no moments. A constant one has no autocorrelation and no shares.
    """

    mean: np.ndarray
    std: np.ndarray
    autocorrelation: np.ndarray
    shares: np.ndarray


def unconditional_moments(solution: Solution) -> Moments:
    part = stationary_part(solution)
    powers = squared_powers(part.transition)
    variances = part.direct**2
    # Cov(y_t, y_{t-1}) = loading Cov(w_{t-1}, y_{t-1})
    autocovariance = np.einsum("ik,ik->i", part.loading @ part.impact, part.direct)
    ahead = part.loading @ part.transition
    for shock in np.flatnonzero(part.impact.any(axis=0)):
        root = covariance_root(powers, part.impact[:, [shock]])
        spread = part.loading @ root
        variances[:, shock] += np.einsum("ij,ij->i", spread, spread)
        autocovariance += np.einsum("ij,ij->i", ahead @ root, spread)
    variances[~part.stationary] = np.nan
    return _summarise(solution, part.stationary, variances, autocovariance)


def filtered_moments(solution: Solution, squared_gain: SquaredGain) -> Moments:
    """Second moments after a filter, which may remove a unit root. The mean is of the unfiltered variable."""
    response = FrequencyResponse(solution)
    frequencies, weights, defined = quadrature(response, squared_gain, longest_lag=1)
    variances, autocovariance = np.zeros(solution.impact.shape), np.zeros(len(solution.variables))
    for panel, weight in zip(frequencies, weights, strict=True):
        power = np.abs(response(panel)) ** 2
        variances += np.tensordot(weight, power, 1)
        autocovariance += (weight * np.cos(panel)) @ power.sum(axis=2)
    variances[~defined] = np.nan
    return _summarise(solution, stationary_part(solution).stationary, variances, autocovariance)


def unconditional_covariance(solution: Solution) -> np.ndarray:
    """[variable, variable]."""
    part = stationary_part(solution)
    root = covariance_root(squared_powers(part.transition), part.impact)
    spread = np.hstack([part.loading @ root, part.direct])
    return np.where(np.outer(part.stationary, part.stationary), spread @ spread.T, np.nan)


def refuse_moments_past_kinks(solution: Solution, what: str) -> None:
    """Refuse moments if the model is often past a kink. A gap with a unit root is there half the time."""
    if kinks := solution.kinks:
        wide, own = with_gaps(solution), slice(len(solution.variables), None)
        sd = np.nan_to_num(unconditional_moments(wide).std, nan=np.inf)
        chances = kinks.chances(0 * kinks.gaps, np.where(sd > wide.rounding, sd, 0)[own])
        if refusal := kinks.refusal_at(chances, RARE, what):
            raise refusal


def varying(solution: Solution, variance: np.ndarray) -> np.ndarray:
    """`variance`, with NaN in place of rounding error: the denominator of correlations and shares."""
    return np.where(variance > solution.rounding**2, variance, np.nan)


def _summarise(
    solution: Solution, stationary: np.ndarray, variances: np.ndarray, autocovariance: np.ndarray
) -> Moments:
    variance = variances.sum(axis=1)
    denominator = varying(solution, variance)
    return Moments(
        mean=np.where(stationary, solution.steady_state, np.nan),
        std=np.sqrt(variance),
        autocorrelation=autocovariance / denominator,
        shares=100 * variances / denominator[:, None],
    )
